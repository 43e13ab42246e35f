//! The stages that follow a plan: the flight, the payment, and the new motion.

use nalgebra::Vector3;

use super::float::{Float, at_least};
use super::gait::{Gait, Rolling};
use super::ledger::Payment;
use super::plan::{Plan, Regime, Way};
use super::pose::Pose;
use super::sphere::Sphere;
use super::steering::Steering;
use super::stride::Stride;
use super::zone::{ZoneCache, Zoning};
use super::{Bank, ONE_G, PhysicsStateV3};
use crate::curve::{Arithmetic, Curve, fastest, put_down};

impl<T: Float> PhysicsStateV3<T> {
    pub(super) fn take_sub_step(&mut self, curve: &Curve, plan: &Plan<T>) {
        let stride = self.stride(curve, plan.dt);
        fastest!(math => self.take(math, Zoning::Any, curve, &stride, &plan.pose, plan.way));
        self.locate(curve);
    }

    #[inline(always)]
    pub(super) fn take(
        &mut self,
        math: impl Arithmetic,
        zoning: Zoning,
        curve: &Curve,
        stride: &Stride<T>,
        pose: &Pose<T>,
        way: Way<T>,
    ) {
        let (gait, paid) = match way.regime {
            Regime::Sphere { ray } => {
                let (kinetic, distance) = self.fly(math, stride, pose, &ray);
                let gait = Gait::new(math, &self.model, pose, way.rolling);
                let paid = if zoning == Zoning::Simple {
                    let zone = self.hints.zones.sole(&self.model.zones).map(|zone| (zone, 1.0));
                    self.payment(math, zone, &gait, kinetic, distance)
                } else {
                    let zones = self.zones_crossed(curve, &pose.place);
                    self.payment(math, zones, &gait, kinetic, distance)
                };
                (gait, paid)
            }
            Regime::Slow { stops } => self.slide(curve, pose, stops),
        };
        self.book(math, &paid);
        // A lift catches a car that is already in it with a slow step, which is never simple.
        let caught = zoning == Zoning::Any && paid.caught;
        (self.halt, self.miss) = (way.arrival.filter(|_| !caught), way.error);
        if caught {
            self.heading = T::one();
        }
        let (before, flew) = (self.motion, matches!(way.regime, Regime::Sphere { .. }));
        self.motion = gait.motion(math, paid.kinetic, self.heading);
        let roll_accel = (self.motion.roll_rate - before.roll_rate) * T::of(stride.per_second);
        self.arrive(math, stride, pose, before.heart_speed);
        if caught || !flew {
            self.point_course_along_track();
        }
        if zoning == Zoning::Any && !self.hints.zones.holds(&pose.place) {
            self.hints.zones = ZoneCache::around(&self.model.zones, &pose.place, curve.length());
        }
        put_down(&mut *self);

        self.feel(math, zoning, &gait, roll_accel);
        if let Rolling::Measured(_) = way.rolling {
            // Nothing smooth governs this roll, so the jolt that it gives the heart is measured.
            let jolt = (self.motion.heart_speed - before.heart_speed) / stride.dt;
            self.last.g_long += (jolt - self.forces.heart_accel) * T::of(1.0 / ONE_G);
        }
        let strain = self.last.g_vert - T::one();
        let discomfort = math.mul_add(strain, strain, self.spin);
        self.cost = math.mul_add(discomfort.into(), stride.seconds, self.cost);
        if flew && self.model.bank == Bank::Auto {
            self.steer(math, curve, stride);
        }
    }

    /// Moves the centre of mass along `ray` to `pose`. It gives the energy of motion before any is
    /// paid, J/kg, and the metres over which the forces work.
    #[inline(always)]
    fn fly(
        &mut self,
        math: impl Arithmetic,
        stride: &Stride<T>,
        pose: &Pose<T>,
        ray: &Vector3<T>,
    ) -> (T, T) {
        let (speed, half) = (self.motion.speed, T::of(0.5));
        self.sphere =
            Some(Sphere { centre: self.position + stride.fall, radius: speed * stride.dt });
        self.position += stride.fall + ray;
        self.course = ray + stride.kick;
        self.sidestep = math.dot(ray, &pose.left);
        self.work.explained += stride.drift;
        // The square of `v' = R·v + g·dt`, in which `R·v` keeps the length of `v`.
        let unturned = math.mul_add(speed, speed, stride.kick_squared);
        let squared = math.mul_add(math.dot(&self.model.gravity, ray), T::of(2.0), unturned);
        // The forces act as an impulse, whose work is done at the mean of the speeds before and
        // after it.
        let mean = math.mul_add(self.forces.push, half * stride.dt, squared.sqrt());
        (math.mul_add(squared, half, self.spin_energy()), at_least(mean, T::zero()) * stride.dt)
    }

    /// Moves the centre of mass along the tube to `pose`, too slowly for a sphere or for steering.
    fn slide(&mut self, curve: &Curve, pose: &Pose<T>, stops: bool) -> (Gait<T>, Payment<T>) {
        let (gait, paid) = self.slow_payment(curve, pose);
        (self.sphere, self.sidestep, self.steering) = (None, T::zero(), Steering::idle());
        self.position = pose.centre_of_mass(self.model.offset);
        (gait, if stops { Payment { kinetic: T::zero(), ..paid } } else { paid })
    }

    /// Puts the car in `pose`, which it set out for at `heart_speed`.
    #[inline(always)]
    fn arrive(
        &mut self,
        math: impl Arithmetic,
        stride: &Stride<T>,
        pose: &Pose<T>,
        heart_speed: T,
    ) {
        let (metres, per_second) = (pose.place.s - self.pose.place.s, stride.per_second);
        self.hints.gain = math.mul_add(metres, per_second, -heart_speed.into()) * per_second;
        self.travelled += metres.abs();
        self.pose = *pose;
        if stride.resistance_varies {
            self.read_resistance();
        }
    }

    #[cold]
    pub(super) fn point_course_along_track(&mut self) {
        let (heart_speed, roll_rate) = (self.motion.heart_speed, self.motion.roll_rate);
        self.course = self.pose.velocity(self.model.offset, heart_speed, roll_rate);
    }
}
