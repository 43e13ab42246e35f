//! One ride being solved and shown, with the data that is cached for drawing it.

use std::cell::{Ref, RefCell};
use std::time::Duration;

use super::BackgroundJob;
use crate::ride::{
    AxisWindow, ChartBins, RideHistory, RunCursor, Summary, TrackOutline, TrialResults,
};
use crate::trials::run_follow_up_trials;

/// A view has charts of at most this many different widths.
const MAX_CACHED_BINS: usize = 3;

pub struct ShownRun {
    pub history: RideHistory,
    /// The summary as of the last [`Self::refresh_summary`] or [`Self::grow_to`].
    pub summary: Summary,
    pub outline: TrackOutline,
    bin_cache: RefCell<Vec<ChartBins>>,
    /// The job that runs the trial rides, which start once the ride has ended.
    trials: Option<BackgroundJob<TrialResults>>,
}

impl ShownRun {
    pub fn new(start: RunCursor) -> Self {
        let outline = TrackOutline::from_curve(&start.track.curve);
        let history = RideHistory::new(start);
        Self {
            summary: history.summary(),
            history,
            outline,
            bin_cache: RefCell::default(),
            trials: None,
        }
    }

    pub fn is_solved(&self) -> bool {
        self.history.end().is_some()
    }

    /// The count of a trace's rows.
    pub fn trace_row_count(&self) -> u64 {
        self.history.latest_cursor().trace().map_or(0, |trace| trace.row_count())
    }

    /// Extends a growing trace to this many `rows`.
    pub fn grow_to(&mut self, rows: u64) {
        self.history.latest_cursor().trace().inspect(|trace| trace.grow_to(rows));
        self.history.resume_grown_trace();
        self.summary = self.history.summary();
    }

    pub fn stop_growing(&self) {
        self.history.latest_cursor().trace().inspect(|trace| trace.stop_growing());
    }

    /// Brings the summary up to date, and once the ride has ended, starts its trial rides.
    pub fn refresh_summary(&mut self) {
        let is_current = self.summary.last.index == self.history.last_index();
        if is_current && self.summary.end == self.history.end() {
            return;
        }
        self.summary = self.history.summary();
        if self.history.is_complete() {
            let summary = self.summary.clone();
            self.trials = BackgroundJob::spawn("trial rides", move |progress| {
                run_follow_up_trials(&summary, &mut |fraction| progress.report(fraction))
            })
            .ok();
        }
    }

    pub fn has_pending_trials(&self) -> bool {
        self.trials.is_some()
    }

    /// Waits up to `wait` for the trial rides, and returns whether their results were added to the
    /// summary.
    pub fn collect_trials(&mut self, wait: Duration) -> bool {
        let Some(results) = self.trials.as_ref().and_then(|job| job.poll_result(wait)) else {
            return false;
        };
        self.trials = None;
        self.summary.add_trial_results(results);
        true
    }

    /// The ride within `window`, in `bin_count` columns.
    pub fn bins(&self, window: AxisWindow, bin_count: usize) -> Ref<'_, ChartBins> {
        let mut cache = self.bin_cache.borrow_mut();
        cache.retain(|binned| binned.window == window && binned.is_up_to_date(&self.history));
        let index =
            cache.iter().position(|binned| binned.bins.len() == bin_count).unwrap_or_else(|| {
                if cache.len() == MAX_CACHED_BINS {
                    cache.remove(0);
                }
                cache.push(ChartBins::new(&self.history, window, bin_count));
                cache.len() - 1
            });
        drop(cache);
        Ref::map(self.bin_cache.borrow(), |cache| &cache[index])
    }

    pub fn has_approximate_bins(&self) -> bool {
        self.bin_cache.borrow().iter().any(|binned| !binned.is_exact())
    }

    /// Replays one more tick of the approximate bins, and returns whether any are left.
    pub fn refine_bins(&mut self) -> bool {
        self.bin_cache.get_mut().iter_mut().any(ChartBins::replay_next_tick)
    }
}
