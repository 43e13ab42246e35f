//! One step of a trace, from a row to the next, and walking through them all.

use super::path::{PathPoint, TracePath};
use crate::curve::Vec3;

/// A safety factor on the speed that gravity can add or remove in one step. A car that is faster
/// than the product cannot have turned round within the step, so only such steps are fully checked.
pub const REVERSAL_MARGIN: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub struct TraceStep {
    pub from: PathPoint,
    pub to: PathPoint,
    /// The step's duration in seconds, give or take `dt_noise`.
    pub dt: f64,
    pub dt_noise: f64,
    /// `ds`: the metres along the path, which are negative if the car jumps backward at speed.
    pub distance: f64,
    /// `S`: the height gained for each metre of `distance`.
    pub slope: f64,
    /// `b`: the radians that the path turns through.
    pub bend: f64,
    /// Whether the car is so fast that it cannot have stopped or turned round within the step.
    pub is_fast_enough: bool,
    /// Whether the car has turned round an odd number of times.
    pub is_backward: bool,
    /// The height gained in the step before, m.
    pub previous_height_gain: f64,
    /// The change of `ln(ds/du)` since the step before, or 0 if the trace has no `u`.
    pub log_parametric_speed_change: f64,
}

impl TraceStep {
    pub fn chord(&self) -> Vec3 {
        self.to.position - self.from.position
    }

    pub fn height_gain(&self) -> f64 {
        self.to.position.y - self.from.position.y
    }

    /// The mean speed `v̄`, m/s, kept above 0 so that it is safe to divide by.
    pub fn mean_speed(&self) -> f64 {
        (0.5 * (self.from.speed + self.to.speed)).max(1e-9)
    }

    /// The distance `v̄·dt` that the mean speed would cover, m.
    pub fn nominal_distance(&self) -> f64 {
        self.mean_speed() * self.dt
    }

    /// The change of speed `Δv`, m/s.
    pub fn speed_change(&self) -> f64 {
        self.to.speed - self.from.speed
    }

    /// `ΔT_y`: how much steeper the path gets.
    pub fn slope_change(&self) -> f64 {
        if self.has_curvature() { self.to.tangent.y - self.from.tangent.y } else { 0.0 }
    }

    pub fn has_curvature(&self) -> bool {
        self.from.has_curvature && self.to.has_curvature
    }

    /// Whether the speed stays the same, but for the round-off of `f32`.
    pub fn holds_speed(&self) -> bool {
        self.speed_change().abs() <= 1e-6 * self.dt.min(1.0).sqrt() * self.to.speed
    }

    /// The number of solver ticks in the step: several if the trace is thinned or has sub-steps.
    pub fn tick_count(&self) -> f64 {
        self.to.substeps.max(self.to.tick.saturating_sub(self.from.tick) as f64)
    }
}

/// A cursor in a trace, which advances a row at a time.
#[derive(Clone, Debug)]
pub struct StepWalker {
    pub current: PathPoint,
    /// The last reliable tangent, which is used to detect a reversal.
    last_tangent: Vec3,
    is_backward: bool,
    last_height_gain: f64,
    /// `ln(ds/du)` in the last step.
    log_parametric_speed: f64,
}

impl StepWalker {
    /// A row that cannot be read back is taken as the origin, and has no step after it.
    pub fn starting_at(path: &TracePath, index: u64) -> Self {
        let here = path.point_at(index).unwrap_or_default();
        Self {
            current: here,
            last_tangent: here.tangent,
            is_backward: false,
            last_height_gain: 0.0,
            log_parametric_speed: f64::NAN,
        }
    }

    /// Every step of a trace, in order.
    pub fn all_steps(path: &TracePath) -> impl Iterator<Item = TraceStep> {
        let mut walker = Self::starting_at(path, 0);
        std::iter::from_fn(move || walker.next_step(path))
    }

    pub fn next_step(&mut self, path: &TracePath) -> Option<TraceStep> {
        let from = self.current;
        let mut to = path.point_at(from.index + 1)?;
        if path.is_same_speed(from.speed, to.speed) {
            to.speed = from.speed;
        }
        let chord = to.position - from.position;
        let length = chord.norm();
        let bend = (0.5 * (from.curvature + to.curvature).norm() * length).min(1.0);
        // An arc that turns through b is longer than its chord by b²/24.
        let distance = length * (1.0 + bend * bend / 24.0);

        let seconds = to.t - from.t;
        let ticks = to.tick.saturating_sub(from.tick).max(1) as f64;
        let is_last = to.index + 1 == path.trace.row_count();
        let steady_duration =
            path.clock.snap_to_steady_duration(seconds, ticks).filter(|_| !is_last);
        let log_parametric_speed = libm::log(distance / (to.u - from.u).abs());
        let dt = steady_duration.unwrap_or(seconds);
        let mut step = TraceStep {
            from,
            to,
            dt,
            dt_noise: if steady_duration.is_some() { 0.0 } else { path.clock.noise },
            distance,
            slope: if distance > 0.0 { chord.y / distance } else { self.last_tangent.y },
            bend,
            is_fast_enough: dt > 0.0
                && from.speed.min(to.speed) > REVERSAL_MARGIN * path.gravity * dt,
            is_backward: self.is_backward,
            previous_height_gain: std::mem::replace(&mut self.last_height_gain, chord.y),
            log_parametric_speed_change: Some(log_parametric_speed - self.log_parametric_speed)
                .filter(|change| change.is_finite())
                .unwrap_or(0.0),
        };
        let is_beyond_noise = length > 4.0 * path.position_noise();
        if is_beyond_noise && step.is_fast_enough && chord.dot(&self.last_tangent) < -0.9 * length {
            step.distance = -distance;
            step.slope = -step.slope;
        }
        if to.has_curvature {
            self.is_backward ^= to.tangent.dot(&self.last_tangent) < -0.5;
            self.last_tangent = to.tangent;
            step.is_backward = self.is_backward;
        }
        self.current = to;
        self.log_parametric_speed = log_parametric_speed;
        Some(step)
    }
}
