//! The forces on the car as it is now, and what the rider feels. All are per kilogram.

use nalgebra::Vector3;

use super::float::{Float, at_least};
use super::pose::Rolling;
use super::zone::ZoneKind;
use super::{FrictionModel, ONE_G, PhysicsStateV3};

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

/// What the zones under the car do to it.
struct ZoneAction<T> {
    push: T,
    /// A zone keeps the speed steady.
    holds: bool,
    catch: Option<T>,
}

impl<T: Float> PhysicsStateV3<T> {
    /// Works out the forces and g-forces of the present pose and motion.
    ///
    /// `roll_accel` is the change of a roll rate that is not authored, rad/s². Accelerations come
    /// from the curve's derivatives, so a jump in curvature makes a step in them and no spike.
    #[inline(always)]
    pub(super) fn feel(&mut self, rolling: Rolling<T>, roll_accel: T) {
        let (model, pose, motion) = (&*self.model, &self.pose, self.motion);
        let (offset, left) = (model.offset, pose.left());
        let in_frame = |v: &Vector3<T>| (v.dot(&pose.at.tangent), v.dot(&pose.up), v.dot(&left));
        let (gravity_forward, gravity_up, gravity_left) = in_frame(&model.gravity);
        let (bend_up, bend_left) = (pose.at.curvature.dot(&pose.up), pose.at.curvature.dot(&left));
        let (stretch, rate_squared) = (T::one() + offset * bend_up, motion.heart_speed.powi(2));

        // The roll rate is `twist` times the heart's speed. It changes by `free_roll`, plus
        // `geared` times the heart's acceleration.
        let (twist, free_roll, geared) = match rolling {
            Rolling::WithTrack => (pose.twist[0], pose.twist[1] * rate_squared, pose.twist[0]),
            _ => {
                let least = motion.speed * T::of(1e-3) + T::of(1e-12);
                let rate = at_least(motion.heart_speed.abs(), least) * self.heading;
                (motion.roll_rate / rate, roll_accel, T::zero())
            }
        };
        let swing = offset * twist;
        let path_length = (stretch * stretch + swing * swing).sqrt();
        let slope_force = stretch * gravity_forward + swing * gravity_left;

        let on_lap = pose.at.place.on_lap;
        let (mu, drag) = (T::of(model.friction.value(on_lap)), T::of(model.drag.value(on_lap)));
        let (mu, drag) = (at_least(mu, T::zero()), at_least(drag, T::zero()));
        let (load, cornering) = match model.friction_model {
            FrictionModel::Load if mu > T::zero() => {
                let inward = rate_squared * stretch;
                let up = bend_up * inward + offset * motion.roll_rate.powi(2) - gravity_up;
                let side = bend_left * inward - gravity_left;
                ((up * up + side * side).sqrt(), bend_up.abs() + bend_left.abs())
            }
            _ => (model.weight, T::zero()),
        };
        let (friction, air) = (mu * load, drag * motion.speed.powi(2));

        let at_rest = motion.speed == T::zero() && motion.roll_rate == T::zero();
        let stuck = at_rest && !self.set_off(slope_force / path_length, friction);
        let (model, pose) = (&*self.model, &self.pose);
        let zones = self.zone_action(|| slope_force * self.heading / path_length - friction - air);
        let push = zones.push - friction - air;

        // The heart's acceleration is what keeps the energy balanced, or the speed steady.
        let stretch_rate = offset * (pose.at.curvature_rate.dot(&pose.up) - twist * bend_left);
        let (force, spin) = if zones.holds {
            (T::zero(), T::zero())
        } else {
            (slope_force + push * path_length * self.heading, model.gyration)
        };
        let roll_inertia = offset * offset + spin;
        let inertia = stretch * stretch + spin * (bend_up * bend_up + bend_left * bend_left);
        let inertia_rate =
            stretch * stretch_rate + spin * pose.at.curvature.dot(&pose.at.curvature_rate);
        let heart_accel = if stuck {
            T::zero()
        } else {
            (force - roll_inertia * twist * free_roll - inertia_rate * rate_squared)
                / (inertia + roll_inertia * twist * geared)
        };

        let damping = (drag + mu * cornering) * motion.speed;
        self.forces =
            Forces { friction, drag: air, push, damping, heart_accel, catch: zones.catch, stuck };
        let per_g = T::of(1.0 / ONE_G);
        self.last.g_vert = (bend_up * rate_squared - gravity_up) * per_g;
        self.last.g_lat = (bend_left * rate_squared - gravity_left) * per_g;
        self.last.g_long = (heart_accel - gravity_forward) * per_g;
        self.turn_rates =
            [motion.roll_rate, bend_up * motion.heart_speed, bend_left * motion.heart_speed];
    }

    /// Points a car at rest the way that it will go, and says whether it will.
    #[cold]
    fn set_off(&mut self, slope: T, friction: T) -> bool {
        let (mut drive, mut hold) = (slope.into(), friction.into());
        for zone in self.model.zones.iter().filter(|zone| zone.contains(self.pose.at.place.on_lap))
        {
            match zone.kind {
                ZoneKind::Brake if zone.speed == 0.0 => hold += zone.accel,
                ZoneKind::Lift | ZoneKind::Launch if zone.speed > 0.0 => drive += zone.accel,
                _ => {}
            }
        }
        let moves = drive.abs() > hold + T::EPSILON.powf(0.75) * self.model.weight.into();
        if moves {
            self.heading = T::of(drive.signum());
        }
        moves
    }

    /// `free` is how the speed would change without the zones, m/s².
    #[inline(always)]
    fn zone_action(&self, free: impl Fn() -> T) -> ZoneAction<T> {
        let mut action = ZoneAction { push: T::zero(), holds: false, catch: None };
        let (speed, heading): (f64, f64) = (self.motion.speed.into(), self.heading.into());
        let place = &self.pose.at.place;
        let near = self.hints.zones.zones_near(&self.model.zones, place);
        for zone in near.iter().filter(|zone| zone.contains(place.on_lap)) {
            // How far the zone has still to take the speed, and the way it pushes the car.
            let (lacking, way) = match zone.kind {
                ZoneKind::Brake => (speed - zone.speed, -1.0),
                ZoneKind::Lift | ZoneKind::Launch => (zone.speed - speed * heading, heading),
            };
            let slack = zone.speed * 64.0 * T::EPSILON;
            if lacking < -slack {
                continue;
            }
            let needed = -way * free().into();
            if zone.kind == ZoneKind::Lift && lacking > slack {
                action.catch = Some(T::of(zone.speed));
                action.holds = true;
            } else if lacking > slack || needed > zone.accel || zone.speed == 0.0 {
                action.push += T::of(way * zone.accel);
            } else if needed > 0.0 {
                action.push += T::of(way * needed);
                action.holds = true;
            }
        }
        action
    }
}
