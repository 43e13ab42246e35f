//! How long a search would take and how much memory it needs, so that too large a one is refused.
//!
//! The estimate counts work, and assumes two cores. It never looks at a clock or at the machine,
//! so a track gets the same number of steps, and the same result, everywhere.

use super::objective::RESIDUALS_PER_CELL;

pub const MAX_SECONDS: f64 = 600.0;
pub const MAX_BYTES: f64 = 1e9;
/// The maximum number of steps, and the minimum that there must be time for.
const MAX_STEPS: usize = 20;
const MIN_STEPS: usize = 5;

const CORES: f64 = 2.0;
/// Seconds of one core for a tick of one car, for building one point of a curve, for probing one
/// sample, and for one multiplication in a matrix product. These were measured, and rounded up.
const TICK_SECONDS: f64 = 1.2e-6;
const POINT_SECONDS: f64 = 6e-6;
const SAMPLE_SECONDS: f64 = 5e-7;
const MULTIPLICATION_SECONDS: f64 = 1e-9;
/// A step factorises its matrix about this many times.
const FACTORISATIONS: f64 = 40.0;
/// Bytes for each point, over all the curves that are held at once.
const POINT_BYTES: f64 = 10_000.0;

/// The counts that determine a search's time and memory.
#[derive(Clone, Copy, Debug, Default)]
pub struct Workload {
    pub variables: f64,
    pub cells: f64,
    /// The points that a curve is built from, and the samples at which it is probed.
    pub points: f64,
    pub samples: f64,
    /// The ticks of a quick ride and of a full one, counted once for each car.
    pub quick_ticks: f64,
    pub full_ticks: f64,
}

impl Workload {
    fn step_seconds(&self) -> f64 {
        let ride_seconds = self.quick_ticks * TICK_SECONDS
            + self.points * POINT_SECONDS
            + self.samples * SAMPLE_SECONDS;
        let multiplications = self.variables.powi(2)
            * (0.5 * self.residual_count() + FACTORISATIONS * self.variables / 6.0);
        self.variables * ride_seconds / CORES
            + self.full_ticks * TICK_SECONDS
            + multiplications * MULTIPLICATION_SECONDS
    }

    fn residual_count(&self) -> f64 {
        self.cells * RESIDUALS_PER_CELL as f64
    }

    /// Seconds for the fewest steps that make a search worth starting.
    pub fn estimated_min_seconds(&self) -> f64 {
        MIN_STEPS as f64 * self.step_seconds()
    }

    /// The bytes needed for the Jacobian, three square matrices, and the curves.
    pub fn estimated_bytes(&self) -> f64 {
        8.0 * self.variables * (self.residual_count() + 3.0 * self.variables)
            + self.points.max(self.samples) * POINT_BYTES
    }

    pub fn is_too_large(&self) -> bool {
        self.estimated_min_seconds() > MAX_SECONDS || self.estimated_bytes() > MAX_BYTES
    }

    /// The most steps that there is time for.
    pub fn max_steps(&self) -> usize {
        ((MAX_SECONDS / self.step_seconds()) as usize).min(MAX_STEPS)
    }
}
