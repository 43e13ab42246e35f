//! Finding a trace's axes and units: the direction in which gravity explains the speeds, the unit
//! of length in which it is Earth's, and the unit of the speed.

use super::{Forces, FrictionLaw, Sample, is_clearly_better, least_misfit, median};
use crate::audit::axes::Axes;
use crate::audit::path::{Path, Positions};
use crate::audit::rules::SpeedRule;
use crate::solver::ONE_G;
use crate::track::UpAxis;

/// A rough fit, under what may be the wrong rule, has gravity to within this share.
const ROUGH_FIT_ERROR: f64 = 0.2;
/// A step that is taken twice, or a parameter that is taken for a length, changes the pace by less
/// than this factor. Beyond it, the speed is in another unit, such as km/h or pixels a frame.
const OTHER_UNIT_FACTOR: f64 = 3.0;

/// The path in its own axes and units. The `up` axis and the `scale` are found unless they are
/// given.
pub fn set_upright(path: Path, up: Option<UpAxis>, scale: Option<f64>) -> Path {
    if matches!(path.positions, Positions::OnTrack(_)) {
        return path;
    }
    let guess = Guess::best(&path, up, 1.0);
    let guess = guess.in_other_speed_unit(&path, up).unwrap_or(guess);
    let fits = guess.forces.under_each_rule(&guess.sample);
    let forces = least_misfit(fits.into_iter()).unwrap_or(guess.forces).unless_even(&guess.sample);

    let axes = Axes {
        points_down: guess.axes.points_down || (up.is_none() && forces.g() < 0.0),
        scale: scale.unwrap_or(Axes::scale_for(forces.g().abs())),
        ..guess.axes
    };
    let gravity = match forces.tells_gravity() {
        true => forces.g().abs() * axes.scale,
        false => ONE_G.max(guess.sample.gravity * axes.scale),
    };
    path.in_axes(axes, gravity)
}

/// A rough fit with one axis taken as the vertical.
struct Guess {
    axes: Axes,
    sample: Sample,
    forces: Forces,
}

impl Guess {
    /// The guess along `up`, or else along the axis that fits best.
    fn best(path: &Path, up: Option<UpAxis>, speed_unit: f64) -> Self {
        let axes = Axes { speed_unit, ..Axes::USUAL };
        let gravity = path.typical_acceleration() * speed_unit;
        let along = |vertical: usize, points_down: bool| {
            Self::of(&path.clone().in_axes(Axes { vertical, points_down, ..axes }, gravity))
        };
        let better = |best: Self, other: Self| if other.beats(&best) { other } else { best };
        match up {
            Some(UpAxis::Y) => along(1, false),
            Some(UpAxis::NegativeY) => along(1, true),
            Some(UpAxis::Z) => along(2, false),
            None => better(better(along(1, false), along(2, false)), along(0, false)),
        }
    }

    fn of(path: &Path) -> Self {
        let sample = Sample::of(path).coasting();
        let under = |rule: SpeedRule| {
            FrictionLaw::OURS.map(|law| Forces { rule, law, ..Forces::UNKNOWN }.fit(&sample))
        };
        let fits = [SpeedRule::Mean, SpeedRule::Energy].into_iter().flat_map(under).flatten();
        let forces = least_misfit(fits).unwrap_or(Forces::UNKNOWN).unless_even(&sample);
        Self { axes: path.axes, sample, forces }
    }

    /// The guess with the speed rescaled to the distance covered, if its unit seems to be another.
    ///
    /// Speeds that already obey Earth's gravity are in the right unit, and it is the distance that
    /// is wrong. That is left for the checks to find.
    fn in_other_speed_unit(&self, path: &Path, up: Option<UpAxis>) -> Option<Self> {
        let moving = self.sample.steps.iter().filter(|step| step.has_shape() && step.dt > 0.0);
        let pace = median(moving.map(|step| step.distance / step.nominal()));
        let factor = pace.max(pace.recip());
        if !path.has_speed || !(1.0 + ROUGH_FIT_ERROR..1e8).contains(&factor) || self.is_earthly() {
            return None;
        }
        Some(Self::best(path, up, pace))
            .filter(|guess| factor > OTHER_UNIT_FACTOR || guess.is_earthly())
    }

    /// On a short path the slope changes alike along every axis, and each fits with a gravity of
    /// its own. The one whose gravity is Earth's is then taken.
    fn beats(&self, other: &Self) -> bool {
        let fits_far_better = |one: &Self, another: &Self| {
            one.forces.gravity.is_far(0.0, 0.0)
                && is_clearly_better(2.0 * one.forces.misfit, another.forces.misfit)
        };
        fits_far_better(self, other)
            || (self.is_earthly() && !other.is_earthly() && !fits_far_better(other, self))
    }

    fn is_earthly(&self) -> bool {
        self.forces.gravity.is_near(ONE_G, ROUGH_FIT_ERROR * ONE_G)
    }
}
