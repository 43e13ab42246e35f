//! The runs that are shown: the first, and any second run or recording that is laid over it.

use std::sync::Arc;

use super::ShownRun;
use super::binned_overlay::BinnedOverlay;
use crate::ride::{OpenRuns, RunCursor, RunNotice};
use crate::text::escape_control_chars;
use crate::tick::Row;
use crate::track::{Track, TrackNotice};
use crate::words::Audience;

pub struct ShownRuns {
    /// The spec that was opened, and the starting cursor of each run.
    pub opened: OpenRuns,
    pub first: ShownRun,
    pub second: Option<ShownRun>,
    /// The recording that is laid over the charts.
    pub binned_overlay: Option<BinnedOverlay>,
}

impl ShownRuns {
    pub fn new(opened: OpenRuns) -> Self {
        Self {
            first: ShownRun::new(opened.first.clone()),
            second: opened.second.clone().map(ShownRun::new),
            binned_overlay: opened.overlay.clone().map(BinnedOverlay::new),
            opened,
        }
    }

    /// Replaces the runs. Returns the old first run, unless it is unchanged and so is kept.
    pub fn replace_runs(&mut self, opened: OpenRuns) -> Option<ShownRun> {
        let old = std::mem::replace(self, Self::new(opened));
        if !is_same_run(&old.opened.first, &self.opened.first) {
            return Some(old.first);
        }
        self.first = old.first;
        None
    }

    pub fn track(&self) -> &Arc<Track> {
        self.first.history.track()
    }

    pub fn iter_runs(&self) -> impl Iterator<Item = &ShownRun> {
        [&self.first].into_iter().chain(&self.second)
    }

    pub fn iter_runs_mut(&mut self) -> impl Iterator<Item = &mut ShownRun> {
        [&mut self.first].into_iter().chain(&mut self.second)
    }

    pub fn are_solved(&self) -> bool {
        self.iter_runs().all(ShownRun::is_solved)
    }

    /// The second run at a time, or at its own end.
    pub fn second_cursor_at(&self, seconds: f64) -> Option<RunCursor> {
        let history = &self.second.as_ref()?.history;
        Some(history.cursor_at(history.index_at_time(seconds)))
    }

    /// The second run's row at a time, or else the recording's, if that covers the time.
    pub fn comparison_row_at(&self, seconds: f64) -> Option<Row> {
        match &self.opened.overlay {
            Some(overlay) => overlay.sample_at_time(seconds).map(|sample| sample.row),
            None => self.second_cursor_at(seconds).map(|cursor| cursor.current_row()),
        }
    }

    /// What was assumed about the track, and about any trace.
    pub fn assumptions(&self) -> Vec<String> {
        let notices =
            self.opened.first.notices().into_iter().filter(|notice| !is_urgent_notice(notice));
        let second_run_notices = self.comparison_notices().filter(|_| self.second.is_some());
        notices
            .map(|notice| notice.to_string())
            .chain(second_run_notices)
            .map(|text| escape_control_chars(&text).into())
            .collect()
    }

    /// The notices to show at once: why there is no verdict, and how a recording was aligned.
    pub fn urgent_notices(&self) -> Vec<String> {
        let notices = self.opened.first.notices().into_iter().filter(is_urgent_notice);
        let recording_notices = self.comparison_notices().filter(|_| self.binned_overlay.is_some());
        notices
            .map(|notice| notice.to_string())
            .chain(recording_notices)
            .map(|text| escape_control_chars(&text).into())
            .collect()
    }

    fn comparison_notices(&self) -> impl Iterator<Item = String> {
        self.opened.comparison_notices(Audience::Terminal).into_iter()
    }

    pub fn all_notices(&self) -> Vec<String> {
        [self.urgent_notices(), self.assumptions()].concat()
    }
}

fn is_urgent_notice(notice: &RunNotice) -> bool {
    matches!(notice, RunNotice::Track(TrackNotice::Unmodelled(_)))
}

/// Whether two starting cursors would give the same rows.
fn is_same_run(a: &RunCursor, b: &RunCursor) -> bool {
    let trace = |run: &RunCursor| run.trace().map(Arc::as_ptr);
    Arc::ptr_eq(&a.track, &b.track) && trace(a) == trace(b) && Arc::ptr_eq(&a.plots, &b.plots)
}
