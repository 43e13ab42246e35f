//! Changing the runs that are shown, while keeping the user's place in them.

use std::path::PathBuf;

use super::loader::{LoadRequest, RunLoader};
use super::{App, Camera, CursorGoal, LoadReason, ShownRun, StatusMessage};
use crate::files::{FileError, FileStamp};
use crate::ride::{OpenRuns, RunSpec};
use crate::track::{Overrides, Track};

impl App {
    /// The spec of the runs that are showing, or of those being loaded.
    pub fn current_spec(&self) -> RunSpec {
        self.loader.pending_spec().unwrap_or(&self.runs.opened.spec).clone()
    }

    /// Opens another track with its own settings.
    pub fn open_track(&mut self, path: PathBuf) {
        let RunSpec { flags, plots, .. } = self.current_spec();
        let kept_flags = Overrides { units: flags.units, ..Overrides::default() };
        let mut dropped = Overrides { units: None, ..flags.clone() }.format_each_flag(false);
        dropped.extend(flags.zones.iter().map(|edit| format!("`:zone {edit}`")));
        let breakpoints = &self.playhead.breakpoint_search.breakpoints;
        dropped.extend(breakpoints.iter().map(|breakpoint| format!("`:break {breakpoint}`")));
        let success_message = match dropped.join(" ") {
            empty if empty.is_empty() => empty,
            dropped => format!("opened with its own settings, without {dropped}"),
        };
        self.load_runs(
            RunSpec { plots, ..RunSpec::new(path, kept_flags) },
            LoadReason::Open,
            success_message,
        );
    }

    /// Reloads if any file has changed, and returns whether one had.
    pub fn reload_changed_files(&mut self) -> bool {
        if self.loader.is_loading() {
            return false;
        }
        let mut changed: Vec<PathBuf> = self.loader.changed_files();
        let has_changed = !changed.is_empty();
        let shown = self.runs.opened.first.trace().cloned();
        if let Some(trace) = shown.filter(|trace| changed.contains(&trace.path)) {
            let [old_size, new_size] = [trace.stamp, FileStamp::from_path(&trace.path)]
                .map(|stamp| stamp.map(FileStamp::size));
            if new_size > old_size && !self.live.is_active() {
                self.follow_file(&trace.path);
            }
            if self.live.is_active() {
                changed.retain(|path| *path != trace.path);
            }
        }
        let names: Vec<String> = changed.iter().map(|path| path.display().to_string()).collect();
        if !names.is_empty() {
            self.load_runs(
                self.current_spec(),
                LoadReason::Reload,
                format!("reloaded {}", names.join(" and ")),
            );
        }
        has_changed
    }

    /// Starts loading the runs of `spec`, and shows `success_message` when that is done.
    pub fn load_runs(&mut self, mut spec: RunSpec, reason: LoadReason, success_message: String) {
        let shown = &self.runs.opened.spec;
        let changes_the_ride = spec.flags != shown.flags || spec.trace != shown.trace;
        if reason == LoadReason::Open {
            self.optimiser = None;
        } else if changes_the_ride && (spec.optimised.is_some() || self.optimiser.is_some()) {
            return self.messages.show_error(
                "an optimised track keeps its settings; `:save` it and open that, or go back to \
                 the original with `:optimise off`",
            );
        }
        self.stop_following_if_user_moved();
        self.freeze_rows_for(&mut spec);
        if let Err(error) = self
            .loader
            .start_load(LoadRequest { spec, reason, success_message }, self.runs.opened.clone())
        {
            self.messages.show_error(error);
        }
        self.work_briefly_while(|app| app.loader.is_loading() || app.playhead.goal.is_some());
    }

    pub(super) fn finish_load(&mut self, load: LoadRequest, outcome: Result<OpenRuns, FileError>) {
        match outcome {
            Ok(opened) => self.install_loaded_runs(opened, load),
            Err(error) if load.reason == LoadReason::Reload => {
                self.messages.stale_error = Some(StatusMessage::new([error.to_string()], true));
                self.messages.show_error(error);
            }
            Err(error) => self.messages.show_error(error),
        }
    }

