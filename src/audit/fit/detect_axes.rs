//! Finding a trace's axes and units: the direction in which gravity explains the speeds, the unit
//! of length in which it is Earth's, and the unit of the speed.

use super::forces::{ForceFit, best_force_fit};
use super::friction::FrictionLaw;
use super::regression::is_clearly_better;
use super::sample::StepSample;
use crate::audit::axes::TraceAxes;
use crate::audit::path::{PositionSource, TracePath};
use crate::audit::rules::SpeedRule;
use crate::solver::ONE_G;
use crate::stats::median;
use crate::track::UpAxis;

/// A rough fit, under what may be the wrong rule, finds gravity to within this fraction.
const ROUGH_FIT_ERROR: f64 = 0.2;
/// A step that is taken twice, or a parameter that is taken for a length, changes the pace by less
/// than this factor. Beyond it, the speed is in another unit, such as km/h or pixels a frame.
const OTHER_UNIT_FACTOR: f64 = 3.0;

/// The path with its axes and units set. The `up` axis and the `scale` are found unless they are
/// given.
pub fn detect_axes_and_units(path: TracePath, up: Option<UpAxis>, scale: Option<f64>) -> TracePath {
    if matches!(path.positions, PositionSource::OnTrack(_)) {
        return path;
    }
    let guess = AxesGuess::best_for_path(&path, up, 1.0);
    let guess = guess.retry_with_rescaled_speed(&path, up).unwrap_or(guess);
    let fits = guess.forces.fit_each_speed_rule(&guess.sample);
    let forces = best_force_fit(fits.into_iter())
        .unwrap_or(guess.forces)
        .mark_unknown_if_slope_constant(&guess.sample);

    let axes = TraceAxes {
        points_down: guess.axes.points_down || (up.is_none() && forces.gravity_or_earth() < 0.0),
        scale: scale.unwrap_or(TraceAxes::scale_from_gravity(forces.gravity_or_earth().abs())),
        ..guess.axes
    };
    let gravity = match forces.is_gravity_known() {
        true => forces.gravity_or_earth().abs() * axes.scale,
        false => ONE_G.max(guess.sample.gravity * axes.scale),
    };
    path.with_axes(axes, gravity)
}

/// A rough fit with one axis taken as the vertical.
struct AxesGuess {
    axes: TraceAxes,
    sample: StepSample,
    forces: ForceFit,
}

impl AxesGuess {
    /// The guess along `up`, or else along the axis that fits best.
    fn best_for_path(path: &TracePath, up: Option<UpAxis>, speed_unit: f64) -> Self {
        let axes = TraceAxes { speed_unit, ..TraceAxes::Y_UP_METRES };
        let gravity = path.typical_acceleration() * speed_unit;
        let guess_along = |vertical: usize, points_down: bool| {
            Self::from_path(
                &path.clone().with_axes(TraceAxes { vertical, points_down, ..axes }, gravity),
            )
        };
        let better =
            |best: Self, other: Self| if other.fits_better_than(&best) { other } else { best };
        match up {
            Some(UpAxis::Y) => guess_along(1, false),
            Some(UpAxis::NegativeY) => guess_along(1, true),
            Some(UpAxis::Z) => guess_along(2, false),
            None => {
                better(better(guess_along(1, false), guess_along(2, false)), guess_along(0, false))
            }
        }
    }

    fn from_path(path: &TracePath) -> Self {
        let sample = StepSample::from_path(path).coasting_only();
        let fits_for_rule = |rule: SpeedRule| {
            FrictionLaw::BUILT_IN
                .map(|law| ForceFit { rule, law, ..ForceFit::UNKNOWN }.refit(&sample))
        };
        let fits =
            [SpeedRule::Mean, SpeedRule::Energy].into_iter().flat_map(fits_for_rule).flatten();
        let forces = best_force_fit(fits)
            .unwrap_or(ForceFit::UNKNOWN)
            .mark_unknown_if_slope_constant(&sample);
        Self { axes: path.axes, sample, forces }
    }

    /// The guess with the speed rescaled to the distance covered, if it seems to be in another
    /// unit.
    ///
    /// Speeds that already obey Earth's gravity are in the right unit, and it is the distance that
    /// is wrong. That is left for the checks to find.
    fn retry_with_rescaled_speed(&self, path: &TracePath, up: Option<UpAxis>) -> Option<Self> {
        let moving = self.sample.steps.iter().filter(|step| step.has_curvature() && step.dt > 0.0);
        let pace = median(moving.map(|step| step.distance / step.nominal_distance()));
        let factor = pace.max(pace.recip());
        if !path.has_speed
            || !(1.0 + ROUGH_FIT_ERROR..1e8).contains(&factor)
            || self.has_earth_gravity()
        {
            return None;
        }
        Some(Self::best_for_path(path, up, pace))
            .filter(|guess| factor > OTHER_UNIT_FACTOR || guess.has_earth_gravity())
    }

    /// On a short path the slope changes alike along every axis, and each fits with a gravity of
    /// its own. The one whose gravity is Earth's is then taken.
    fn fits_better_than(&self, other: &Self) -> bool {
        let fits_far_better = |one: &Self, another: &Self| {
            one.forces.gravity.is_surely_beyond(0.0, 0.0)
                && is_clearly_better(2.0 * one.forces.misfit, another.forces.misfit)
        };
        fits_far_better(self, other)
            || (self.has_earth_gravity()
                && !other.has_earth_gravity()
                && !fits_far_better(other, self))
    }

    fn has_earth_gravity(&self) -> bool {
        self.forces.gravity.is_surely_within(ONE_G, ROUGH_FIT_ERROR * ONE_G)
    }
}
