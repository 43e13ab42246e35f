//! What an audit concludes, and each reason why it may be unable to call a trace clean.

use std::ops::RangeInclusive;

use super::axes::TraceAxes;
use super::cars::CarColumn;
use crate::stats::quantile;

/// What an audit concludes about a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AuditVerdict {
    /// One model (a method, gravity, friction, drag and any steady drives) reproduces every step,
    /// to within the rows' rounding and that method's own error.
    Clean,
    /// There is evidence of a bug.
    Findings,
    /// There is no evidence of a bug, but no model was shown to reproduce every step.
    Unexplained,
}

impl AuditVerdict {
    /// The verdict's name in JSON: `clean`, `findings` or `unexplained`.
    pub fn name(self) -> &'static str {
        ["clean", "findings", "unexplained"][self as usize]
    }
}

/// A reason why a trace without findings is not proved clean.
#[derive(Clone, Debug, PartialEq)]
pub enum UnexplainedReason {
    /// Only the first of several cars was followed.
    SeveralCars(CarColumn),
    /// The rows have no speed. A column of this name may hold it.
    NoSpeed { candidate: Option<String> },
    /// The car coasts on too few rows for any forces to be fitted.
    TooFewRows,
    /// The forces do not act at the printed position, as in a train or with an offset.
    NotAPointMass,
    /// Gravity pulls toward the positive end of an axis, and the user did not say that the axis
    /// points down.
    GravityAlongAxis(TraceAxes),
    /// The slope changes too little to tell gravity from friction or a drive.
    ConstantSlope,
    /// Gravity could not be fitted to within 1%.
    UncertainGravity,
    /// The fitted friction or drag adds this many m/s², too few to be sure of a bug.
    NegativeResistance(f64),
    /// Every step is too long by this fraction, which is too small to be sure of a bug.
    PaceBias(f64),
    /// The first steps that the model does not reproduce, and how many such intervals there are.
    Mismatch { first: ModelMismatch, count: u64 },
    /// The rows follow our sphere and the track, but neither drift law.
    NoDriftLaw,
}

/// Consecutive steps whose residuals add up to more than rounding and the method's error allow.
#[derive(Clone, Debug, PartialEq)]
pub struct ModelMismatch {
    pub rows: RangeInclusive<u64>,
    pub ticks: RangeInclusive<u64>,
    pub quantity: MismatchQuantity,
    /// The largest error: in m/s² for the speed, and in metres a step for the distance.
    pub size: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MismatchQuantity {
    Speed,
    Distance,
}

/// The smallest errors that the audit would have caught, on nine steps in ten.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct AuditSensitivity {
    /// The error in a step's length, as a fraction of it.
    pub distance: f64,
    /// The error in a step's acceleration, m/s².
    pub force: f64,
}

impl AuditSensitivity {
    /// Summarises the tolerances of a sample of steps.
    pub(super) fn from_step_tolerances(steps: &[Self]) -> Self {
        Self {
            distance: quantile(steps.iter().map(|step| step.distance), 0.9),
            force: quantile(steps.iter().map(|step| step.force), 0.9),
        }
    }
}
