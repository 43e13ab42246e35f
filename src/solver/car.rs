//! The car at one instant: all that the next sub-step starts from.

use nalgebra::Vector3;

use super::forces::{CarForces, PreviousSubStep, compute_forces, heading_from_rest};
use super::onset::ZoneForces;
use super::rotation::{CarMotion, KineticEnergyTerms};
use super::{CarModel, Float, Pose, SeatState};

#[derive(Clone, Copy, Debug)]
pub struct CarState<T> {
    pub pose: Pose<T>,
    /// `x`, the centre of mass. The velocity stage sets it, so it matches the pose's centre of mass
    /// only to the choice's tolerance.
    pub position: Vector3<T>,
    /// The direction of the velocity, not normalised.
    pub direction: Vector3<T>,
    pub motion: CarMotion<T>,
    pub forces: CarForces<T>,
    /// The car is at rest, and held there by friction or a brake.
    pub is_held: bool,
    /// Seconds of all sub-steps so far.
    pub time: f64,
    /// The warm start for Newton's method: the metres by which the last sub-step went farther than
    /// the heart's speed predicted, divided by `dt²`, m/s².
    pub warm_start_accel: f64,
    /// The rate of change of `accel_without_zones` over the last sub-step, m/s³.
    pub jerk_without_zones: f64,
    pub steering: RollSteering<T>,
}

/// The state that a bank that controls the roll rate, as `auto` does, keeps between sub-steps.
#[derive(Clone, Copy, Debug)]
pub struct RollSteering<T> {
    /// The desired roll rate, rad/s, and its rate of change, rad/s².
    pub desired_rate: T,
    pub desired_accel: T,
    /// Seconds since the desired rate was last updated from the track ahead, and until the next
    /// update.
    pub since_update: f64,
    pub until_update: f64,
}

impl<T: Float> RollSteering<T> {
    /// Steering with no desired roll, and an update due at once.
    pub fn idle() -> Self {
        Self {
            desired_rate: T::zero(),
            desired_accel: T::zero(),
            since_update: 0.0,
            until_update: 0.0,
        }
    }
}

impl<T: Float> CarState<T> {
    /// A car with no known history. Any zone's force is assumed to have built up fully.
    pub fn new(
        model: &CarModel<T>,
        pose: &Pose<T>,
        energy_terms: &KineticEnergyTerms<T>,
        motion: CarMotion<T>,
        roll_accel: T,
    ) -> Self {
        let previous = PreviousSubStep { roll_accel, zone_forces: ZoneForces::FULL, seconds: 0.0 };
        Self::from_previous_step(model, pose, energy_terms, motion, &previous)
    }

    /// A car exactly in `pose`, moving along the track.
    pub fn from_previous_step(
        model: &CarModel<T>,
        pose: &Pose<T>,
        energy_terms: &KineticEnergyTerms<T>,
        mut motion: CarMotion<T>,
        previous: &PreviousSubStep<T>,
    ) -> Self {
        let mut is_held = false;
        if motion.speed == T::zero() && motion.roll_rate == T::zero() {
            match heading_from_rest(model, pose, &motion) {
                Some(heading) => motion.heading = heading,
                None => is_held = true,
            }
        }
        let mut forces = compute_forces(model, pose, energy_terms, &motion, previous);
        if is_held {
            forces = forces.with_heart_accel(model, pose, T::zero());
        }
        Self {
            pose: *pose,
            position: pose.centre_of_mass(model.offset),
            direction: pose.com_velocity(model.offset, motion.heart_speed, motion.roll_rate),
            motion,
            forces,
            is_held,
            time: 0.0,
            warm_start_accel: 0.0,
            jerk_without_zones: 0.0,
            steering: RollSteering::idle(),
        }
    }

    /// Any non-finite value spreads to the forces or the rotation, so only those are checked.
    pub fn is_finite(&self) -> bool {
        let CarForces { g_vert, g_long, push, .. } = self.forces;
        (g_vert * g_vert + g_long + push + self.motion.angular_speed_squared()).is_finite()
    }

    pub fn seat_state(&self) -> SeatState<T> {
        SeatState::new(&self.pose, [self.forces.g_vert, self.forces.g_lat, self.forces.g_long])
    }

    /// `ω` in world axes.
    pub fn angular_velocity(&self) -> Vector3<T> {
        let pose = &self.pose;
        let motion = &self.motion;
        pose.point.tangent * motion.roll_rate - pose.left * motion.pitch_rate
            + pose.up * motion.yaw_rate
    }

    /// The velocity `v` of the centre of mass.
    pub fn velocity(&self) -> Vector3<T> {
        self.direction
            .try_normalize(T::zero())
            .map_or(self.direction, |direction| direction * self.motion.speed)
    }
}