    fn install_loaded_runs(
        &mut self,
        opened: OpenRuns,
        LoadRequest { reason, success_message, .. }: LoadRequest,
    ) {
        let time = self.target_time();
        let mut text = Vec::from_iter((!success_message.is_empty()).then_some(success_message));
        if reason == LoadReason::Reload {
            text.extend(reload_warnings(self.track(), &opened.first.track));
        }
        let already_shown =
            if reason == LoadReason::Open { Vec::new() } else { self.runs.all_notices() };

        self.loader = RunLoader::watching_files_of(&opened);
        self.playhead.divergence_search = None;
        let is_same_trace = opened.spec.trace == self.runs.opened.spec.trace;
        let replaced = self.runs.replace_runs(opened);
        let is_new = |notice: &String| !already_shown.contains(notice);
        text.extend(self.runs.urgent_notices().into_iter().filter(is_new));
        self.messages.stale_error = None;
        self.messages.show_with_assumptions(
            text,
            self.runs.assumptions().into_iter().filter(is_new).collect(),
        );
        if !self.visible_panes().contains(&self.view_state.focus) {
            self.show_view(self.view_state.view);
        }
        if let Some(old) = replaced {
            self.carry_over_cursor(&old, reason, time);
        }
        self.resume_after_load(is_same_trace);
        self.show_solver_output();
    }

    /// The time of the cursor, or of its goal if it has one.
    pub(super) fn target_time(&self) -> f64 {
        let now = self.cursor().now.t;
        let first = &self.runs.opened.first;
        match (self.loader.time_before_reload, self.playhead.goal) {
            (Some(earlier), _) if earlier > now && self.end_at_cursor().is_some() => earlier,
            (_, Some(CursorGoal::Time(seconds))) => seconds,
            (_, Some(CursorGoal::Index(index))) => first.now.t + index as f64 * first.dt,
            _ => now,
        }
    }

    /// Takes the cursor and the mark from the `old` run to the same times in the new one.
    fn carry_over_cursor(&mut self, old: &ShownRun, reason: LoadReason, time: f64) {
        let mark_time = self.playhead.mark.map(|mark| old.history.cursor_at(mark).now.t);
        if reason == LoadReason::Open {
            self.playhead.breakpoint_search.breakpoints.clear();
        }
        let start = &self.runs.opened.first;
        self.playhead.restart(start.clone());
        self.view_state.events.selected = 0;
        if reason == LoadReason::Open {
            self.messages.verdict_before = None;
            self.view_state.camera = Camera::for_outline(&self.runs.first.outline);
            self.view_state.viewport.reset();
        } else {
            if old.is_solved() && reason != LoadReason::Optimise {
                self.messages.verdict_before = Some(old.summary.headline());
            }
            self.playhead.mark = mark_time.map(|t| start.index_at_time(t));
            self.playhead.goal = Some(CursorGoal::Index(start.index_at_time(time)));
            self.loader.time_before_reload = (reason == LoadReason::Reload).then_some(time);
        }
    }
}

/// Warnings of what could keep an edit to a track's file from having its intended effect.
fn reload_warnings(old: &Track, new: &Track) -> Vec<String> {
    let overridden = new.overridden_settings().map(|(name, file_value, flag_value)| {
        format!(
            "{name} {flag_value} overrides the file's {file_value}; `:set {name} default` uses that"
        )
    });
    let mut warnings: Vec<String> = overridden.collect();
    let [old_length, new_length] = [old, new].map(Track::length);
    if !new.zones().is_empty() && (new_length - old_length).abs() > 1.0 {
        warnings.push(format!(
            "the track is {new_length:.0} m long, and was {old_length:.0}; its zones stay at the \
             same distances, so check them with `:zone`"
        ));
    }
    warnings
}
