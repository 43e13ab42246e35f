//! Changing the runs that are shown, while keeping the user's place in them.

use std::path::PathBuf;

use super::loader::{Load, Loader};
use super::{App, Camera, Goal, Message, Reason, Run};
use crate::files::{FileError, FileStamp};
use crate::ride::{RunSpec, OpenRuns};
use crate::track::{Overrides, Track};

impl App {
    /// The spec of the runs that are showing, or of those being loaded.
    pub fn spec(&self) -> RunSpec {
        self.loader.spec().unwrap_or(&self.rides.runs.spec).clone()
    }

    /// Opens another track with its own settings.
    pub fn open(&mut self, path: PathBuf) {
        let RunSpec { flags, plots, .. } = self.spec();
        let kept = Overrides { units: flags.units, ..Overrides::default() };
        let mut dropped = Overrides { units: None, ..flags.clone() }.format_each_flag(false);
        dropped.extend(flags.zones.iter().map(|edit| format!("`:zone {edit}`")));
        let breakpoints = &self.playhead.breaks.breakpoints;
        dropped.extend(breakpoints.iter().map(|breakpoint| format!("`:break {breakpoint}`")));
        let news = match dropped.join(" ") {
            none if none.is_empty() => none,
            dropped => format!("opened with its own settings, without {dropped}"),
        };
        self.load(RunSpec { plots, ..RunSpec::new(path, kept) }, Reason::Open, news);
    }

    /// Reloads if any file has changed, and returns whether one had.
    pub fn watch_files(&mut self) -> bool {
        if self.loader.is_loading() {
            return false;
        }
        let mut changed: Vec<PathBuf> = self.loader.changed_files();
        let has_changed = !changed.is_empty();
        let shown = self.rides.runs.first.trace().cloned();
        if let Some(trace) = shown.filter(|trace| changed.contains(&trace.given)) {
            let [was, is] = [trace.stamp, FileStamp::from_path(&trace.given)].map(|at| at.map(FileStamp::size));
            if is > was && !self.live.is_active() {
                self.follow_file(&trace.given);
            }
            if self.live.is_active() {
                changed.retain(|path| *path != trace.given);
            }
        }
        let names: Vec<String> = changed.iter().map(|path| path.display().to_string()).collect();
        if !names.is_empty() {
            self.load(self.spec(), Reason::Reload, format!("reloaded {}", names.join(" and ")));
        }
        has_changed
    }

    /// Starts loading the runs of `spec`, and shows the message `news` when that is done.
    pub fn load(&mut self, mut spec: RunSpec, reason: Reason, news: String) {
        let shown = &self.rides.runs.spec;
        let changes_the_ride = spec.flags != shown.flags || spec.trace != shown.trace;
        if reason == Reason::Open {
            self.optimiser = None;
        } else if changes_the_ride && (spec.optimised.is_some() || self.optimiser.is_some()) {
            return self.messages.complain(
                "an optimised track keeps its settings; `:save` it and open that, or go back to \
                 the original with `:optimise off`",
            );
        }
        self.notice_user_move();
        self.freeze_rows_for(&mut spec);
        if let Err(why) = self.loader.start(Load { spec, reason, news }, self.rides.runs.clone()) {
            self.messages.complain(why);
        }
        self.work_briefly_while(|app| app.loader.is_loading() || app.playhead.goal.is_some());
    }

    pub(super) fn finish_load(&mut self, load: Load, outcome: Result<OpenRuns, FileError>) {
        match outcome {
            Ok(runs) => self.adopt(runs, load),
            Err(error) if load.reason == Reason::Reload => {
                self.messages.stale = Some(Message::new([error.to_string()], true));
                self.messages.complain(error);
            }
            Err(error) => self.messages.complain(error),
        }
    }

    fn adopt(&mut self, runs: OpenRuns, Load { reason, news, .. }: Load) {
        let time = self.wanted_time();
        let mut text = Vec::from_iter((!news.is_empty()).then_some(news));
        if reason == Reason::Reload {
            text.extend(cautions(self.track(), &runs.first.track));
        }
        let already_shown = if reason == Reason::Open { Vec::new() } else { self.rides.notices() };

        self.loader = Loader::watching(&runs);
        self.playhead.parting = None;
        let is_same_trace = runs.spec.trace == self.rides.runs.spec.trace;
        let replaced = self.rides.replace(runs);
        let is_new = |notice: &String| !already_shown.contains(notice);
        text.extend(self.rides.news().into_iter().filter(is_new));
        self.messages.stale = None;
        self.messages
            .tell_with(text, self.rides.assumptions().into_iter().filter(is_new).collect());
        if !self.panes().contains(&self.look.focus) {
            self.show(self.look.view);
        }
        if let Some(old) = replaced {
            self.carry_over(&old, reason, time);
        }
        self.resume_after_load(is_same_trace);
        self.show_printed();
    }

    /// The time of the cursor, or of its goal if it has one.
    pub(super) fn wanted_time(&self) -> f64 {
        let now = self.cursor().now.t;
        let first = &self.rides.runs.first;
        match (self.loader.wanted_time, self.playhead.goal) {
            (Some(earlier), _) if earlier > now && self.end_here().is_some() => earlier,
            (_, Some(Goal::Time(seconds))) => seconds,
            (_, Some(Goal::Index(index))) => first.now.t + index as f64 * first.dt,
            _ => now,
        }
    }

    /// Takes the cursor and the mark from the `old` run to the same times in the new one.
    fn carry_over(&mut self, old: &Run, reason: Reason, time: f64) {
        let mark_time = self.playhead.mark.map(|mark| old.history.cursor_at(mark).now.t);
        if reason == Reason::Open {
            self.playhead.breaks.breakpoints.clear();
        }
        let start = &self.rides.runs.first;
        self.playhead.restart(start.clone());
        self.look.events.chosen = 0;
        if reason == Reason::Open {
            self.messages.verdict_before = None;
            self.look.camera = Camera::for_outline(&self.rides.first.outline);
            self.look.viewport.reset();
        } else {
            if old.is_solved() && reason != Reason::Optimise {
                self.messages.verdict_before = Some(old.summary.headline());
            }
            self.playhead.mark = mark_time.map(|t| start.index_at_time(t));
            self.playhead.goal = Some(Goal::Index(start.index_at_time(time)));
            self.loader.wanted_time = (reason == Reason::Reload).then_some(time);
        }
    }
}

/// Warnings of what could keep an edit to a track's file from having its intended effect.
fn cautions(old: &Track, new: &Track) -> Vec<String> {
    let overridden = new.overridden_settings().map(|(name, own, given)| {
        format!("{name} {given} overrides the file's {own}; `:set {name} default` uses that")
    });
    let mut cautions: Vec<String> = overridden.collect();
    let [was, is] = [old, new].map(Track::length);
    if !new.zones().is_empty() && (is - was).abs() > 1.0 {
        cautions.push(format!(
            "the track is {is:.0} m long, and was {was:.0}; its zones keep their metres, so check \
             them with `:zone`"
        ));
    }
    cautions
}
