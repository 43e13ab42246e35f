//! Taking a step: sub-steps, and the stages that follow each one's plan.

use nalgebra::Vector3;

use super::float::{Float, at_least};
use super::plan::{Plan, Regime};
use super::pose::{Gait, Rolling};
use super::zone::ZoneCache;
use super::{Halt, Method, ONE_G, PhysicsStateV3, StepInfo};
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
        self.step_watched(dt.into(), curve, |_, _| {})
    }

    /// [`Self::step`], showing `watch` the state before each sub-step, and its plan.
    #[inline(always)]
    pub(crate) fn step_watched(
        &mut self,
        dt: f64,
        curve: &Curve,
        mut watch: impl FnMut(&Self, &Plan<T>),
    ) -> Result<(), Halt> {
        self.check_step(dt)?;
        let u = self.u;
        if let Some(plan) = self.plan_ordinary(curve, dt) {
            watch(self, &plan);
            self.take(curve, &plan);
            self.last =
                StepInfo { dt, substeps: 1, slow: false, normal_error: T::zero(), ..self.last };
        } else {
            self.step_in_parts(dt, curve, &mut watch)?;
        }
        self.clock.advance(self.last.dt);
        (self.tick, self.prev_u) = (self.tick + 1, u);
        Ok(())
    }

    #[inline(never)]
    fn step_in_parts(
        &mut self,
        dt: f64,
        curve: &Curve,
        watch: &mut dyn FnMut(&Self, &Plan<T>),
    ) -> Result<(), Halt> {
        let (mut elapsed, mut substeps, mut normal_error, mut slow) = (0.0, 0, T::zero(), false);
        while dt - elapsed > 1e-9 * dt && self.halt.is_none() {
            match self.plan_sub_step(curve, dt - elapsed) {
                Ok(plan) if substeps < MAX_SUB_STEPS => {
                    watch(self, &plan);
                    self.take(curve, &plan);
                    elapsed += plan.dt;
                    substeps += 1;
                    normal_error = normal_error.max(plan.error.abs());
                    slow |= matches!(plan.regime, Regime::Slow { .. });
                }
                Ok(_) => self.halt = Some(Halt::NoSolution),
                Err(halt) if substeps == 0 => return Err(halt),
                Err(halt) => self.halt = Some(halt),
            }
        }
        let dt = if self.halt.is_some() { elapsed } else { dt };
        self.last = StepInfo { dt, substeps, slow, normal_error, ..self.last };
        Ok(())
    }

    /// Refuses a step after the ride's end, or with numbers that make no sense.
    #[inline(always)]
    pub(super) fn check_step(&self, dt: f64) -> Result<(), Halt> {
        let sound = dt > 0.0
            && dt.is_finite()
            && self.forces.push.is_finite()
            && self.motion.speed.is_finite();
        self.halt.or((!sound).then_some(Halt::NoSolution)).map_or(Ok(()), Err)
    }

    /// The velocity on reaching `target`, before any energy is paid: `v' = R·v + g·dt`.
    ///
    /// `R·v` takes only its direction from the target and keeps the length of `v`, so that no
    /// tolerance of the search can leak into the energy. Returns the new position too.
    #[inline(always)]
    pub(super) fn flight(&self, target: &Vector3<T>, dt: T) -> [Vector3<T>; 2] {
        // The fall is tiny beside the position: adding it first would round it the same way every
        // time.
        let fall = self.model.fall(dt);
        let ray = (target - self.position) - fall;
        let turned = ray * (self.motion.speed / at_least(ray.norm(), T::of(1e-30)));
        [self.position + (fall + turned * dt), turned + self.model.gravity * dt]
    }

    #[inline(always)]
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
                let distance = at_least(speed + T::of(0.5) * self.forces.push * dt, T::zero()) * dt;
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

        let (before, per_second) = (self.motion, 1.0 / plan.dt);
        self.motion = gait.motion(paid.kinetic, self.heading);
        self.velocity = match flown {
            Some((velocity, speed)) if !paid.caught => velocity * (self.motion.speed / speed),
            _ => pose.velocity(self.model.offset, &self.motion),
        };
        let gone = (pose.at.place.s - self.pose.at.place.s).abs();
        self.hints.gain = (gone * per_second - before.heart_speed.abs().into()) * per_second;
        self.hints.ahead = plan.cell_ahead;
        self.hints.roll = curve.roll_hint(&pose.at.place, self.hints.roll);
        self.travelled += gone;
        self.miss = plan.error;
        (self.position, self.pose, self.u) = (position, *pose, curve.u_of(&pose.at.place));
        self.sphere = match plan.regime {
            Regime::Sphere(sphere) => Some(sphere),
            Regime::Slow { .. } => None,
        };
        if !self.hints.zones.holds(&pose.at.place) {
            self.hints.zones = ZoneCache::around(&self.model.zones, &pose.at.place, curve.length());
        }
        self.halt = plan.arrival.filter(|_| !paid.caught);

        self.feel(plan.rolling, (self.motion.roll_rate - before.roll_rate) * T::of(per_second));
        if let Rolling::Measured(_) = plan.rolling {
            // Nothing smooth governs this roll, so the jolt that it gives the heart is measured.
            let jolt = (self.motion.heart_speed - before.heart_speed) / dt;
            self.last.g_long += (jolt - self.forces.heart_accel) * T::of(1.0 / ONE_G);
        }
        let spin = Vector3::from(self.turn_rates).norm_squared();
        self.cost += ((self.last.g_vert - T::one()).powi(2) + spin).into() * plan.dt;
    }
}
