//! The trait that every bank implements, and the ideal normal that most of them start from.

use nalgebra::Vector3;

use crate::curve::{CurvePoint, unit_perpendicular};
use crate::solver::car::RollSteering;
use crate::solver::forces::felt_normal_force;
use crate::solver::{Float, Pose, SubStepStart};

pub trait BankRule<T: Float> {
    /// The pose to aim for if the sub-step ends at `point`. `roll` comes from
    /// [`Self::roll_rate_source`].
    fn target_pose(
        &self,
        start: &SubStepStart<T>,
        roll: &RollRateSource<T>,
        point: &CurvePoint<T>,
    ) -> Pose<T>;

    /// The ideal normal that this bank works from, if the sub-step ends at `point`. Only the Step
    /// view asks for it.
    fn ideal_normal_at(&self, start: &SubStepStart<T>, point: &CurvePoint<T>) -> Vector3<T> {
        let car = start.car;
        ideal_normal(&start.model.gravity, &car.pose, point, car.motion.heart_speed)
    }

    /// How the car will roll. Called once, before the sub-step.
    fn roll_rate_source(&self, _start: &SubStepStart<T>) -> RollRateSource<T> {
        RollRateSource::Measured
    }

    /// False if the normal can flip from one place to the next, which Newton's method cannot
    /// follow.
    fn is_smooth(&self) -> bool {
        true
    }
}

#[derive(Clone, Copy, Debug)]
pub enum RollRateSource<T> {
    /// The car rolls in step with its progress, by the pose's own twist.
    WithTrack,
    /// The car rolls at this rate, rad/s. The steering state is kept for the next sub-step.
    Steered(T, RollSteering<T>),
    /// The car rolls as fast as it must to reach the pose. `g_long` is then measured from the
    /// change in the heart's speed.
    Measured,
}

/// The normal that one sub-step aims for, at whatever place it ends.
#[derive(Clone, Copy)]
pub struct BankTarget<'a, T> {
    pub rule: &'a dyn BankRule<T>,
    pub roll: RollRateSource<T>,
}

impl<T: Float> BankTarget<'_, T> {
    pub fn pose_at(&self, start: &SubStepStart<T>, point: &CurvePoint<T>) -> Pose<T> {
        self.rule.target_pose(start, &self.roll, point)
    }
}

/// The normal along the force that a heart with this speed feels at `point`, so that none is felt
/// sideways. With no force to follow, the result is the normal of `from`, transported to `point`.
pub fn ideal_normal<T: Float>(
    gravity: &Vector3<T>,
    from: &Pose<T>,
    point: &CurvePoint<T>,
    speed: T,
) -> Vector3<T> {
    let force = felt_normal_force(&point.tangent, &point.curvature, speed * speed, gravity);
    let round_off =
        (gravity.norm() + point.curvature.norm() * speed * speed) * T::of(T::EPSILON.sqrt());
    unit_perpendicular(&force, &point.tangent, round_off)
        .unwrap_or_else(|| from.transport_up(&point.tangent))
}

/// The rule that keeps one pose's normal, transported along the track without twist.
pub struct TwistFreeBank<T>(pub Pose<T>);

impl<T: Float> TwistFreeBank<T> {
    pub fn as_target(&self) -> BankTarget<'_, T> {
        BankTarget { rule: self, roll: RollRateSource::Measured }
    }
}

impl<T: Float> BankRule<T> for TwistFreeBank<T> {
    fn target_pose(
        &self,
        _: &SubStepStart<T>,
        _: &RollRateSource<T>,
        point: &CurvePoint<T>,
    ) -> Pose<T> {
        Pose::new(point, self.0.transport_up(&point.tangent))
    }
}
