//! `instant`: the ideal normal itself, at once.

use super::rule::{BankRule, RollRateSource};
use crate::curve::CurvePoint;
use crate::solver::{Float, Pose, SubStepStart};

pub struct InstantBank;

impl<T: Float> BankRule<T> for InstantBank {
    fn target_pose(
        &self,
        start: &SubStepStart<T>,
        _: &RollRateSource<T>,
        point: &CurvePoint<T>,
    ) -> Pose<T> {
        // Rolling reduces the heart's speed, on which this normal depends. That is a feedback loop.
        Pose::new(point, self.ideal_normal_at(start, point))
    }

    /// The ideal normal flips wherever the felt force passes through zero.
    fn is_smooth(&self) -> bool {
        false
    }
}
