//! `blend`: the original solver's bank, which moves part of the way to the ideal normal each step.

use nalgebra::Vector3;

use super::rule::{BankRule, RollRateSource, ideal_normal};
use crate::curve::{CurvePoint, unit_perpendicular};
use crate::solver::{Float, Pose, SubStepStart};

pub struct BlendBank;

impl<T: Float> BankRule<T> for BlendBank {
    /// The normal is `ideal + k·n`, normalised. The bank lags by about `k + 1` ticks, so it depends
    /// on `dt`.
    fn target_pose(
        &self,
        start: &SubStepStart<T>,
        _: &RollRateSource<T>,
        point: &CurvePoint<T>,
    ) -> Pose<T> {
        let ideal = self.ideal_normal_at(start, point);
        let present =
            unit_perpendicular(&start.car.pose.up, &point.tangent, T::zero()).unwrap_or(ideal);
        let blended = ideal + present * start.model.blend_weight;
        Pose::new(point, unit_perpendicular(&blended, &point.tangent, T::zero()).unwrap_or(present))
    }

    fn ideal_normal_at(&self, start: &SubStepStart<T>, point: &CurvePoint<T>) -> Vector3<T> {
        let model = start.model;
        // The centre of mass follows a radius of `1/κ + o`. Rolling reduces the heart's speed but
        // not that of the centre of mass, so this ideal normal has no feedback loop.
        let speed =
            start.car.motion.speed / (T::one() + model.offset * point.curvature.norm()).sqrt();
        ideal_normal(&model.gravity, &start.car.pose, point, speed)
    }
}
