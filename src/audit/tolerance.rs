//! How far a sound solver's step may be from the model, and why.
//!
//! A step's residual is checked against two limits. Outside the error of *any* sound method, it is
//! a finding. Inside the error of the *fitted* method, it is reproduced. Between the two it is
//! unexplained. Rounding is added to both. The methods' errors depend on the neighbouring steps,
//! and are in `checks/window.rs`.

use super::path::TracePath;
use super::step::TraceStep;

/// A search for a position, such as Newton's method, may stop this many metres short.
pub const SEARCH_ERROR: f64 = 1e-8;
/// A search may leave this many J/kg in a tick's energy: gravity's work over a tenth of
/// [`SEARCH_ERROR`]. Our own solver's drift is judged by the same figure.
pub const SEARCH_ENERGY_ERROR: f64 = 1e-8;
/// No error under this fraction of a step is reported. A table of arc length with 50 entries to a
/// segment, which is usual, makes steps that are this far off.
pub const MIN_STEP_ERROR: f64 = 0.005;
/// Where a segment's parameter is most uneven, the same table makes steps that are twice as far
/// off.
pub const ARC_TABLE_ERROR: f64 = 2.0 * MIN_STEP_ERROR;
/// No force under this fraction of gravity is reported. A step that is off by [`MIN_STEP_ERROR`]
/// changes the height, and so the energy, by as much as this force would.
pub const MIN_FORCE_ERROR: f64 = MIN_STEP_ERROR;
/// The fit finds gravity and the pace (the distance moved, over the distance that the speed
/// implies) to this fraction, so a smaller residual may be the fit's own.
pub const FIT_ERROR: f64 = 0.001;
/// Forces that a sound solver may model in its own way are up to this fraction of gravity: friction
/// of 0.02 under a load of 2.5 g, or the rotation of the car.
pub const UNMODELLED_FORCES: f64 = 0.05;
/// An error is an outlier at this many times the median error. For normal errors that is 5.4
/// standard deviations, which about one step in ten million reaches.
pub const OUTLIER_FACTOR: f64 = 8.0;
/// A cause is named only if it leaves under this fraction of the misfit. Halving the misfit is
/// enough to prefer one model to another, and naming a bug takes that twice over.
pub const MAX_MISFIT_LEFT: f64 = 0.25;

/// A limit on each of a step's two residuals.
#[derive(Clone, Copy, Debug)]
pub struct StepTolerance {
    /// The limit on `step_error`, m.
    pub distance: f64,
    /// The limit on `force_error`, m/s².
    pub force: f64,
}

impl StepTolerance {
    /// The most that rounding can add to a step's residuals.
    ///
    /// Each quantity enters at both ends. The bound is then doubled, as the path's rounding is the
    /// largest of the probed rows and not of all, and as the slope comes from the neighbouring rows
    /// too.
    pub fn from_rounding(step: &TraceStep, path: &TracePath) -> Self {
        let position_noise = path.position_noise();
        let speed_noise = path.speed_noise();
        let nominal_distance_error = speed_noise * step.dt + step.from.speed * step.dt_noise;
        let slope_error = path.gravity * position_noise / step.nominal_distance();
        let timing_error = step.speed_change().abs() * step.dt_noise / step.dt.powi(2);
        Self {
            distance: SEARCH_ERROR + 2.0 * (2.0 * position_noise + nominal_distance_error),
            force: 2.0 * (2.0 * (speed_noise / step.dt + slope_error) + timing_error),
        }
    }
}

impl std::ops::Add for StepTolerance {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { distance: self.distance + other.distance, force: self.force + other.force }
    }
}
