//! Judging a ride against duration-dependent acceleration limits, after ASTM F2291.
//!
//! The `checker` passes the forces through the `filter`, and `level_crossings` cuts them into
//! intervals beyond each level. Each interval is tested against the `envelope` or the `reversal`
//! rule, which makes a `check`. The `verdict` keeps the worst of those, and each `brief_peak` that
//! was too short to be judged.

mod brief_peak;
mod check;
mod checker;
mod envelope;
mod filter;
mod level_crossings;
mod reversal;
#[cfg(test)]
mod tests;
mod verdict;

pub use brief_peak::BriefPeak;
pub use check::{LimitCheck, LimitRule, MIN_ONSET_SECONDS};
pub use checker::LimitChecker;
pub use envelope::{AXES, AXIS_PAIRS, ForceDirection, MIN_JUDGED_SECONDS};
pub use verdict::{CarInTrain, MAX_EXCESSES, Verdict, VerdictCoverage};
