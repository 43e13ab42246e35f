//! The solver's public type: a car with its clock and ledger, advanced one tick at a time.

#[cfg(feature = "cli")]
mod cross_section;
mod getters;
mod set_up;
mod stages;
mod train;

use std::sync::Arc;

use super::forces::CarForces;
use super::free_fall::predicted_drift;
use super::sphere::ReachableSphere;
use super::tick::next_sub_step;
use super::zone_edge::seconds_to_zone_edge;
use super::{Bank, CarModel, CarState, Float, Halt, Ledger, SubStep, SubStepStart};
use crate::curve::Curve;

pub use stages::StepPlan;

#[cfg(feature = "cli")]
pub use {cross_section::TubeCrossSection, getters::STATE_VARIABLE_NAMES};

/// A tick that needs more sub-steps than this halts with `NoSolution`.
const MAX_SUB_STEPS: u32 = 10_000;
/// The most zone edges that one tick stops at. Opposing zones can make edges without end.
const MAX_EDGES: u32 = 8;

/// A car on a track, advanced one [`step`](Self::step) at a time. Units are SI.
///
/// A clone continues bit for bit like the original. The `with_` methods and
/// [`set_velocity`](Self::set_velocity) start the ledger afresh.
#[derive(Clone, Debug)]
pub struct PhysicsStateV3<T> {
    pub(crate) model: Arc<CarModel<T>>,
    bank: Bank,
    pub(crate) car: CarState<T>,
    halt: Option<Halt>,
    tick: u64,
    clock: TickClock,
    prev_u: f64,
    u: f64,
    /// Metres of heartline covered, forward or back.
    pub(crate) travelled: f64,
    /// The running totals of work. The energies are filled in by `ledger`.
    pub(crate) work: Ledger,
    pub(crate) cost: f64,
    last: StepInfo<T>,
    /// The last sub-step's sphere, and the roll from its normal to its target, rad.
    pub(crate) last_sphere: Option<ReachableSphere<T>>,
    pub(crate) last_roll_error: T,
}

/// What the last step found. Before the first, the g-forces are those at the start.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StepInfo<T> {
    /// Seconds taken: less than asked for if the ride ended within the step.
    pub dt: f64,
    /// How many parts the step was taken in.
    pub substeps: u32,
    /// How many sub-steps ended at a zone's edge. Those do not mean that the step is too long.
    pub(crate) zone_edges: u32,
    /// Whether any part was too slow for the sphere to reach the tube.
    pub slow: bool,
    /// Radians between the normal taken and its target, in the worst part.
    pub normal_error: T,
    /// The seat's push at the heart along the rider's up, in g; 1 at rest on the level.
    pub g_vert: T,
    /// The seat's push toward the rider's left, in g.
    pub g_lat: T,
    /// The seat's push forward, in g.
    pub g_long: T,
}

/// Ride time. Equal ticks are counted and not summed, so that tick `k` is at exactly `k·dt`. The
/// count restarts from `start_time` when `dt` changes.
#[derive(Clone, Copy, Debug, Default)]
struct TickClock {
    start_time: f64,
    dt: f64,
    ticks: f64,
}

impl TickClock {
    fn now(&self) -> f64 {
        self.start_time + self.dt * self.ticks
    }

    fn advance(&mut self, dt: f64) {
        if dt != self.dt {
            *self = Self { start_time: self.now(), dt, ticks: 0.0 };
        }
        self.ticks += 1.0;
    }
}

impl<T: Float> StepInfo<T> {
    /// The record of a tick that has no sub-step yet.
    fn at_tick_start(car: &CarState<T>) -> Self {
        let CarForces { g_vert, g_lat, g_long, .. } = car.forces;
        Self {
            dt: 0.0,
            substeps: 0,
            zone_edges: 0,
            slow: false,
            normal_error: T::zero(),
            g_vert,
            g_lat,
            g_long,
        }
    }

    fn with_sub_step(self, step: &SubStep<T>) -> Self {
        Self {
            dt: self.dt + step.dt,
            substeps: self.substeps + 1,
            zone_edges: self.zone_edges,
            slow: self.slow || step.sphere.is_none(),
            normal_error: self.normal_error.max(step.choice.roll_error.abs()),
            ..Self::at_tick_start(&step.after)
        }
    }
}

