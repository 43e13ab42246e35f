//! Moving the cursor, also to places that have yet to be solved or found.

use super::App;
use crate::ride::{Column, End, PARTED_BANK, PARTED_DISTANCE, Place, StepDetail};
use crate::text::length;

/// A target this few ticks ahead is stepped to, and not replayed from a checkpoint.
const NEARBY: u64 = 128;

#[derive(Clone, Copy, Debug)]
pub enum Goal {
    /// The greatest stands for the end, wherever that is.
    Tick(u64),
    /// Metres along the heartline.
    Distance(f64),
    /// The next breakpoint forward, or if false, backward.
    Breakpoint(bool),
    /// Where the two runs first part.
    Parting,
}

impl App {
    /// Puts the cursor on `tick`, or on the last one solved.
    pub fn seek(&mut self, tick: u64) {
        let tick = tick.min(self.run.history.last_tick());
        if tick != self.tick() {
            self.step.parts_back = 0;
        }
        if (self.tick()..self.tick() + NEARBY).contains(&tick) {
            self.cursor.advance_to(tick);
        } else {
            self.cursor = self.run.history.at(tick);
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
        self.run.history.end().filter(|_| self.tick() == self.run.history.last_tick())
    }

    pub(super) fn tell_end(&mut self, end: End) {
        self.run.refresh();
        let text = format!("{}: {}", end.name(), self.run.summary.ending());
        if end.is_fault() { self.complain(text) } else { self.tell(text) }
    }

    pub fn goal_for(&self, place: Place, from_cursor: bool) -> Goal {
        let (now, share) = (&self.cursor.now, f64::from(from_cursor));
        match place {
            Place::Tick(ticks) => Goal::Tick((share * now.tick as f64 + ticks) as u64),
            Place::Seconds(seconds) => {
                Goal::Tick(self.run.history.tick_at_time(share * now.t + seconds))
            }
            Place::Metres(metres) => Goal::Distance(share * now.place.s + metres),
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
            Some(Goal::Tick(tick)) if tick < u64::MAX => tick,
            _ => self.tick(),
        };
        self.go(Goal::Tick(from.saturating_add_signed(ticks)));
    }

    pub fn go_to_event(&mut self, forward: bool) {
        self.catch_up();
        let (events, here) = (&self.run.summary.events, self.tick());
        let next = if forward {
            events.iter().find(|event| event.at.tick > here)
        } else {
            events.iter().rfind(|event| event.at.tick < here)
        };
        match next.and_then(|next| events.iter().position(|event| event.at.tick == next.at.tick)) {
            Some(index) => self.visit_event(index),
            None => self.tell(if forward {
                "there is no later event"
            } else {
                "there is no earlier event"
            }),
        }
    }

    /// Goes to an event, and tells of all that happens on its tick.
    pub fn visit_event(&mut self, index: usize) {
        let events = &self.run.summary.events;
        let Some(tick) = events.get(index).map(|event| event.at.tick) else { return };
        let here = events.iter().filter(|event| event.at.tick == tick);
        let text = here.map(|event| format!("{}: {}", event.kind.name(), event.message)).collect();
        self.selected_event = index;
        self.go(Goal::Tick(tick));
        self.message = Some(super::Message { text, is_error: false });
    }

    pub(super) fn stop_at(&mut self, (tick, index): (u64, usize)) {
        self.tell(format!(
            "breakpoint {} at tick {tick}: {}",
            index + 1,
            self.breaks.breakpoints[index]
        ));
        self.seek(tick);
    }

    /// Moves toward the goal, and drops it once it is reached or known to be out of reach.
    pub(super) fn pursue_goal(&mut self) {
        let (solved, last) = (self.run.is_solved(), self.run.history.last_tick());
        let reached = match self.goal {
            None => return,
            Some(Goal::Tick(tick)) => {
                self.seek(tick);
                if solved && last < tick && tick < u64::MAX && self.message.is_none() {
                    self.tell(format!("the ride ends before that, at tick {last}"));
                }
                solved || tick <= last
            }
            Some(Goal::Distance(metres)) => {
                let found = self.run.history.first_reaching(Column::S, metres);
                match found {
                    Some(tick) => self.seek(tick),
                    None if solved => self.complain(format!(
                        "the car never gets {metres} m along; End goes to its last tick"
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
        let (searched, last) = (self.breaks.searched(), self.run.history.last_tick());
        match self.breaks.next_from(self.tick(), forward) {
            _ if searched < self.tick() => return false,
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

    fn pursue_parting(&mut self) -> bool {
        let apart = format!(
            "{} along the track or {:.0}° in bank",
            length(PARTED_DISTANCE),
            PARTED_BANK.to_degrees()
        );
        match self.other.as_ref().map(|other| other.parting.found) {
            None => {
                self.complain("there is no second run; start one, as in `:compare solver=verlet`")
            }
            Some(Some(None)) => self.tell(format!("the runs never part by {apart}")),
            Some(Some(Some(tick))) if tick <= self.run.history.last_tick() => {
                self.tell(format!("the runs first part here, by {apart}"));
                self.seek(tick);
            }
            Some(_) => return false,
        }
        true
    }

    /// How many sub-steps the Step view can show: those of this tick, then the step that failed.
    pub fn step_parts(&self) -> usize {
        self.cursor.now.substeps as usize + usize::from(self.end_here().is_some_and(End::is_fault))
    }

    /// The sub-step that the Step view explains. At the start there is none.
    pub fn step_detail(&self) -> Option<StepDetail> {
        let part = self.step_parts().checked_sub(1)?.saturating_sub(self.step.parts_back);
        Some(if part < self.cursor.now.substeps as usize {
            self.run.history.at(self.tick() - 1).step_detail(part, self.step.probe)
        } else {
            self.cursor.step_detail(0, self.step.probe)
        })
    }
}
