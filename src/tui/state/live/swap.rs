//! Replacing the run on the screen with a newly audited one, and reporting how a stream ended.

use super::ProgressCounts;
use super::audit::AuditedRun;
use super::follow::FollowState;
use crate::files::FileError;
use crate::ride::RunSpec;
use crate::tui::state::binned_overlay::BinnedOverlay;
use crate::tui::state::loader::RunLoader;
use crate::tui::state::{App, Camera, CursorGoal, ShownRun, StatusMessage, TerminalRequest};

impl App {
    /// Replaces the run on the screen. `is_final` means that the stream has ended and the run has
    /// all its rows.
    pub(super) fn show_audited_run(&mut self, audited: AuditedRun, is_final: bool) {
        let AuditedRun { opened, mut run, is_compared, change } = audited;
        let Some(source) = &mut self.live.source else { return };
        let is_new_stream = !std::mem::replace(&mut source.is_shown, true);
        let is_file = source.stream.is_file();
        // Rows may have come since the audit began, and the next update is to take them.
        source.counts_at_last_update = ProgressCounts::default();
        source.next_update = None;
        // A solver in a pipeline writes its standard error over the screen, most of all as it
        // builds and as it ends.
        if self.live.solver.is_none() && (is_new_stream || is_final) {
            self.terminal_request.get_or_insert(TerminalRequest::Repaint);
        }
        self.live.is_partly_audited = !is_final;
        let time = self.target_time();
        let is_at_an_end = self.cursor_index() == 0 || self.end_at_cursor().is_some();
        let is_cursor_parked_at_an_end = is_at_an_end && time == self.cursor().now.t;

        run.refresh_summary();
        let old = std::mem::replace(&mut self.runs.first, run);
        let old_start = std::mem::replace(&mut self.runs.opened.first, opened.first);
        self.runs.opened.spec = opened.spec;
        if let Ok(true) = is_compared {
            self.runs.second = opened.second.clone().map(ShownRun::new);
            self.runs.binned_overlay = opened.overlay.clone().map(BinnedOverlay::new);
            self.runs.opened.second = opened.second;
            self.runs.opened.overlay = opened.overlay;
            self.loader = RunLoader::watching_files_of(&self.runs.opened);
        }
        // The first few rows say little of the path's shape, so the projection is chosen again,
        // unless the user has changed it.
        if self.view_state.camera.projection == Camera::for_outline(&old.outline).projection {
            self.view_state.camera.projection =
                Camera::for_outline(&self.runs.first.outline).projection;
        }
        if !self.visible_panes().contains(&self.view_state.focus) {
            self.show_view(self.view_state.view);
        }
        self.playhead.move_to_run(&self.runs.first.history);

        if let Some(options) = self.live.pending_options.take() {
            self.live.opened_at = std::time::Instant::now();
            self.messages.latest = None;
            self.playhead.goal =
                options.start_position.map(|place| self.playhead.goal_for_place(place, false));
            self.live.follow = options.start_position.is_none().then(FollowState::from_start);
        } else if is_new_stream {
            let was_following = self.live.follow.as_ref().is_some_and(FollowState::is_on_newest);
            let should_follow = was_following || (is_file && is_cursor_parked_at_an_end);
            let mark = self.playhead.mark;
            self.playhead.restart(self.runs.opened.first.clone());
            self.playhead.mark = mark;
            self.playhead.goal = (!should_follow).then_some(CursorGoal::Time(time));
            self.live.follow = should_follow.then(FollowState::from_start);
            self.messages.stale_error = None;
            self.messages.latest.take_if(|message| message.is_error);
            self.keep_as_baseline(old, old_start);
        }
        self.move_cursor(|playhead, history| playhead.move_toward_goal(history));
        self.show_change_summary(change, is_final);
        self.update_following();
        self.show_solver_output();
        if let Err(error) = is_compared {
            self.messages.show_error(error);
        }
        if is_final {
            self.finish_stream();
        }
    }