impl<T: Float> PhysicsStateV3<T> {
    /// Advances by `dt` seconds, in smaller steps if the track needs them.
    ///
    /// A step that meets the end of the track or a fault is cut short there and succeeds. The next
    /// one changes nothing and says why. `curve` must be the one that the car was started on.
    pub fn step(&mut self, dt: T, curve: &Curve) -> Result<(), Halt> {
        self.step_with_observer(dt.into(), curve, |_, _| {})
    }

    /// Takes one tick; all stepping goes through here. `observer` is called before each sub-step is
    /// applied, with the state and the sub-step's record.
    pub(crate) fn step_with_observer(
        &mut self,
        dt: f64,
        curve: &Curve,
        mut observer: impl FnMut(&Self, &SubStep<T>),
    ) -> Result<(), Halt> {
        let u_before = self.u;
        let mut info = StepInfo::at_tick_start(&self.car);
        while info.substeps == 0 || (self.halt.is_none() && dt - info.dt > 1e-9 * dt) {
            let remaining_seconds = dt - info.dt;
            let seconds_to_edge = self
                .seconds_to_zone_edge(curve, remaining_seconds)
                .filter(|_| info.zone_edges < MAX_EDGES);
            match &self.next_sub_step(curve, seconds_to_edge.unwrap_or(remaining_seconds)) {
                Ok(step) if info.substeps < MAX_SUB_STEPS => {
                    observer(self, step);
                    self.apply_sub_step(curve, step);
                    info = info.with_sub_step(step);
                    info.zone_edges += u32::from(seconds_to_edge == Some(step.dt));
                }
                Ok(_) => self.halt = Some(Halt::NoSolution),
                Err(halt) if info.substeps == 0 => return Err(*halt),
                Err(halt) => self.halt = Some(*halt),
            }
        }
        self.last = StepInfo { dt: if self.halt.is_some() { info.dt } else { dt }, ..info };
        self.clock.advance(self.last.dt);
        self.tick += 1;
        self.prev_u = u_before;
        Ok(())
    }

    fn sub_step_start<'a>(&'a self, curve: &'a Curve, seconds: f64) -> SubStepStart<'a, T> {
        SubStepStart { model: &self.model, curve, car: &self.car, seconds }
    }

    fn seconds_to_zone_edge(&self, curve: &Curve, seconds: f64) -> Option<f64> {
        seconds_to_zone_edge(&self.sub_step_start(curve, seconds), self.bank)
    }

    fn next_sub_step(&self, curve: &Curve, seconds: f64) -> Result<SubStep<T>, Halt> {
        let is_valid = seconds > 0.0 && seconds.is_finite() && self.car.is_finite();
        match self.halt {
            Some(halt) => Err(halt),
            None if is_valid => next_sub_step(&self.sub_step_start(curve, seconds), self.bank),
            None => Err(Halt::NoSolution),
        }
    }

    /// Moves the car on, and adds the sub-step to the running totals.
    pub(crate) fn apply_sub_step(&mut self, curve: &Curve, step: &SubStep<T>) {
        let mass: f64 = self.model.mass.into();
        let after = &step.after;
        self.work.friction += mass * step.energy.friction.into();
        self.work.drag += mass * step.energy.drag.into();
        self.work.brake += mass * step.energy.brake.into();
        self.work.drive += mass * step.energy.drive.into();
        if step.sphere.is_some() {
            self.work.explained += mass * predicted_drift(&self.model, T::of(step.dt));
        }
        let discomfort =
            (after.forces.g_vert - T::one()).powi(2) + after.motion.angular_speed_squared();
        self.cost += discomfort.into() * step.dt;
        self.travelled += (after.pose.s() - self.car.pose.s()).abs();
        self.halt = step.choice.arrival.filter(|_| !step.energy.is_reversed_by_lift);
        self.last_sphere = step.sphere;
        self.last_roll_error = step.choice.roll_error;
        self.u = curve.u_at_location(&after.pose.point.location);
        self.car = *after;
    }
}
