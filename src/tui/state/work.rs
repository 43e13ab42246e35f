//! Doing background work between keys, and reporting its results.
//!
//! Whatever is drawn as it grows, such as the ride itself, is computed here in short time slices.
//! Work with a single result is a `BackgroundJob`, which is only polled here.

use std::path::Path;
use std::time::{Duration, Instant};

use super::export::ExportOutcome;
use super::live::MAX_LIVE_KEY_DELAY;
use super::playhead::MoveOutcome;
use super::{App, CursorGoal, LoadReason, Playhead, StatusMessage, TerminalRequest};
use crate::ride::{RideHistory, RunSpec};
use crate::tick::End;
use crate::track::Overrides;

/// The longest that one piece of work runs before the keyboard is polled again.
pub(super) const TIME_SLICE: Duration = Duration::from_micros(700);

/// Calls `step` repeatedly for one time slice, or until it returns false.
pub(super) fn run_for_time_slice(mut step: impl FnMut() -> bool) {
    let deadline = Instant::now() + TIME_SLICE;
    while (0..16).all(|_| step()) && Instant::now() < deadline {}
}

impl App {
    pub fn is_busy(&self) -> bool {
        // In a growing trace, a goal may be waiting for rows, so it does not count as work.
        let is_growing = self.runs.first.history.is_growing();
        let has_active_goal = self
            .playhead
            .goal
            .is_some_and(|goal| !is_growing || matches!(goal, CursorGoal::Divergence));
        !self.runs.are_solved()
            || has_active_goal
            || self.live.is_busy()
            || self.loader.is_loading()
            || self.exporter.is_writing()
            || self.optimiser.is_some()
            || self.runs.first.has_pending_trials()
            || self.playhead.breakpoint_search.next_untested_index() < u64::MAX
            || self.runs.iter_runs().any(|run| run.has_approximate_bins())
    }

    /// Gives each piece of pending work one time slice.
    pub fn do_background_work(&mut self) {
        if let Some((load, outcome)) = self.loader.poll_result(TIME_SLICE) {
            self.finish_load(load, outcome);
        }
        match self.exporter.poll_result(TIME_SLICE) {
            Some(Ok((path, written))) => self.finish_export(&path, written),
            Some(Err(error)) => {
                self.exporter.quit_when_done = false;
                self.messages.show_error(error);
            }
            None => {}
        }

        self.poll_optimiser();
        self.advance_audit();
        let was_solved = self.runs.first.is_solved();
        for run in self.runs.iter_runs_mut() {
            run_for_time_slice(|| run.history.solve_next_tick());
            run_for_time_slice(|| run.refine_bins());
        }
        if !was_solved && self.runs.first.history.is_complete() {
            self.runs.first.refresh_summary();
            self.messages.show_verdict_change(&self.runs.first.summary.headline());
            if self.summary().end.is_some_and(End::is_fault) {
                self.messages.show_ending(&self.runs.first.summary);
            }
        }
        if self.runs.first.collect_trials(TIME_SLICE) {
            self.messages.refresh_ending(&self.runs.first.summary);
        }

        run_for_time_slice(|| self.playhead.breakpoint_search.test_next_tick());
        if let (Some(diff), Some(CursorGoal::Divergence)) =
            (&mut self.playhead.divergence_search, self.playhead.goal)
        {
            run_for_time_slice(|| diff.first_difference.is_none() && diff.compare_next_row());
        }
        self.move_cursor(|playhead, history| playhead.move_toward_goal(history));
        if !self.live.is_active() {
            // The search for breakpoints may outlast the solver.
            self.update_following();
        }
    }

    /// Works for as long as a key press may block. The rest continues in the background.
    pub(super) fn work_briefly_while(&mut self, is_unfinished: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        let max_wait = if self.live.is_active() { MAX_LIVE_KEY_DELAY } else { self.max_key_wait };
        while is_unfinished(self) && self.is_busy() && start.elapsed() < max_wait {
            self.do_background_work();
        }
    }

    /// Lets a ride that is nearly solved finish, before acting on the whole of it.
    pub fn wait_briefly_for_solver(&mut self) {
        self.work_briefly_while(|app| !app.runs.are_solved());
        self.runs.first.refresh_summary();
    }

    /// Pauses, and moves toward `goal`. A nearby goal is reached before this returns.
    pub fn go_to(&mut self, goal: CursorGoal) {
        self.playhead.playback.playing = false;
        if matches!(goal, CursorGoal::Index(u64::MAX)) && self.follow_from_here() {
            return;
        }
        self.live.stop_following();
        self.playhead.goal = Some(goal);
        self.move_cursor(|playhead, history| playhead.move_toward_goal(history));
        self.work_briefly_while(|app| app.playhead.goal.is_some());
    }

