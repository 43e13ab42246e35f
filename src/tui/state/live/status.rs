//! What the header and the bottom line show of a solver.

use std::path::Path;

use super::{LiveSession, LiveSource};
use crate::live::StreamOutcome;

/// What the header says of the solver.
pub enum LiveStatus<'l> {
    /// No row of this run has been shown yet.
    Waiting(&'l Path),
    Running {
        is_held: bool,
    },
    /// The solver has ended, and its last rows are being audited.
    Auditing,
    /// A run has ended. If it gave no rows, it is not the run on the screen.
    Ended {
        run: &'l Path,
        outcome: &'l StreamOutcome,
        is_shown: bool,
    },
}

impl LiveSession {
    pub fn status(&self) -> Option<LiveStatus<'_>> {
        let LiveSource { stream, is_shown, is_finished, is_held, .. } = self.source.as_ref()?;
        let run = &stream.feed.path;
        Some(match stream.outcome() {
            Some(outcome) if *is_finished => {
                LiveStatus::Ended { run, outcome, is_shown: *is_shown }
            }
            _ if !is_shown => LiveStatus::Waiting(run),
            Some(_) => LiveStatus::Auditing,
            None => LiveStatus::Running { is_held: *is_held },
        })
    }

    /// The keys that the bottom line offers for a solver.
    pub fn key_hints(&self) -> impl Iterator<Item = &'static str> {
        let can_follow = self.source.as_ref().is_some_and(LiveSource::is_feeding_shown_run)
            && !self.is_following();
        let hints = [self.solver.is_some().then_some("R rerun"), can_follow.then_some("G newest")];
        hints.into_iter().flatten()
    }
}