    /// Finishes with a stream whose last rows are on the screen.
    fn finish_stream(&mut self) {
        let Some(source) = &mut self.live.source else { return };
        source.is_finished = true;
        if let Some(solver) = &mut self.live.solver {
            solver.shows_a_failure = source.stream.outcome().is_some_and(|end| end.is_failure());
        }
        if let Some(failure) = self.stream_failure_message(None) {
            self.messages.latest = Some(failure.into_expanded());
        } else if self.live.solver.as_ref().is_none_or(|solver| solver.change_summary.is_none()) {
            // The assumptions change from one audit to the next, so they are shown only at the end.
            match &mut self.messages.latest {
                Some(message) if message.is_expanded => {}
                Some(message) => message.assumptions = self.runs.assumptions(),
                None => self
                    .messages
                    .show_with_assumptions(self.runs.urgent_notices(), self.runs.assumptions()),
            }
        }
        if self.live.stream().is_some_and(|stream| stream.is_file()) {
            // A file that has stopped growing is watched like any other.
            self.runs.opened.spec.streamed_traces.clear();
            self.loader = RunLoader::watching_files_of(&self.runs.opened);
            self.live.source = None;
        }
    }

    /// Finishes with a stream that has ended, and has nothing that can be shown.
    pub(super) fn abandon_stream(&mut self, error: FileError) {
        let Some(source) = &mut self.live.source else { return };
        source.is_finished = true;
        let error = source.stream.outcome().and_then(|end| end.error.clone()).unwrap_or(error);
        self.runs.first.stop_growing();
        match &self.live.pending_options {
            Some(options) if self.live.solver.is_none() => {
                options.failure.get_or_init(|| error);
                self.terminal_request = Some(TerminalRequest::Quit);
                return;
            }
            _ => self.messages.stale_error = self.stream_failure_message(Some(error)),
        }
        // The waiting screen shows the solver's last lines itself.
        let failure =
            self.messages.stale_error.clone().filter(|_| !self.live.is_waiting_for_first_row());
        self.messages.latest = failure.map(StatusMessage::into_expanded);
        self.live.source.take_if(|source| source.stream.is_file());
    }

    /// Why a stream failed, if it did, with the last lines of a solver that was started here.
    fn stream_failure_message(&self, error: Option<FileError>) -> Option<StatusMessage> {
        let stream = self.live.stream()?;
        let outcome = stream.outcome()?;
        let error = error.or(outcome.error.clone());
        let cause = match outcome.failed_status() {
            Some(_) => format!("{} {outcome}; R runs it again", stream.feed.path.display()),
            None => error?.to_string(),
        };
        let last_lines = self.live.solver.iter().flat_map(|_| stream.feed.messages.latest());
        Some(StatusMessage::new([cause].into_iter().chain(last_lines), true))
    }

    /// Pins a changed `spec` to the rows so far, so that it can be loaded while its trace is
    /// growing.
    pub(in crate::tui::state) fn freeze_rows_for(&mut self, spec: &mut RunSpec) {
        if let Some(source) = &mut self.live.source {
            source.auditor.cancel();
        }
        let shown = self.runs.opened.first.trace().filter(|trace| trace.is_growing());
        if let Some(trace) = shown {
            spec.add_streamed_trace(trace.snapshot().into());
        }
    }

    /// Goes on following after a load, unless that opened something else.
    pub(in crate::tui::state) fn resume_after_load(&mut self, is_same_trace: bool) {
        if !is_same_trace {
            return self.live.stop();
        }
        let Some(source) = &mut self.live.source else { return };
        source.counts_at_last_update = ProgressCounts::default();
        if source.is_finished || !source.is_shown {
            self.live.is_partly_audited = false;
            self.runs.first.stop_growing();
        } else if let Some(follow) =
            self.live.follow.as_mut().filter(|follow| follow.is_on_newest())
        {
            self.playhead.goal = None;
            follow.placed_at = self.playhead.cursor_index();
        }
    }
}
