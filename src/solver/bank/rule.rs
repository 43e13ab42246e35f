//! What a bank must say, and the ideal normal that most of them start from.

use nalgebra::Vector3;

use crate::curve::{CurvePoint, across};
use crate::solver::car::Steering;
use crate::solver::forces::felt_across;
use crate::solver::{Float, Pose, Start};

pub trait Rule<T: Float> {
    /// The pose that is wanted if the sub-step ends at `at`. `roll` is what [`Self::roll`] gave.
    fn pose(&self, start: &Start<T>, roll: &Roll<T>, at: &CurvePoint<T>) -> Pose<T>;

    /// The ideal normal that this bank works from, if the sub-step ends at `at`. Only the Step view
    /// asks for it.
    fn ideal(&self, start: &Start<T>, at: &CurvePoint<T>) -> Vector3<T> {
        let car = start.car;
        ideal_normal(&start.model.gravity, &car.pose, at, car.motion.heart_speed)
    }

    /// How the car will roll. It is asked once, before the sub-step.
    fn roll(&self, _start: &Start<T>) -> Roll<T> {
        Roll::Measured
    }

    /// False if the normal can flip from one place to the next, which Newton's method cannot follow.
    fn is_smooth(&self) -> bool {
        true
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Roll<T> {
    /// It rolls in step with the car's progress, by the pose's own twist.
    WithTrack,
    /// It rolls at this rate, rad/s, and the bank remembers this for the next sub-step.
    Steered(T, Steering<T>),
    /// It rolls as fast as it must to get to the pose. `g_long` is then measured from the change in
    /// the heart's speed.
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
/// sideways. With no force to follow, it is the normal of `from`, carried on.
pub fn ideal_normal<T: Float>(
    gravity: &Vector3<T>,
    from: &Pose<T>,
    at: &CurvePoint<T>,
    speed: T,
) -> Vector3<T> {
    let force = felt_across(&at.tangent, &at.curvature, speed * speed, gravity);
    let noise = (gravity.norm() + at.curvature.norm() * speed * speed) * T::of(T::EPSILON.sqrt());
    across(&force, &at.tangent, noise).unwrap_or_else(|| from.carried_up(&at.tangent))
}

/// The rule of keeping one pose's normal, carried along the track without twist.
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
