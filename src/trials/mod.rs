//! Riding one track many times, with something changed each time.
//!
//! Every such ride goes through `pool`, and every search for a value through `threshold`. Built on
//! those two are `sweep`, whose variables `vary` parses; the time-step study in `converge`;
//! `advice` on a bad ending; and the `dependence` of a verdict on assumed settings.

mod advice;
pub mod converge;
mod dependence;
mod pool;
pub mod sweep;
mod threshold;
mod vary;

pub use dependence::{coarse_step_overrides, ride_alternative_settings};
pub use pool::{ProgressCallback, TrialOutcome, TrialPool, TrialRunner};
pub use vary::SweepAxis;

use crate::ride::{Summary, TrialResults};

/// What more rides can add to the summary of one that has ended. It may take a few seconds.
pub fn run_follow_up_trials(summary: &Summary, progress: ProgressCallback) -> TrialResults {
    let mut trials = TrialPool::new(&summary.track, progress);
    TrialResults {
        alternatives: ride_alternative_settings(&mut trials, summary),
        advice: advice::find_advice(trials, summary),
    }
}
