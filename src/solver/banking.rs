//! Which way up the car wants to be: the ideal normal, and `auto`'s pursuit of it.

use nalgebra::Vector3;

use super::float::{Float, at_least, at_most, narrow};
use super::{ONE_G, PhysicsStateV3};
use crate::curve::{Curve, CurvePoint, roll_between, transported};

/// How far ahead `auto` looks, and how long it takes to get there, s.
const LOOK_AHEAD: f64 = 0.17;
/// rad/s.
const MAX_ROLL_RATE: f64 = 4.0;
/// The most of its speed that a car may spend on rolling.
const MAX_ROLL_SHARE: f64 = 0.5;

/// The force felt across the track, per kilogram, by a heart moving with this squared speed.
#[inline(always)]
fn felt_force<T: Float>(
    tangent: &Vector3<T>,
    curvature: &Vector3<T>,
    speed_squared: T,
    gravity: &Vector3<T>,
) -> Vector3<T> {
    curvature * speed_squared - (gravity - tangent * gravity.dot(tangent))
}

#[inline(always)]
fn smoothstep<T: Float>(x: T) -> T {
    let x = at_most(at_least(x, T::zero()), T::one());
    x * x * (T::of(3.0) - T::of(2.0) * x)
}

impl<T: Float> PhysicsStateV3<T> {
    /// The normal along the felt force. With no force to follow, it is the present one, carried on.
    pub(crate) fn ideal_up(&self, at: &CurvePoint<T>, speed: T) -> Vector3<T> {
        let force = felt_force(&at.tangent, &at.curvature, speed * speed, &self.model.gravity);
        let size = self.model.weight + at.curvature.norm() * speed * speed;
        let noise = size * T::of(T::EPSILON.sqrt());
        let up = force.try_normalize(noise).unwrap_or_else(|| self.carried_up(at));
        (up - at.tangent * up.dot(&at.tangent)).normalize()
    }

    /// The present normal, moved to `at` without twist.
    pub(super) fn carried_up(&self, at: &CurvePoint<T>) -> Vector3<T> {
        transported(&self.pose.up, &self.pose.at.tangent, &at.tangent)
    }

    /// The roll from the present normal, carried to `at`, to `up`.
    pub(crate) fn roll_to(&self, at: &CurvePoint<T>, up: &Vector3<T>) -> T {
        roll_between(&self.carried_up(at), up, &at.tangent)
    }

    /// The roll rate that `auto` holds through the next `dt`, and the cell it looked ahead to.
    #[inline(always)]
    pub(super) fn steered_roll_rate(&self, curve: &Curve, dt: T) -> (T, usize) {
        let (model, here, speed) = (&*self.model, &self.pose.at, self.motion.heart_speed);
        let reach = here.place.s + speed.into() * LOOK_AHEAD;
        let ahead = curve.at(at_most(reach, model.limit(curve, true).0), self.hints.ahead);
        let (tangent, curvature) = (narrow::<T>(&ahead.tangent), narrow::<T>(&ahead.curvature));
        let gained =
            T::of(2.0) * model.gravity.dot(&(narrow::<T>(&ahead.position) - here.position));
        let speed_squared = at_least(speed * speed + gained, T::zero());
        let force = felt_force(&tangent, &curvature, speed_squared, &model.gravity);

        // Past a half turn there is no telling how the frames correspond, so it holds its bank.
        let comparable = tangent.dot(&here.tangent) > T::of(-0.9);
        let force = if comparable {
            transported(&force, &tangent, &here.tangent) * T::of(1.0 / ONE_G)
        } else {
            Vector3::zeros()
        };
        let (up, right) = (force.dot(&self.pose.up), -force.dot(&self.pose.left()));
        let size = (up * up + right * right).sqrt();
        // Mild airtime asks for no roll: nobody wants to be turned over for a moment's float.
        let gain = smoothstep(at_least(up * T::of(2.0), size - T::one()));
        let horizon = at_least(dt * T::of(2.0), T::of(LOOK_AHEAD));
        let wanted = gain * right / (horizon * at_least(size, T::of(0.5)));

        let affordable = T::of(MAX_ROLL_SHARE) * self.motion.speed
            / at_least(model.roll_inertia().sqrt(), T::of(1e-6));
        let cap = at_most(affordable, T::of(MAX_ROLL_RATE));
        let within = |rate: T, bound: T| at_most(at_least(rate, -bound), bound);
        let approach = dt / (dt + T::of(LOOK_AHEAD / 4.0));
        let rate = self.motion.roll_rate;
        let rate = rate + (within(wanted, cap) - rate) * approach;
        (within(rate, affordable), ahead.place.cell)
    }
}
