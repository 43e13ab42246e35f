//! The laws of friction that solvers use.

use crate::audit::path::PathPoint;
use crate::solver::FrictionModel;

/// What a friction coefficient multiplies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FrictionLaw {
    Weight,
    /// The track's whole normal force on the car.
    Load,
    /// The load on a straight incline, `g·cos θ`.
    Incline,
    /// The speed, as when that is multiplied by 0.999 at every step. The coefficient is in 1/s.
    Speed,
}

impl FrictionLaw {
    /// The two laws of our own solver, which are preferred unless another fits far better.
    pub const BUILT_IN: [Self; 2] = [Self::Weight, Self::Load];
    pub const OTHERS: [Self; 2] = [Self::Incline, Self::Speed];
    pub const ALL: [Self; 4] = [Self::Weight, Self::Load, Self::Incline, Self::Speed];

    /// The law's name in JSON.
    #[cfg(feature = "cli")]
    pub fn name(self) -> &'static str {
        ["weight", "load", "incline", "speed"][self as usize]
    }

    /// The same law as a setting, if our solver has it.
    pub fn to_friction_model(self) -> Option<FrictionModel> {
        match self {
            Self::Weight => Some(FrictionModel::Weight),
            Self::Load => Some(FrictionModel::Load),
            Self::Incline | Self::Speed => None,
        }
    }

    /// The deceleration at a row, for each unit of the coefficient.
    pub fn deceleration_per_unit(self, point: &PathPoint, gravity: f64) -> f64 {
        match self {
            Self::Weight => gravity.abs(),
            Self::Load => point.normal_load(gravity).norm(),
            Self::Incline => gravity.abs() * point.tangent.xz().norm(),
            Self::Speed => point.speed,
        }
    }
}
