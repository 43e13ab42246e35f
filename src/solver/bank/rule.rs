//! The trait that every bank implements, and the ideal normal that most of them start from.

use nalgebra::Vector3;

use crate::curve::{CurvePoint, unit_perpendicular};
use crate::solver::car::Steering;
use crate::solver::forces::felt_across;
use crate::solver::{Float, Pose, Start};

pub trait Rule<T: Float> {
    /// The pose to aim for if the sub-step ends at `at`. `roll` comes from [`Self::roll_mode`].
    fn pose(&self, start: &Start<T>, roll: &Roll<T>, at: &CurvePoint<T>) -> Pose<T>;

    /// The ideal normal that this bank works from, if the sub-step ends at `at`. Only the Step view
    /// asks for it.
    fn ideal(&self, start: &Start<T>, at: &CurvePoint<T>) -> Vector3<T> {
        let car = start.car;
        ideal_normal(&start.model.gravity, &car.pose, at, car.motion.heart_speed)
    }

    /// How the car will roll. Called once, before the sub-step.
    fn roll(&self, _start: &Start<T>) -> Roll<T> {
        Roll::Measured
    }

    /// False if the normal can flip from one place to the next, which Newton's method cannot
    /// follow.
    fn is_smooth(&self) -> bool {
        true
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Roll<T> {
    /// The car rolls in step with its progress, by the pose's own twist.
    WithTrack,
    /// The car rolls at this rate, rad/s. The steering state is kept for the next sub-step.
    Steered(T, Steering<T>),
    /// The car rolls as fast as it must to reach the pose. `g_long` is then measured from the
    /// change in the heart's speed.
    Measured,
}

/// The normal that one sub-step aims for, at whatever place it ends.
#[derive(Clone, Copy)]
pub struct Target<'a, T> {
    pub rule: &'a dyn Rule<T>,
    pub roll: Roll<T>,
}

impl<T: Float> Target<'_, T> {
    pub fn pose(&self, start: &Start<T>, at: &CurvePoint<T>) -> Pose<T> {
        self.rule.pose(start, &self.roll, at)
    }
}

/// The normal along the force that a heart with this speed feels at `at`, so that none is felt
/// sideways. With no force to follow, the result is the normal of `from`, transported to `at`.
pub fn ideal_normal<T: Float>(
    gravity: &Vector3<T>,
    from: &Pose<T>,
    at: &CurvePoint<T>,
    speed: T,
) -> Vector3<T> {
    let force = felt_across(&at.tangent, &at.curvature, speed * speed, gravity);
    let noise = (gravity.norm() + at.curvature.norm() * speed * speed) * T::of(T::EPSILON.sqrt());
    unit_perpendicular(&force, &at.tangent, noise).unwrap_or_else(|| from.carried_up(&at.tangent))
}

/// The rule that keeps one pose's normal, transported along the track without twist.
pub struct Carried<T>(pub Pose<T>);

impl<T: Float> Carried<T> {
    pub fn target(&self) -> Target<'_, T> {
        Target { rule: self, roll: Roll::Measured }
    }
}

impl<T: Float> Rule<T> for Carried<T> {
    fn pose(&self, _: &Start<T>, _: &Roll<T>, at: &CurvePoint<T>) -> Pose<T> {
        Pose::new(at, self.0.carried_up(&at.tangent))
    }
}
