//! The published limits: how much force a rider may feel, in each direction, for how long.

use crate::curve::Vec3;
use crate::track::Restraint;

/// A force that is held for less than this (s) is not judged.
pub const MIN_JUDGED_SECONDS: f64 = 0.2;

pub const AXES: [&str; 3] = ["vertical", "lateral", "longitudinal"];

/// The pairs of axes that are judged together.
pub const AXIS_PAIRS: [[usize; 2]; 3] = [[0, 1], [0, 2], [1, 2]];
/// An axis that uses less than this fraction of its limit adds under 1% to a pair's combined
/// fraction, and is not named in messages.
pub const MIN_SIGNIFICANT_FRACTION: f64 = 0.14;

/// The positive or the negative direction of one axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ForceDirection {
    /// An index into [`AXES`].
    pub axis: usize,
    pub negative: bool,
}

impl ForceDirection {
    pub fn all() -> [Self; 6] {
        std::array::from_fn(|index| Self { axis: index / 2, negative: index % 2 == 1 })
    }

    pub fn sign(self) -> f64 {
        if self.negative { -1.0 } else { 1.0 }
    }

    /// The most g that may be held for `seconds`, as a positive number.
    pub fn limit_for_duration(self, restraint: Restraint, seconds: f64) -> f64 {
        let corners: &[(f64, f64)] = match (self.axis, self.negative) {
            (0, false) => {
                &[(1.0, 6.0), (2.0, 4.0), (4.0, 4.0), (5.0, 3.0), (11.8, 3.0), (12.0, 2.0)]
            }
            (0, true) => &[(0.2, 2.0), (0.5, 1.5), (4.0, 1.5), (7.0, 1.1)],
            (1, _) => &[(1.0, 3.0), (2.0, 2.0)],
            (_, false) => {
                &[(1.0, 6.0), (2.0, 4.0), (4.0, 4.0), (5.0, 3.0), (11.8, 3.0), (12.0, 2.5)]
            }
            (_, true) if restraint == Restraint::OverShoulder => &[(0.2, 2.0)],
            (_, true) => &[(0.2, 2.0), (0.5, 1.5)],
        };
        interpolate_limit(corners, seconds)
    }
}

/// The upward limit for a while after long airtime.
pub fn limit_after_airtime(seconds: f64) -> f64 {
    interpolate_limit(&[(1.0, 5.0), (2.0, 2.6), (2.5, 2.0)], seconds)
}

/// Linear between `corners` of (seconds, g), and constant beyond them.
fn interpolate_limit(corners: &[(f64, f64)], seconds: f64) -> f64 {
    match corners.iter().position(|&(time, _)| time > seconds) {
        Some(0) => corners[0].1,
        Some(next) => {
            let (t0, g0) = corners[next - 1];
            let (t1, g1) = corners[next];
            g0 + (g1 - g0) * (seconds - t0) / (t1 - t0)
        }
        None => corners[corners.len() - 1].1,
    }
}

/// The limits for the shortest judged duration, which bound the forces on each pair of axes
/// together.
#[derive(Clone, Debug)]
pub struct LimitEllipses {
    /// The reciprocal of each direction's limit, 1/g, in the order of [`ForceDirection::all`].
    inverse_limits: [f64; 6],
}

impl LimitEllipses {
    pub fn new(restraint: Restraint) -> Self {
        Self {
            inverse_limits: ForceDirection::all()
                .map(|direction| 1.0 / direction.limit_for_duration(restraint, MIN_JUDGED_SECONDS)),
        }
    }

    /// Each axis's force as a fraction of its own limit.
    pub fn limit_fractions(&self, g: &Vec3) -> Vec3 {
        Vec3::from_fn(|axis, _| {
            g[axis].abs() * self.inverse_limits[2 * axis + usize::from(g[axis] < 0.0)]
        })
    }
}
