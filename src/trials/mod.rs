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

pub use dependence::{alternatives, quicker};
pub use pool::{Outcome, Progress, Rider, Trials};
pub use vary::Vary;

use crate::ride::{TrialResults, Summary};

/// What more rides can add to the summary of one that has ended. It may take a few seconds.
pub fn follow_up(summary: &Summary, progress: Progress) -> TrialResults {
    let mut trials = Trials::new(&summary.track, progress);
    TrialResults {
        alternatives: alternatives(&mut trials, summary),
        advice: advice::advice(trials, summary),
    }
}
