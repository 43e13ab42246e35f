//! Doing background work between keys, and reporting its results.
//!
//! Whatever is drawn as it grows, such as the ride itself, is computed here in short time slices.
//! Work with a single result is a `BackgroundJob`, which is only polled here.

use std::path::Path;
use std::time::{Duration, Instant};

use super::export::Written;
use super::live::LIVE_PATIENCE;
use super::playhead::Arrival;
use super::{App, Goal, Message, Playhead, Reason, Request};
use crate::ride::{RideHistory, RunSpec};
use crate::tick::End;
use crate::track::Overrides;

/// The longest that one piece of work runs before the keyboard is looked at again.
pub(super) const SLICE: Duration = Duration::from_micros(700);

/// Calls `more` for one time slice, or until it returns false.
pub(super) fn for_a_slice(mut more: impl FnMut() -> bool) {
    let until = Instant::now() + SLICE;
    while (0..16).all(|_| more()) && Instant::now() < until {}
}

impl App {
    pub fn is_busy(&self) -> bool {
        // A goal that lies among rows that have yet to be printed is no work until they come.
        let is_growing = self.rides.first.history.is_growing();
        !self.rides.are_solved()
            || self.playhead.goal.is_some_and(|goal| !is_growing || matches!(goal, Goal::Parting))
            || self.live.is_busy()
            || self.loader.is_loading()
            || self.exporter.is_writing()
            || self.optimiser.is_some()
            || self.rides.first.awaits_trials()
            || self.playhead.breaks.next_untested_index() < u64::MAX
            || self.rides.both().any(|run| run.has_rough_bins())
    }

    /// Gives each piece of work a slice.
    pub fn work(&mut self) {
        if let Some((load, outcome)) = self.loader.collect(SLICE) {
            self.finish_load(load, outcome);
        }
        match self.exporter.collect(SLICE) {
            Some(Ok((path, written))) => self.finish_export(&path, written),
            Some(Err(error)) => {
                self.exporter.then_quit = false;
                self.messages.complain(error);
            }
            None => {}
        }

        self.work_on_optimiser();
        self.work_on_audit();
        let was_solved = self.rides.first.is_solved();
        for run in self.rides.both_mut() {
            for_a_slice(|| run.history.solve_next_tick());
            for_a_slice(|| run.refine());
        }
        if !was_solved && self.rides.first.history.is_complete() {
            self.rides.first.refresh();
            self.messages.tell_change(&self.rides.first.summary.headline());
            if self.summary().end.is_some_and(End::is_fault) {
                self.messages.tell_ending(&self.rides.first.summary);
            }
        }
        if self.rides.first.collect_trials(SLICE) {
            self.messages.retell_ending(&self.rides.first.summary);
        }

        for_a_slice(|| self.playhead.breaks.test_next_tick());
        if let (Some(diff), Some(Goal::Parting)) = (&mut self.playhead.parting, self.playhead.goal)
        {
            for_a_slice(|| diff.first_difference.is_none() && diff.compare_next_row());
        }
        self.move_cursor(|playhead, history| playhead.pursue(history));
        if !self.live.is_active() {
            // The search for breakpoints may outlast the solver.
            self.follow();
        }
    }

    /// Works for as long as a key press may block. The rest continues in the background.
    pub(super) fn work_briefly_while(&mut self, is_unfinished: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        let max_wait = if self.live.is_active() { LIVE_PATIENCE } else { self.patience };
        while is_unfinished(self) && self.is_busy() && start.elapsed() < max_wait {
            self.work();
        }
    }

    /// Lets a ride that is nearly solved finish, before acting on the whole of it.
    pub fn catch_up(&mut self) {
        self.work_briefly_while(|app| !app.rides.are_solved());
        self.rides.first.refresh();
    }

    /// Pauses, and moves toward `goal`. A nearby goal is reached before this returns.
    pub fn go(&mut self, goal: Goal) {
        self.playhead.playback.playing = false;
        if matches!(goal, Goal::Index(u64::MAX)) && self.follow_from_here() {
            return;
        }
        self.live.stop_following();
        self.playhead.goal = Some(goal);
        self.move_cursor(|playhead, history| playhead.pursue(history));
        self.work_briefly_while(|app| app.playhead.goal.is_some());
    }

