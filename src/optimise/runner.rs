//! Running the search's rides as trials, counting them, and reporting progress.

use std::ops::Range;

use crate::ride::Ride;
use crate::track::Track;
use crate::trials::{TrialPool, TrialRunner};

/// Progress callback, called on the search's own thread. Returns false to cancel.
pub type OptimiseCallback<'a> = &'a mut dyn FnMut(OptimiseUpdate) -> bool;

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub enum OptimiseUpdate<'a> {
    /// An estimate of the fraction done, which never falls.
    Progress(f64),
    /// A track that is better than any before it.
    Improved(&'a Track),
}

/// The observer has cancelled the search.
#[derive(Debug)]
pub struct Cancelled;

pub struct RideRunner<'a> {
    track: &'a Track,
    observer: OptimiseCallback<'a>,
    /// The range of overall progress that the current step has yet to cover.
    pub progress_range: Range<f64>,
    pub ride_count: usize,
    pub is_cancelled: bool,
}

impl<'a> RideRunner<'a> {
    pub fn new<'o: 'a>(track: &'a Track, observer: OptimiseCallback<'o>) -> Self {
        Self { track, observer, progress_range: 0.0..0.0, ride_count: 0, is_cancelled: false }
    }

    pub fn notify_observer(&mut self, update: OptimiseUpdate) -> Result<(), Cancelled> {
        self.is_cancelled = self.is_cancelled || !(self.observer)(update);
        if self.is_cancelled { Err(Cancelled) } else { Ok(()) }
    }

    /// Lets the observer cancel work that takes no rides.
    pub fn check_cancelled(&mut self) -> Result<(), Cancelled> {
        self.notify_observer(OptimiseUpdate::Progress(self.progress_range.start))
    }

    /// Runs jobs of one ride each on every core. They use up the rest of `progress_range`.
    pub fn run_all<Job: Sync, Output: Send>(
        &mut self,
        jobs: &[Job],
        run: impl Fn(&Job, &TrialRunner) -> Option<Output> + Sync,
    ) -> Result<Vec<Output>, Cancelled> {
        self.check_cancelled()?;
        let track = self.track;
        let Range { start, end } = self.progress_range;
        let mut progress = |done: f64| {
            self.notify_observer(OptimiseUpdate::Progress(start + done * (end - start))).is_ok()
        };
        let results = TrialPool::new(track, &mut progress)
            .run_jobs_in_parallel(jobs, run)
            .ok_or(Cancelled)?;
        self.progress_range.start = end;
        self.ride_count += jobs.len();
        Ok(results)
    }

    pub fn run<Output: Send>(
        &mut self,
        run: impl Fn(&TrialRunner) -> Option<Output> + Sync,
    ) -> Result<Output, Cancelled> {
        self.run_all(&[()], |(), trial| run(trial))?.pop().ok_or(Cancelled)
    }

    /// A ride on `track`, with its own settings, at its end.
    pub fn ride_to_end(&mut self, track: Track) -> Result<Ride, Cancelled> {
        self.run(|trial| trial.ride_to_end(track.clone()))
    }
}
