//! The user's solver command: running it again, and comparing each run with the previous one.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use super::LiveSource;
use crate::live::{FileWatcher, SolverRunTimes, TraceStream, Waker, WatchEvent};
use crate::ride::{ComparisonSpec, RowComparison, RunChange, RunCursor, Summary};
use crate::text::file_label;
use crate::trace::ColumnMap;
use crate::tui::state::{App, ShownRun};

pub struct SolverCommand {
    /// The shell command. It can come only from the command line, never from a file or the prompt.
    pub command: OsString,
    pub watcher: Option<FileWatcher>,
    run_count: u32,
    started_at: SystemTime,
    /// The start and the summary of the last good run before the one on the screen.
    baseline: Option<(RunCursor, Summary)>,
    /// Whether the run on the screen crashed, or printed a bad row.
    pub(super) shows_a_failure: bool,
    /// The change summary that was last shown.
    pub(super) change_summary: Option<String>,
}

/// The display name of a run, used in place of a file name.
pub fn run_name(number: u32) -> PathBuf {
    format!("run {number}").into()
}

impl SolverCommand {
    pub(super) fn new(command: OsString, watched: &[PathBuf], waker: &Waker) -> io::Result<Self> {
        let watcher = (!watched.is_empty()).then(|| FileWatcher::start(watched, waker.clone()));
        Ok(Self {
            command,
            watcher: watcher.transpose()?,
            run_count: 0,
            started_at: SystemTime::now(),
            baseline: None,
            shows_a_failure: false,
            change_summary: None,
        })
    }

    pub(super) fn start(&mut self, columns: &ColumnMap, waker: Waker) -> io::Result<TraceStream> {
        self.run_count += 1;
        self.started_at = SystemTime::now();
        TraceStream::from_command(&self.command, &run_name(self.run_count), columns, waker)
    }

    /// Whether the run on the screen is the one that the next is to be compared with.
    fn shows_next_baseline(&self) -> bool {
        !self.shows_a_failure || self.baseline.is_none()
    }
}

impl App {
    /// Ends the solver, and starts it again. The run on the screen stays until a new row comes.
    pub fn rerun_solver(&mut self) {
        self.stop_following_if_user_moved();
        let Some(solver) = &mut self.live.solver else {
            return self.messages.show_error(
                "there is no solver to run; start with one, as in `heartline --exec 'cargo run \
                 -q'`",
            );
        };
        self.live.source = None;
        self.runs.first.stop_growing();
        self.messages.stale_error = None;
        self.messages.latest = None;
        match solver.start(&self.runs.opened.spec.columns, self.live.waker.clone()) {
            Ok(stream) => self.live.source = Some(LiveSource::new(stream)),
            Err(error) => self.messages.show_error(format!("cannot start the solver ({error})")),
        }
    }

    /// Runs the solver again if a watched file was saved. Returns whether the screen needs
    /// redrawing.
    pub(super) fn rerun_on_save(&mut self) -> bool {
        let Some(SolverCommand { watcher: Some(watcher), started_at, .. }) = &mut self.live.solver
        else {
            return false;
        };
        let stream = self.live.source.as_ref().map(|source| &source.stream);
        let times = SolverRunTimes {
            start: *started_at,
            first_row: stream.and_then(|stream| stream.feed.first_row_time()),
            end: stream.map_or(Some(*started_at), |stream| stream.outcome().map(|end| end.time)),
        };
        match watcher.poll(times) {
            Some(WatchEvent::Saved(_)) => self.rerun_solver(),
            Some(WatchEvent::Generated(path)) => self.messages.show_info(format!(
                "{} changes during every build, so it started no run; R starts one",
                file_label(&path)
            )),
            None => return false,
        }
        true
    }

    /// Whether the second run is one that the user chose, and not the solver's previous run.
    pub fn has_user_comparison(&self) -> bool {
        let spec = &self.runs.opened.spec;
        let is_streamed =
            |file: &PathBuf| spec.streamed_traces.iter().any(|trace| trace.path == *file);
        spec.compare.as_ref().is_some_and(|compare| !compare.file.as_ref().is_some_and(is_streamed))
    }

    /// The start of the run that the stream being read is to be compared with.
    pub(super) fn baseline_for_audit(&self) -> Option<RunCursor> {
        let solver = self.live.solver.as_ref().filter(|_| !self.live.is_waiting_for_first_row())?;
        match !self.live.source.as_ref()?.is_shown && solver.shows_next_baseline() {
            true => Some(self.runs.opened.first.clone()),
            false => solver.baseline.as_ref().map(|(start, _)| start.clone()),
        }
    }

    /// Makes the `old` run, which begins at `start`, the baseline for comparison, unless it failed.
    pub(super) fn keep_as_baseline(&mut self, mut old: ShownRun, start: RunCursor) {
        let has_user_comparison = self.has_user_comparison();
        let Some(solver) = &mut self.live.solver else { return };
        let is_baseline = solver.shows_next_baseline();
        solver.shows_a_failure = false;
        solver.change_summary = None;
        let Some(trace) = start.trace().map(Arc::clone).filter(|_| is_baseline) else { return };
        old.refresh_summary();
        solver.baseline = Some((start.clone(), old.summary.clone()));
        if !has_user_comparison {
            let opened = &mut self.runs.opened;
            let file = Some(trace.path.clone());
            opened.spec.compare = Some(ComparisonSpec { file, ..ComparisonSpec::default() });
            opened.spec.add_streamed_trace(trace);
            opened.second = Some(start);
            self.runs.second = Some(old);
        }
    }

    /// Shows a one-line summary of what changed since the baseline, if it differs from the last
    /// shown.
    pub(super) fn show_change_summary(&mut self, rows: Option<RowComparison>, is_complete: bool) {
        let Some(solver) = &mut self.live.solver else { return };
        let Some(((_, before), rows)) = solver.baseline.as_ref().zip(rows.as_ref()) else { return };
        let after = &self.runs.first.summary;
        let line = RunChange { before, after, rows, is_complete }.to_string();
        if solver.change_summary.as_ref() != Some(&line) {
            self.messages.show_info(&line);
            solver.change_summary = Some(line);
        }
    }
}
