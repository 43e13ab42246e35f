//! One tick: its sub-steps, and the clock.

use super::float::Float;
use super::plan::{Plan, Regime};
use super::{Halt, PhysicsStateV3};
use crate::curve::{Curve, fastest};

/// A tick that needs more sub-steps than this has no solution worth waiting for.
const MAX_SUB_STEPS: u32 = 10_000;

/// Ride time. Equal ticks are counted and not summed, so that tick `k` is at exactly `k·dt`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clock {
    since: f64,
    dt: f64,
    ticks: f64,
}

impl Clock {
    #[inline(always)]
    pub fn now(&self) -> f64 {
        self.since + self.dt * self.ticks
    }

    #[inline(always)]
    fn advance(&mut self, dt: f64) {
        if dt != self.dt {
            *self = Self { since: self.now(), dt, ticks: 0.0 };
        }
        self.ticks += 1.0;
    }
}

impl<T: Float> PhysicsStateV3<T> {
    /// Advances by `dt` seconds, in smaller steps if the track needs them.
    ///
    /// A step that meets the end of the track or a fault is cut short there and succeeds. The next
    /// one changes nothing and says why. `curve` must be the one that the car was started on.
    pub fn step(&mut self, dt: T, curve: &Curve) -> Result<(), Halt> {
        let u = self.u;
        if fastest!(math => self.step_whole(math, &mut self.cruise(math, curve, dt.into()))) {
            self.locate(curve);
        } else {
            self.step_in_parts(dt.into(), curve, &mut |_, _| {})?;
        }
        self.prev_u = u;
        Ok(())
    }

    /// Brings `u` up to date.
    pub(crate) fn locate(&mut self, curve: &Curve) {
        self.u = curve.u_of(&self.pose.place);
    }

    /// Any step at all, showing `watch` the state before each sub-step, and its plan.
    #[cold]
    pub(crate) fn step_in_parts(
        &mut self,
        dt: f64,
        curve: &Curve,
        watch: &mut dyn FnMut(&Self, &Plan<T>),
    ) -> Result<(), Halt> {
        self.check_step(dt)?;
        let (mut elapsed, mut substeps, mut normal_error, mut slow) = (0.0, 0, T::zero(), false);
        while dt - elapsed > 1e-9 * dt && self.halt.is_none() {
            match self.plan_sub_step(curve, dt - elapsed) {
                Ok(plan) if substeps < MAX_SUB_STEPS => {
                    watch(self, &plan);
                    self.take_sub_step(curve, &plan);
                    elapsed += plan.dt;
                    substeps += 1;
                    normal_error = normal_error.max(plan.way.error.abs());
                    slow |= matches!(plan.way.regime, Regime::Slow { .. });
                }
                Ok(_) => self.halt = Some(Halt::NoSolution),
                Err(halt) if substeps == 0 => return Err(halt),
                Err(halt) => self.halt = Some(halt),
            }
        }
        let dt = if self.halt.is_some() { elapsed } else { dt };
        self.count_tick(dt, substeps, slow, normal_error);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn count_tick(&mut self, dt: f64, substeps: u32, slow: bool, normal_error: T) {
        self.clock.advance(dt);
        self.tick += 1;
        (self.last.dt, self.last.substeps) = (dt, substeps);
        (self.last.slow, self.last.normal_error) = (slow, normal_error);
    }

    /// Refuses a step after the ride's end, or with numbers that make no sense.
    pub(super) fn check_step(&self, dt: f64) -> Result<(), Halt> {
        let sound = dt > 0.0
            && dt.is_finite()
            && self.forces.push.is_finite()
            && self.motion.speed.is_finite();
        self.halt.or((!sound).then_some(Halt::NoSolution)).map_or(Ok(()), Err)
    }
}
