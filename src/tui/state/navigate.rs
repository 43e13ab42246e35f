//! Moving the cursor, also to places that have yet to be solved or found.

use super::App;
use crate::ride::Place;
use crate::ride::diff::Diff;
use crate::tick::{Column, End};

/// A target this few ticks ahead is stepped to, and not replayed from a checkpoint.
const NEARBY: u64 = 128;

#[derive(Clone, Copy, Debug)]
pub enum Goal {
    /// A place in the run. The greatest stands for the end, wherever that is.
    Index(u64),
    /// The first tick at which a column reaches a value.
    Reach(Column, f64),
    /// The next breakpoint forward, or if false, backward.
    Breakpoint(bool),
    /// Where the two runs first part.
    Parting,
}

impl App {
    /// Puts the cursor on the tick at `index`, or on the last one solved.
    pub fn seek(&mut self, index: u64) {
        let index = index.min(self.run.history.last_index());
        if index != self.index() {
            self.step.parts_back = 0;
        }
        if (self.index()..self.index() + NEARBY).contains(&index) {
            self.cursor.advance_to(index);
        } else {
            self.cursor = self.run.history.at(index);
        }
        self.keep_cursor_in_view();
        if let Some(end) =
            self.end_here().filter(|&end| end != End::FINISHED && self.message.is_none())
        {
            self.tell_end(end);
        }
    }

    /// How the ride ends, if the cursor is on its last tick.
    pub fn end_here(&self) -> Option<End> {
        self.run.history.end().filter(|_| self.index() == self.run.history.last_index())
    }

    pub(super) fn tell_end(&mut self, end: End) {
        self.run.refresh();
        let text = format!("{}: {}", end.name(), self.run.summary.ending());
        if end.is_fault() { self.complain(text) } else { self.tell(text) }
    }

    pub fn goal_for(&self, place: Place, from_cursor: bool) -> Goal {
        let (now, share) = (&self.cursor.now, f64::from(from_cursor));
        match place {
            Place::Tick(ticks) if self.cursor.trace().is_some() => {
                Goal::Reach(Column::Tick, share * now.tick as f64 + ticks)
            }
            Place::Tick(ticks) => Goal::Index((share * now.tick as f64 + ticks) as u64),
            Place::Seconds(seconds) => {
                Goal::Index(self.run.history.index_at_time(share * now.t + seconds))
            }
            Place::Metres(metres) => Goal::Reach(Column::S, share * now.place.s + metres),
        }
    }

    /// The index of a place, if the run has got there.
    pub fn index_of(&self, goal: Goal) -> Option<u64> {
        match goal {
            Goal::Index(index) => {
                Some(index).filter(|&index| index <= self.run.history.last_index())
            }
            Goal::Reach(column, value) => self.run.history.first_reaching(column, value),
            Goal::Breakpoint(_) | Goal::Parting => None,
        }
    }

    /// Pauses, and heads for `goal`. Near ones are reached before this returns.
    pub fn go(&mut self, goal: Goal) {
        (self.goal, self.playback.playing) = (Some(goal), false);
        self.pursue_goal();
        self.work_briefly_while(|app| app.goal.is_some());
    }

    /// Steps from where the cursor is bound, so that no key is lost while the solver catches up.
    pub fn step_by(&mut self, ticks: i64) {
        let from = match self.goal {
            Some(Goal::Index(index)) if index < u64::MAX => index,
            _ => self.index(),
        };
        self.go(Goal::Index(from.saturating_add_signed(ticks)));
    }

    pub fn go_to_event(&mut self, forward: bool) {
        self.catch_up();
        let (events, here) = (&self.run.summary.events, self.index());
        let next = if forward {
            events.iter().find(|event| event.at.index > here)
        } else {
            events.iter().rfind(|event| event.at.index < here)
        };
        match next.and_then(|next| events.iter().position(|event| event.at.index == next.at.index))
        {
            Some(index) => self.visit_event(index),
            None => self.tell(if forward {
                "there is no later event"
            } else {
                "there is no earlier event"
            }),
        }
    }

    /// Goes to an event, and tells of all that happens on its tick.
    pub fn visit_event(&mut self, event: usize) {
        let events = &self.run.summary.events;
        let Some(index) = events.get(event).map(|event| event.at.index) else { return };
        let here = events.iter().filter(|event| event.at.index == index);
        let text: Vec<_> = here.map(|event| event.row(self.track().units()).text()).collect();
        self.selected_event = event;
        self.go(Goal::Index(index));
        self.message = Some(super::Message::new(text, false));
    }