    /// Plays `seconds` of real time.
    pub fn play(&mut self, seconds: f64) {
        self.move_cursor(|playhead, history| playhead.play(history, seconds));
    }

    /// Applies a move of the cursor. Every move goes through here, so that the charts follow it and
    /// its outcome is reported.
    pub fn move_cursor(&mut self, change: impl FnOnce(&mut Playhead, &RideHistory) -> Option<Arrival>) {
        let before = self.index();
        let arrival = change(&mut self.playhead, &self.rides.first.history);
        if self.index() != before {
            self.look.step.parts_back = 0;
            self.show_printed();
        } else if arrival.is_none() {
            return;
        }
        let is_playing = self.playhead.playback.playing;
        self.look.viewport.keep_in_view(&self.rides, &self.playhead.cursor, is_playing);
        self.tell_arrival(arrival.unwrap_or(Arrival::There));
    }

    /// Shows what the solver printed at the cursor's tick, for as long as the cursor is there.
    pub(super) fn show_printed(&mut self) {
        let lines = self.cursor().trace().map(|trace| trace.messages.messages_at_row(self.index()));
        let mut lines = lines.unwrap_or_default();
        if let Some(first) = lines.first_mut() {
            first.insert_str(0, "print: ");
        }
        self.messages.printed = (!lines.is_empty()).then(|| Message::new(lines, false));
    }

    fn tell_arrival(&mut self, arrival: Arrival) {
        let tick = self.cursor().now.tick;
        let tolerance = self.playhead.tolerance;
        let by = tolerance.map(|tolerance| format!(" by over {tolerance}")).unwrap_or_default();
        let has_bad_end = self.end_here().is_some_and(|end| end != End::FINISHED);
        let messages = &mut self.messages;
        match arrival {
            Arrival::There | Arrival::PastTheEnd if messages.latest.is_some() => {}
            Arrival::There | Arrival::PastTheEnd if has_bad_end => {
                self.rides.first.refresh();
                messages.tell_ending(&self.rides.first.summary);
            }
            Arrival::There => {}
            Arrival::PastTheEnd => {
                messages.tell(format!("the ride ends before that, at tick {tick}"))
            }
            Arrival::NeverReached(column, value) => {
                let name = column.name();
                messages
                    .complain(format!("{name} never reaches {value}; End goes to the last tick"));
            }
            Arrival::Breakpoint(which) => {
                let condition = &self.playhead.breaks.breakpoints[which];
                messages.tell(format!("breakpoint {} at tick {tick}: {condition}", which + 1));
            }
            Arrival::NoBreakpoint(true) => messages.tell("no breakpoint fires before the end"),
            Arrival::NoBreakpoint(false) => messages.tell("no breakpoint fires back to the start"),
            Arrival::TooManyHits => {
                messages.complain("the breakpoints fire too often to search further; narrow them");
            }
            Arrival::Parting(None) => messages.tell(format!("the runs never part{by}")),
            Arrival::Parting(Some(first)) => {
                let how = first.describe(["this run", "the other"]);
                let hint = "; `:tolerance 1cm` passes over what is smaller";
                let hint = if tolerance.is_none() { hint } else { "" };
                messages.answer([format!("the runs first part here{by}: {how}{hint}")]);
            }
        }
    }

    fn finish_export(&mut self, path: &Path, written: Written) {
        let name = path.display();
        match written {
            Written::Ticks { first, last } => {
                self.messages.tell(format!("wrote ticks {first} to {last} to {name}"));
            }
            Written::Report => self.messages.tell(format!("wrote the report {name}")),
            Written::Track { zones, is_own: false } => {
                self.exporter.saved_zones = zones;
                self.messages.tell(format!("saved the track and its settings as {name}"));
            }
            // The file now has all that the flags did, and a scale must not be applied twice.
            Written::Track { is_own: true, .. } => {
                let flags = Overrides { units: self.track().flags.units, ..Overrides::default() };
                self.load(
                    RunSpec { flags, ..self.spec() },
                    Reason::Change,
                    format!("saved {name}"),
                );
            }
        }
        if self.exporter.then_quit {
            self.request = Some(Request::Quit);
        }
    }
}
