//! Finding a trace's axes: the one along which gravity explains the speeds, and the unit in which
//! it is Earth's.

use super::{Forces, FrictionLaw, Sample, is_clearly_better, least_misfit};
use crate::audit::axes::Axes;
use crate::audit::path::{Path, Positions};
use crate::audit::rules::SpeedRule;
use crate::solver::ONE_G;

/// A rough fit, under what may be the wrong rule, has gravity to within this share.
const ROUGHLY: f64 = 0.2;

/// The axes of a path. Its `vertical` may be given, as an index.
pub fn find_axes(path: &Path, vertical: Option<usize>) -> Axes {
    if matches!(path.positions, Positions::OnTrack(_)) {
        return Axes::USUAL;
    }
    let mut best = Guess::along(path, vertical.unwrap_or(1));
    for other in [2, 0].into_iter().filter(|_| vertical.is_none()) {
        let other = Guess::along(path, other);
        if other.beats(&best) {
            best = other;
        }
    }
    let fits = best.forces.under_each_rule(&best.sample);
    let forces = least_misfit(fits.into_iter()).unwrap_or(best.forces);
    let gravity = forces.unless_even(&best.sample).g();
    Axes { points_down: gravity < 0.0, scale: Axes::scale_for(gravity.abs()), ..best.axes }
}

/// A rough fit with one axis taken as the vertical.
struct Guess {
    axes: Axes,
    sample: Sample,
    forces: Forces,
}

impl Guess {
    fn along(path: &Path, vertical: usize) -> Self {
        let axes = Axes { vertical, ..Axes::USUAL };
        let sample = Sample::of(&path.clone().in_axes(axes)).coasting();
        let under = |rule: SpeedRule| {
            FrictionLaw::OURS.map(|law| Forces { rule, law, ..Forces::UNKNOWN }.fit(&sample))
        };
        let fits = [SpeedRule::Mean, SpeedRule::Energy].into_iter().flat_map(under).flatten();
        let forces = least_misfit(fits).unwrap_or(Forces::UNKNOWN).unless_even(&sample);
        Self { axes, sample, forces }
    }

    /// On a short path the slope changes alike along every axis, and each fits with a gravity of its
    /// own. The one whose gravity is Earth's is then taken.
    fn beats(&self, other: &Self) -> bool {
        let fits_far_better = |one: &Self, another: &Self| {
            one.forces.gravity.is_far(0.0, 0.0)
                && is_clearly_better(2.0 * one.forces.misfit, another.forces.misfit)
        };
        fits_far_better(self, other)
            || (self.is_earthly() && !other.is_earthly() && !fits_far_better(other, self))
    }

    fn is_earthly(&self) -> bool {
        self.forces.gravity.is_near(ONE_G, ROUGHLY * ONE_G)
    }
}
