//! Riding one track many times, with something changed each time.
//!
//! Every such ride goes through `pool`, and every search for a value through `threshold`. Built on
//! those two are `sweep`, whose variables `sweep_axis` parses; the time-step study in
//! `converge`; `advice` on a bad ending; and the `dependence` of a verdict on assumed settings.

#[cfg(feature = "cli")]
mod advice;
#[cfg(feature = "cli")]
pub mod converge;
mod dependence;
mod pool;
#[cfg(feature = "cli")]
pub mod sweep;
#[cfg(feature = "cli")]
mod sweep_axis;
#[cfg(feature = "cli")]
mod threshold;

pub use dependence::{coarse_step_overrides, ride_alternative_settings};
pub use pool::{TrialPool, TrialRunner};

#[cfg(feature = "cli")]
use crate::ride::{Summary, TrialResults};

#[cfg(feature = "cli")]
pub use {
    pool::{ProgressCallback, TrialOutcome},
    sweep_axis::SweepAxis,
};

/// Runs the trial rides that add advice and alternative outcomes to the summary of a ride that has
/// ended. They may take a few seconds.
#[cfg(feature = "cli")]
pub fn run_follow_up_trials(summary: &Summary, progress: ProgressCallback) -> TrialResults {
    let mut trials = TrialPool::new(&summary.track, progress);
    TrialResults {
        alternatives: ride_alternative_settings(&mut trials, summary),
        advice: advice::find_advice(trials, summary),
    }
}
