//! `authored`: the bank that the track's designer gave it.

use super::rule::{BankRule, RollRateSource};
use crate::curve::{Curve, CurvePoint};
use crate::solver::float::{from_f64_vector, to_f64_vector};
use crate::solver::{Float, Pose, SubStepStart};

pub struct AuthoredBank;

impl<T: Float> BankRule<T> for AuthoredBank {
    fn target_pose(
        &self,
        start: &SubStepStart<T>,
        _: &RollRateSource<T>,
        point: &CurvePoint<T>,
    ) -> Pose<T> {
        authored_pose(start.curve, point)
    }

    fn roll_rate_source(&self, _: &SubStepStart<T>) -> RollRateSource<T> {
        RollRateSource::WithTrack
    }
}

pub fn authored_pose<T: Float>(curve: &Curve, point: &CurvePoint<T>) -> Pose<T> {
    let (up, [twist, twist_rate]) =
        curve.authored_bank(&point.location, &to_f64_vector(&point.tangent));
    Pose {
        twist: T::of(twist),
        twist_rate: T::of(twist_rate),
        ..Pose::new(point, from_f64_vector(&up))
    }
}