    /// Plays `seconds` of real time.
    pub fn advance_playback(&mut self, seconds: f64) {
        self.move_cursor(|playhead, history| playhead.advance_playback(history, seconds));
    }

    /// Applies a move of the cursor. Every move goes through here, so that the charts follow it and
    /// its outcome is reported.
    pub fn move_cursor(
        &mut self,
        change: impl FnOnce(&mut Playhead, &RideHistory) -> Option<MoveOutcome>,
    ) {
        let before = self.cursor_index();
        let outcome = change(&mut self.playhead, &self.runs.first.history);
        if self.cursor_index() != before {
            self.view_state.step.sub_steps_back = 0;
            self.show_solver_output();
        } else if outcome.is_none() {
            return;
        }
        let is_playing = self.playhead.playback.playing;
        self.view_state.viewport.keep_in_view(&self.runs, &self.playhead.cursor, is_playing);
        self.report_move_outcome(outcome.unwrap_or(MoveOutcome::Reached));
    }

    /// Shows what the solver printed at the cursor's tick, for as long as the cursor is there.
    pub(super) fn show_solver_output(&mut self) {
        let lines =
            self.cursor().trace().map(|trace| trace.messages.messages_at_row(self.cursor_index()));
        let mut lines = lines.unwrap_or_default();
        if let Some(first) = lines.first_mut() {
            first.insert_str(0, "print: ");
        }
        self.messages.solver_output = (!lines.is_empty()).then(|| StatusMessage::new(lines, false));
    }

    fn report_move_outcome(&mut self, outcome: MoveOutcome) {
        let tick = self.cursor().now.tick;
        let tolerance = self.playhead.tolerance;
        let by_tolerance =
            tolerance.map(|tolerance| format!(" by over {tolerance}")).unwrap_or_default();
        let has_bad_end = self.end_at_cursor().is_some_and(|end| end != End::FINISHED);
        let messages = &mut self.messages;
        match outcome {
            MoveOutcome::Reached | MoveOutcome::PastTheEnd if messages.latest.is_some() => {}
            MoveOutcome::Reached | MoveOutcome::PastTheEnd if has_bad_end => {
                self.runs.first.refresh_summary();
                messages.show_ending(&self.runs.first.summary);
            }
            MoveOutcome::Reached => {}
            MoveOutcome::PastTheEnd => {
                messages.show_info(format!("the ride ends before that, at tick {tick}"))
            }
            MoveOutcome::NeverReached(column, value) => {
                let name = column.name();
                messages
                    .show_error(format!("{name} never reaches {value}; End goes to the last tick"));
            }
            MoveOutcome::Breakpoint(breakpoint_index) => {
                let condition = &self.playhead.breakpoint_search.breakpoints[breakpoint_index];
                messages.show_info(format!(
                    "breakpoint {} at tick {tick}: {condition}",
                    breakpoint_index + 1
                ));
            }
            MoveOutcome::NoBreakpoint(true) => {
                messages.show_info("no breakpoint fires before the end")
            }
            MoveOutcome::NoBreakpoint(false) => {
                messages.show_info("no breakpoint fires back to the start")
            }
            MoveOutcome::TooManyHits => {
                messages
                    .show_error("the breakpoints fire too often to search further; narrow them");
            }
            MoveOutcome::Divergence(None) => {
                messages.show_info(format!("the runs never differ{by_tolerance}"))
            }
            MoveOutcome::Divergence(Some(difference)) => {
                let description = difference.describe(["this run", "the other"]);
                let hint = "; `:tolerance 1cm` ignores smaller differences";
                let hint = if tolerance.is_none() { hint } else { "" };
                messages.show_expanded([format!(
                    "the runs first differ here{by_tolerance}: {description}{hint}"
                )]);
            }
        }
    }

    fn finish_export(&mut self, path: &Path, written: ExportOutcome) {
        let name = path.display();
        match written {
            ExportOutcome::Ticks { first, last } => {
                self.messages.show_info(format!("wrote ticks {first} to {last} to {name}"));
            }
            ExportOutcome::Report => self.messages.show_info(format!("wrote the report {name}")),
            ExportOutcome::Track { zones, replaces_source: false } => {
                self.exporter.saved_zones = zones;
                self.messages.show_info(format!("saved the track and its settings as {name}"));
            }
            // The file now has all that the flags did, and a scale must not be applied twice.
            ExportOutcome::Track { replaces_source: true, .. } => {
                let flags = Overrides { units: self.track().flags.units, ..Overrides::default() };
                self.load_runs(
                    RunSpec { flags, ..self.current_spec() },
                    LoadReason::Change,
                    format!("saved {name}"),
                );
            }
        }
        if self.exporter.quit_when_done {
            self.terminal_request = Some(TerminalRequest::Quit);
        }
    }
}
