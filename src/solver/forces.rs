//! The forces on the car as it is now, and what the rider feels. All are per kilogram.

use super::float::{Float, at_least};
use super::gait::Gait;
use super::zone::{ZoneAction, ZoneKind, Zoning};
use super::{FrictionModel, ONE_G, PhysicsStateV3};
use crate::curve::{Arithmetic, Plain, Profile};

/// Accelerations along the centre of mass's path, m/s².
#[derive(Clone, Copy, Debug)]
pub struct Forces<T> {
    pub friction: T,
    pub drag: T,
    /// Everything but gravity, in the way that the car is going.
    pub push: T,
    /// The part of the resistance that grows with speed, over the speed, 1/s.
    pub damping: T,
    /// The heart's acceleration along the tangent.
    pub heart_accel: T,
    /// The speed of a lift that is about to catch the car.
    pub catch: Option<T>,
    /// At rest, and held there.
    pub stuck: bool,
}

impl<T: Float> Forces<T> {
    pub fn none() -> Self {
        let zero = T::zero();
        Self {
            friction: zero,
            drag: zero,
            push: zero,
            damping: zero,
            heart_accel: zero,
            catch: None,
            stuck: false,
        }
    }
}

impl<T: Float> PhysicsStateV3<T> {
    /// Works out the forces and g-forces of the present pose and motion.
    ///
    /// `roll_accel` is the change of a roll rate that is not authored, rad/s². Accelerations come
    /// from the curve's derivatives, so a jump in curvature makes a step in them and no spike.
    #[inline(always)]
    pub(super) fn feel(
        &mut self,
        math: impl Arithmetic,
        zoning: Zoning,
        gait: &Gait<T>,
        roll_accel: T,
    ) {
        self.feel_on_heading(math, zoning, gait, roll_accel);
        if self.motion.speed == T::zero() && self.motion.roll_rate == T::zero() {
            self.set_off();
        }
    }

    /// Looks up the coefficients of friction and drag where the car is.
    #[cold]
    pub(super) fn read_resistance(&mut self) {
        let coefficient = |profile: &Profile| T::of(profile.value(self.pose.place.on_lap).max(0.0));
        self.resistance = [coefficient(&self.model.friction), coefficient(&self.model.drag)];
    }

    #[inline(always)]
    fn feel_on_heading(
        &mut self,
        math: impl Arithmetic,
        zoning: Zoning,
        gait: &Gait<T>,
        roll_accel: T,
    ) {
        let (model, pose, motion) = (&*self.model, &self.pose, self.motion);
        let (offset, [bend_up, bend_left], per_g) = (model.offset, pose.bend, T::of(1.0 / ONE_G));
        let (stretch, rate_squared) = (pose.stretch(math, offset), motion.heart_squared);
        let gravity_up = math.dot(&model.gravity, &pose.up);
        let gravity_left = math.dot(&model.gravity, &pose.left);
        let gravity_forward = math.dot(&model.gravity, &pose.at.tangent);
        self.last.g_vert = math.mul_add(bend_up, rate_squared, -gravity_up) * per_g;
        self.last.g_lat = math.mul_add(bend_left, rate_squared, -gravity_left) * per_g;
        self.turn_rates =
            [motion.roll_rate, bend_up * motion.heart_speed, bend_left * motion.heart_speed];
        let rolling = motion.roll_rate * motion.roll_rate;
        self.spin = math.mul_add(pose.bend_squared(math), rate_squared, rolling);

        let [mu, drag] = self.resistance;
        let (load, damping) = if model.friction_model == FrictionModel::Load {
            let inward = rate_squared * stretch;
            let up = math.mul_add(bend_up, inward, math.mul_add(offset, rolling, -gravity_up));
            let side = math.mul_add(bend_left, inward, -gravity_left);
            (math.squares(up, side).sqrt(), math.mul_add(mu, bend_up.abs() + bend_left.abs(), drag))
        } else {
            (model.weight, drag)
        };
        let (friction, air) = (mu * load, drag * motion.speed * motion.speed);
        (self.forces.friction, self.forces.drag) = (friction, air);
        self.forces.damping = damping * motion.speed;

        // For each metre of heartline, the car rolls by `twist` and its centre of mass goes `path`
        // metres. The roll rate changes by `free_roll`, besides any change geared to the speed.
        let (twist, path, free_roll) = if gait.rolls_with_track() {
            (pose.twist[0], gait.path.sqrt() * self.heading, pose.twist[1] * rate_squared)
        } else {
            let least = math.mul_add(motion.speed, T::of(1e-3), T::of(1e-12));
            let per_metre = self.heading / at_least(motion.heart_speed.abs(), least);
            (motion.roll_rate * per_metre, motion.speed * per_metre, roll_accel)
        };
        let slope_force = math.mul_add(offset * gravity_left, twist, stretch * gravity_forward);

        // The heart's acceleration is what keeps the energy balanced, or the speed steady.
        let [rate_up, rate_left] = pose.bend_rate;
        let stretching = stretch * math.mul_add(-twist, bend_left, rate_up);
        let swinging = offset * math.mul_add(stretching, rate_squared, offset * twist * free_roll);
        let tightening = math.mul_add(bend_up, rate_up, bend_left * rate_left);
        let spinning = math.mul_add(twist, free_roll, tightening * rate_squared);
        let unspent = slope_force - math.mul_add(model.gyration, spinning, swinging);
        let mut action = ZoneAction { push: -air - friction, holds: false, catch: None };
        let (speed, free) = (motion.speed, || slope_force / path - friction - air);
        if zoning == Zoning::Any {
            let near = self.hints.zones.zones_near(&model.zones, &pose.place);
            for zone in near.iter().filter(|zone| zone.contains(pose.place.on_lap)) {
                zone.act(&mut action, speed, self.heading, free);
            }
        } else if let Some(zone) = self.hints.zones.sole(&model.zones) {
            zone.act(&mut action, speed, self.heading, free);
        }
        let ZoneAction { push, holds, catch } = action;
        let heart_accel = if holds {
            -swinging / gait.path
        } else {
            math.mul_add(push, path, unspent) * (T::of(0.5) * gait.heart)
        };
        self.forces = Forces { push, heart_accel, catch, stuck: false, ..self.forces };
        self.last.g_long = (heart_accel - gravity_forward) * per_g;
    }

    /// Points a car at rest the way that it will go, or finds that it is held.
    #[cold]
    fn set_off(&mut self) {
        let slope = self.model.gravity.dot(&self.pose.path(self.model.offset).normalize());
        let (mut drive, mut hold) = (slope.into(), self.forces.friction.into());
        for zone in self.model.zones.iter().filter(|zone| zone.contains(self.pose.place.on_lap)) {
            match zone.kind {
                ZoneKind::Brake if zone.speed == 0.0 => hold += zone.accel,
                ZoneKind::Lift | ZoneKind::Launch if zone.speed > 0.0 => drive += zone.accel,
                _ => {}
            }
        }
        if drive.abs() > hold + T::EPSILON.powf(0.75) * self.model.weight.into() {
            self.heading = T::of(drive.signum());
            let gait = Gait::with_track(&self.model, &self.pose);
            self.feel_on_heading(Plain, Zoning::Any, &gait, T::zero());
        } else {
            (self.forces.stuck, self.forces.heart_accel) = (true, T::zero());
            self.last.g_long = -self.model.gravity.dot(&self.pose.at.tangent) * T::of(1.0 / ONE_G);
        }
    }
}
