//! Taking a step: sub-steps, and the stages that follow each one's plan.

use nalgebra::Vector3;

use super::float::Float;
use super::plan::{Plan, Regime};
use super::pose::{Gait, Rolling};

use super::{Halt, Method, ONE_G, PhysicsStateV3};
use crate::curve::Curve;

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
    #[inline]
    pub fn now(&self) -> f64 {
        self.since + self.dt * self.ticks
    }

    #[inline]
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
        self.step_watched(dt.into(), curve, |_, _| {})
    }

    /// [`Self::step`], showing `watch` the state before each sub-step, and its plan.
    #[inline]
    pub(crate) fn step_watched(
        &mut self,
        dt: f64,
        curve: &Curve,
        mut watch: impl FnMut(&Self, &Plan<T>),
    ) -> Result<(), Halt> {
        self.check_step(dt)?;
        let (u, mut remaining, mut taken) = (self.u, dt, 0);
        let (mut error, mut slow) = (T::zero(), false);
        while remaining > 1e-9 * dt && self.halt.is_none() {
            let planned = self.plan_sub_step(curve, remaining);
            match planned.as_ref().map_err(|halt| *halt) {
                Ok(plan) if taken < MAX_SUB_STEPS => {
                    watch(self, plan);
                    self.take(curve, plan);
                    remaining -= plan.dt;
                    taken += 1;
                    error = error.max(plan.error.abs());
                    slow |= matches!(plan.regime, Regime::Slow { .. });
                }
                Ok(_) => self.halt = Some(Halt::NoSolution),
                Err(halt) if taken == 0 => return Err(halt),
                Err(halt) => self.halt = Some(halt),
            }
        }
        let elapsed = if self.halt.is_some() { dt - remaining } else { dt };
        self.clock.advance(elapsed);
        self.tick += 1;
        self.prev_u = u;
        (self.last.dt, self.last.substeps) = (elapsed, taken);
        (self.last.normal_error, self.last.slow) = (error, slow);
        Ok(())
    }

    /// Refuses a step after the ride's end, or with numbers that make no sense.
    #[inline]
    pub(super) fn check_step(&self, dt: f64) -> Result<(), Halt> {
        let sound = dt > 0.0 && dt.is_finite() && self.kinetic().is_finite();
        self.halt.or((!sound).then_some(Halt::NoSolution)).map_or(Ok(()), Err)
    }

    /// The velocity on reaching `target`, before any energy is paid: `v' = R·v + g·dt`.
    ///
    /// `R·v` takes only its direction from the target and keeps the length of `v`, so that no
    /// tolerance of the search can leak into the energy. Returns the new position too.
    #[inline]
    pub(super) fn flight(&self, target: &Vector3<T>, dt: T) -> [Vector3<T>; 2] {
        // The fall is tiny beside the position: adding it first would round it the same way every time.
        let fall = self.model.fall(dt);
        let ray = (target - self.position) - fall;
        let turned = ray * (self.motion.speed / ray.norm().max(T::of(1e-30)));
        [self.position + (fall + turned * dt), turned + self.model.gravity * dt]
    }

    #[inline]
    pub(crate) fn take(&mut self, curve: &Curve, plan: &Plan<T>) {
        let (model, pose, dt) = (&*self.model, &plan.pose, T::of(plan.dt));
        let target = pose.centre_of_mass(model.offset);
        let (position, flown, gait, mut paid) = match plan.regime {
            Regime::Sphere(_) => {
                let [position, velocity] = self.flight(&target, dt);
                let speed = velocity.norm();
                let kinetic = T::of(0.5) * velocity.norm_squared() + self.spin_energy();
                let gait = Gait::new(model, pose, plan.rolling, kinetic);
                // The forces act as an impulse, whose work is done at the mean of the speeds
                // before and after it.
                let distance = (speed + T::of(0.5) * self.forces.push * dt).max(T::zero()) * dt;
                let paid = self.payment(curve, pose, &gait, kinetic, distance);
                if model.method == Method::V3 {
                    let fall = (model.weight * dt).into();
                    self.work.explained -= 0.5 * model.mass.into() * fall * fall;
                }
                (position, Some((velocity, speed)), gait, paid)
            }
            Regime::Slow { .. } => {
                let (gait, paid) = self.slow_payment(curve, pose);
                (target, None, gait, paid)
            }
        };
        if matches!(plan.regime, Regime::Slow { stops: true }) {
            paid.kinetic = T::zero();
        }
        self.book(&paid);
        if paid.caught {
            self.heading = T::one();
        }

        let before = self.motion;
        self.motion = gait.motion(paid.kinetic, self.heading);
        self.velocity = match flown {
            Some((velocity, speed)) if !paid.caught => velocity * (self.motion.speed / speed),
            _ => pose.velocity(self.model.offset, &self.motion),
        };
        let gone = (pose.at.place.s - self.pose.at.place.s).abs();
        self.hints.gain = (gone / plan.dt - before.heart_speed.abs().into()) / plan.dt;
        self.hints.ahead = plan.cell_ahead;
        self.hints.roll = curve.roll_hint(&pose.at.place, self.hints.roll);
        self.travelled += gone;
        self.miss = plan.error;
        (self.position, self.pose, self.u) = (position, *pose, curve.u_of(&pose.at.place));
        self.sphere = match plan.regime {
            Regime::Sphere(sphere) => Some(sphere),
            Regime::Slow { .. } => None,
        };
        self.halt = plan.arrival.filter(|_| !paid.caught);

        self.feel(plan.rolling, (self.motion.roll_rate - before.roll_rate) / dt);
        if let Rolling::Measured(_) = plan.rolling {
            // Nothing smooth governs this roll, so the jolt that it gives the heart is measured.
            let jolt = (self.motion.heart_speed - before.heart_speed) / dt;
            self.last.g_long += (jolt - self.forces.heart_accel) * T::of(1.0 / ONE_G);
        }
        let spin = Vector3::from(self.turn_rates).norm_squared();
        self.cost += ((self.last.g_vert - T::one()).powi(2) + spin).into() * plan.dt;
    }
}
