//! `instant`: the ideal normal itself, at once.

use super::rule::{Roll, Rule};
use crate::curve::CurvePoint;
use crate::solver::{Float, Pose, Start};

pub struct Instant;

impl<T: Float> Rule<T> for Instant {
    fn pose(&self, start: &Start<T>, _: &Roll<T>, at: &CurvePoint<T>) -> Pose<T> {
        // Rolling reduces the heart's speed, on which this normal depends. That is a feedback loop.
        Pose::new(at, self.ideal(start, at))
    }

    /// The ideal normal flips wherever the felt force passes through zero.
    fn is_smooth(&self) -> bool {
        false
    }
}