    /// Goes to a trace's largest findings in turn, or if it has none, to the smallest margin.
    pub fn visit_worst(&mut self) {
        self.catch_up();
        let summary = &self.run.summary;
        let largest = summary.largest.iter().map(|it| (it.at.index, format!("the largest {it}")));
        let first = summary
            .findings()
            .take(1)
            .filter(|_| summary.largest.is_empty())
            .map(|it| (it.at.index, it.row(summary.units()).text()));
        let mut worst: Vec<_> = largest.chain(first).collect();
        worst.dedup_by_key(|(index, _)| *index);
        let next = worst
            .iter()
            .position(|(index, _)| *index == self.index())
            .map_or(0, |here| (here + 1) % worst.len());
        match worst.into_iter().nth(next) {
            Some((index, text)) => {
                self.go(Goal::Index(index));
                self.tell(text);
            }
            None if self.visit_smallest_margin() => {}
            None => self.tell("there is no finding, and no smaller margin than here"),
        }
    }

    /// Goes to where the ride is nearest its limits, or farthest over. Says whether that is a move.
    pub fn visit_smallest_margin(&mut self) -> bool {
        self.catch_up();
        let limits = &self.run.summary.limits;
        let Some(closest) = limits.closest.filter(|it| it.stretch.from.index != self.index())
        else {
            return false;
        };
        let car = limits.car.as_ref().map(|car| format!(", in {car}; t changes the seat"));
        let text =
            format!("the smallest margin begins here: {}{}", closest, car.unwrap_or_default());
        self.go(Goal::Index(closest.stretch.from.index));
        self.tell(text);
        true
    }

    pub(super) fn stop_at(&mut self, (index, which): (u64, usize)) {
        let tick = self.run.history.at(index).now.tick;
        self.tell(format!(
            "breakpoint {} at tick {tick}: {}",
            which + 1,
            self.breaks.breakpoints[which]
        ));
        self.seek(index);
    }

    /// Moves toward the goal, and drops it once it is reached or known to be out of reach.
    pub(super) fn pursue_goal(&mut self) {
        let (solved, last) = (self.run.is_solved(), self.run.history.last_index());
        let reached = match self.goal {
            None => return,
            Some(Goal::Index(index)) => {
                self.seek(index);
                if solved && last < index && index < u64::MAX && self.message.is_none() {
                    self.tell(format!(
                        "the ride ends before that, at tick {}",
                        self.cursor.now.tick
                    ));
                }
                solved || index <= last
            }
            Some(Goal::Reach(column, value)) => {
                let found = self.run.history.first_reaching(column, value);
                match found {
                    Some(index) => self.seek(index),
                    None if solved => self.complain(format!(
                        "{} never reaches {value}; End goes to the last tick",
                        column.name()
                    )),
                    None => {}
                }
                solved || found.is_some()
            }
            Some(Goal::Breakpoint(forward)) => self.pursue_breakpoint(forward),
            Some(Goal::Parting) => self.pursue_parting(),
        };
        if reached {
            self.goal = None;
        }
    }

    fn pursue_breakpoint(&mut self, forward: bool) -> bool {
        let (searched, last) = (self.breaks.searched(), self.run.history.last_index());
        match self.breaks.next_from(self.index(), forward) {
            _ if searched < self.index() => return false,
            Some(hit) if hit.0 <= last => self.stop_at(hit),
            _ if forward && (searched < u64::MAX || !self.run.is_solved()) => return false,
            _ if self.breaks.overflowed() => {
                self.complain("the breakpoints fire too often to search further; narrow them")
            }
            _ => {
                self.tell(if forward {
                    "no breakpoint fires before the end"
                } else {
                    "no breakpoint fires back to the start"
                });
                self.seek(if forward { last } else { 0 });
            }
        }
        true
    }

    /// Heads for the first tick at which the two runs differ.
    pub fn go_to_parting(&mut self) -> Result<(), String> {
        let (first, second) = (&self.runs.first, self.runs.second.as_ref());
        if self.runs.overlay.is_some() {
            return Err(
                "a recording has no ticks to compare; `:shift` slides it along the charts".into()
            );
        }
        let second =
            second.ok_or("there is no second run; start one, as in `:compare solver=verlet`")?;
        self.parting = Some(Diff::between(first, second, self.tolerance)?);
        self.go(Goal::Parting);
        Ok(())
    }

    fn pursue_parting(&mut self) -> bool {
        let Some(diff) = &self.parting else { return true };
        let (by, mend) = match self.tolerance {
            Some(tolerance) => (format!(" by over {tolerance}"), ""),
            None => (String::new(), "; `:tolerance 1cm` passes over what is smaller"),
        };
        match diff.first.clone() {
            Some(first) if first.at.index <= self.run.history.last_index() => {
                self.tell(format!(
                    "the runs first part here{by}: {}{mend}",
                    first.describe(["this run", "the other"])
                ));
                self.seek(first.at.index);
            }
            None if diff.is_over => self.tell(format!("the runs never part{by}")),
            _ => return false,
        }
        true
    }
}
