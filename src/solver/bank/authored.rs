//! `authored`: the bank that the track's designer gave it.

use super::rule::{Roll, Rule};
use crate::curve::{Curve, CurvePoint};
use crate::solver::float::{narrow, wide};
use crate::solver::{Float, Pose, Start};

pub struct Authored;

impl<T: Float> Rule<T> for Authored {
    fn pose(&self, start: &Start<T>, _: &Roll<T>, at: &CurvePoint<T>) -> Pose<T> {
        authored_pose(start.curve, at)
    }

    fn roll(&self, _: &Start<T>) -> Roll<T> {
        Roll::WithTrack
    }
}

pub fn authored_pose<T: Float>(curve: &Curve, at: &CurvePoint<T>) -> Pose<T> {
    let (up, [twist, twist_rate]) = curve.authored_bank(&at.place, &wide(&at.tangent));
    Pose { twist: T::of(twist), twist_rate: T::of(twist_rate), ..Pose::new(at, narrow(&up)) }
}
