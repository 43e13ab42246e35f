//! Which way up the car would ideally be, and how far that is from how it is.

use nalgebra::Vector3;

use super::PhysicsStateV3;
use super::float::{Float, narrow};
use crate::curve::{CurvePoint, roll_between, transported};

/// The force felt across the track, per kilogram, by a heart moving with this squared speed.
#[inline(always)]
pub fn felt_force<T: Float>(
    tangent: &Vector3<T>,
    curvature: &Vector3<T>,
    speed_squared: T,
    gravity: &Vector3<T>,
) -> Vector3<T> {
    curvature * speed_squared - (gravity - tangent * gravity.dot(tangent))
}

impl<T: Float> PhysicsStateV3<T> {
    /// The normal along the felt force. With no force to follow, it is the present one, carried on.
    pub(crate) fn ideal_up(&self, at: &CurvePoint, speed: T) -> Vector3<T> {
        let (tangent, curvature) = (narrow(&at.tangent), narrow(&at.curvature));
        let force = felt_force(&tangent, &curvature, speed * speed, &self.model.gravity);
        let size = self.model.weight + curvature.norm() * speed * speed;
        let noise = size * T::of(T::EPSILON.sqrt());
        let up = force.try_normalize(noise).unwrap_or_else(|| self.carried_up(&tangent));
        (up - tangent * up.dot(&tangent)).normalize()
    }

    /// The present normal, moved without twist to where the track has this `tangent`.
    fn carried_up(&self, tangent: &Vector3<T>) -> Vector3<T> {
        transported(&self.pose.up, &self.pose.at.tangent, tangent)
    }

    /// The roll from the present normal, carried to where the track has this `tangent`, to `up`.
    pub(crate) fn roll_to(&self, tangent: &Vector3<T>, up: &Vector3<T>) -> T {
        roll_between(&self.carried_up(tangent), up, tangent)
    }
}
