//! `instant`: the ideal normal itself, at once.

use super::rule::{Roll, Rule, ideal_normal};
use crate::curve::CurvePoint;
use crate::solver::{Float, Pose, Start};

pub struct Instant;

impl<T: Float> Rule<T> for Instant {
    fn pose(&self, start: &Start<T>, _: &Roll<T>, at: &CurvePoint<T>) -> Pose<T> {
        // Rolling uses up the heart's speed, on which this normal depends. So it feeds on itself.
        let car = start.car;
        let gravity = &start.model.gravity;
        Pose::new(at, ideal_normal(gravity, &car.pose, at, car.motion.heart_speed))
    }

    /// It flips wherever the felt force passes through zero.
    fn is_smooth(&self) -> bool {
        false
    }
}
