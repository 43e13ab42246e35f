//! The cursor, and moving it, also to places that have yet to be solved or found.

use super::playback::Playback;
use crate::ride::diff::{DiffTolerance, RowDifference, RunDiff};
use crate::ride::{BreakpointSearch, RideHistory, RidePosition, RunCursor};
use crate::tick::{Column, End};

/// A target fewer than this many ticks ahead is reached by stepping, not from a checkpoint.
const MAX_STEPPED_TICKS: u64 = 128;

#[derive(Clone, Copy, Debug)]
pub enum CursorGoal {
    /// An index in the run. `u64::MAX` stands for the end, wherever that is.
    Index(u64),
    /// The tick nearest a time, s, in a trace that may not have got there yet.
    Time(f64),
    /// The first tick at which a column reaches a value.
    Reach(Column, f64),
    /// The next breakpoint forward, or if false, backward.
    Breakpoint(bool),
    /// The first tick at which the two runs diverge.
    Divergence,
}

/// How a move came to an end.
pub enum MoveOutcome {
    Reached,
    /// The ride ends before the goal.
    PastTheEnd,
    NeverReached(Column, f64),
    /// The breakpoint with this index fired.
    Breakpoint(usize),
    /// No breakpoint fires in this direction, which is forward if true.
    NoBreakpoint(bool),
    /// The breakpoint search stopped at its limit on hits.
    TooManyHits,
    /// The first difference between the two runs, if there is one.
    Divergence(Option<RowDifference>),
}

pub struct Playhead {
    /// The one tick that every pane shows.
    pub cursor: RunCursor,
    /// Where the cursor will go, once enough has been solved or searched.
    pub goal: Option<CursorGoal>,
    /// The index of the marked tick, from which ranges are measured.
    pub mark: Option<u64>,
    pub playback: Playback,
    pub breakpoint_search: BreakpointSearch,
    /// The search for the first tick at which the two runs diverge.
    pub divergence_search: Option<RunDiff>,
    /// How far apart the two runs must be to count as diverged.
    pub tolerance: Option<DiffTolerance>,
}

impl Playhead {
    pub fn new(start: RunCursor) -> Self {
        Self {
            breakpoint_search: BreakpointSearch::new(start.clone(), Vec::new()),
            cursor: start,
            goal: None,
            mark: None,
            playback: Playback::default(),
            divergence_search: None,
            tolerance: None,
        }
    }

    /// Goes to the start of another run, with the same breakpoints and speed.
    pub fn restart(&mut self, start: RunCursor) {
        self.breakpoint_search = BreakpointSearch::new(
            start.clone(),
            std::mem::take(&mut self.breakpoint_search.breakpoints),
        );
        self.cursor = start;
        self.goal = None;
        self.mark = None;
        self.playback.playing = false;
        self.playback.looping = None;
    }

    /// Stays on the same tick, in a new audit of the same rows.
    pub fn move_to_run(&mut self, history: &RideHistory) {
        self.breakpoint_search = BreakpointSearch::new(
            history.cursor_at(0),
            std::mem::take(&mut self.breakpoint_search.breakpoints),
        );
        self.cursor = history.cursor_at(self.cursor_index());
    }

    /// The cursor's place in the run, which for a solved ride is its tick.
    pub fn cursor_index(&self) -> u64 {
        self.cursor.now.index
    }

    /// The first and last tick from the mark to the cursor, or of the loop that is playing.
    pub fn marked_range(&self) -> Option<[u64; 2]> {
        let marked =
            self.mark.map(|mark| [mark.min(self.cursor_index()), mark.max(self.cursor_index())]);
        self.playback.looping.or(marked)
    }

    /// How the ride ends, if the cursor is on its last tick.
    pub fn end_at_cursor(&self, history: &RideHistory) -> Option<End> {
        history
            .end()
            .filter(|_| history.is_complete() && self.cursor_index() == history.last_index())
    }

    /// Puts the cursor on the tick at `index`, or on the last one solved.
    pub fn seek(&mut self, history: &RideHistory, index: u64) {
        let index = index.min(history.last_index());
        if (self.cursor_index()..self.cursor_index() + MAX_STEPPED_TICKS).contains(&index) {
            self.cursor.advance_to(index);
        } else {
            self.cursor = history.cursor_at(index);
        }
    }

    /// The goal for a place, which may be counted from the cursor.
    pub fn goal_for_place(&self, place: RidePosition, from_cursor: bool) -> CursorGoal {
        let now = &self.cursor.now;
        let from = |origin: f64| if from_cursor { origin } else { 0.0 };
        match place {
            RidePosition::Tick(ticks) if self.cursor.trace().is_some() => {
                CursorGoal::Reach(Column::Tick, from(now.tick as f64) + ticks)
            }
            RidePosition::Tick(ticks) => CursorGoal::Index((from(now.tick as f64) + ticks) as u64),
            RidePosition::Seconds(seconds)
                if self.cursor.trace().is_some_and(|trace| trace.is_growing()) =>
            {
                CursorGoal::Time(from(now.t) + seconds)
            }
            RidePosition::Seconds(seconds) => {
                CursorGoal::Index(self.cursor.index_at_time(from(now.t) + seconds))
            }
            RidePosition::Metres(metres) => {
                CursorGoal::Reach(Column::S, from(now.location.s) + metres)
            }
        }
    }

    /// The index of a place, if the run has got there.
    pub fn index_of_place(&self, history: &RideHistory, place: RidePosition) -> Option<u64> {
        match self.goal_for_place(place, false) {
            CursorGoal::Index(index) => (index <= history.last_index()).then_some(index),
            CursorGoal::Reach(column, value) => history.first_tick_reaching(column, value),
            CursorGoal::Time(seconds) => {
                Some(history.index_at_time(seconds)).filter(|index| *index <= history.last_index())
            }
            CursorGoal::Breakpoint(_) | CursorGoal::Divergence => None,
        }
    }

    /// The goal that is `ticks` away. The count starts from any pending goal, so that no key is
    /// lost while the solver catches up.
    pub fn goal_after_ticks(&self, ticks: i64) -> CursorGoal {
        let from = match self.goal {
            Some(CursorGoal::Index(index)) if index < u64::MAX => index,
            _ => self.cursor_index(),
        };
        CursorGoal::Index(from.saturating_add_signed(ticks))
    }

    /// Moves toward the goal, and drops it once it is reached or known to be out of reach.
    pub fn move_toward_goal(&mut self, history: &RideHistory) -> Option<MoveOutcome> {
        let is_solved = history.is_complete();
        let outcome = match self.goal? {
            CursorGoal::Index(index) => {
                self.seek(history, index);
                match index {
                    _ if index == self.cursor_index() => MoveOutcome::Reached,
                    _ if !is_solved => return None,
                    u64::MAX => MoveOutcome::Reached,
                    _ => MoveOutcome::PastTheEnd,
                }
            }
            CursorGoal::Time(seconds) => {
                let index = history.index_at_time(seconds);
                self.seek(history, index);
                match index == self.cursor_index() {
                    true => MoveOutcome::Reached,
                    false if is_solved => MoveOutcome::PastTheEnd,
                    false => return None,
                }
            }
            CursorGoal::Reach(column, value) => match history.first_tick_reaching(column, value) {
                Some(index) => self.seek_with_outcome(history, index, MoveOutcome::Reached),
                None if is_solved => MoveOutcome::NeverReached(column, value),
                None => return None,
            },
            CursorGoal::Breakpoint(forward) => self.move_toward_breakpoint(history, forward)?,
            CursorGoal::Divergence => self.move_toward_divergence(history)?,
        };
        self.goal = None;
        Some(outcome)
    }

    pub(super) fn seek_with_outcome(
        &mut self,
        history: &RideHistory,
        index: u64,
        outcome: MoveOutcome,
    ) -> MoveOutcome {
        self.seek(history, index);
        outcome
    }

    fn move_toward_breakpoint(
        &mut self,
        history: &RideHistory,
        forward: bool,
    ) -> Option<MoveOutcome> {
        let next_untested = self.breakpoint_search.next_untested_index();
        let last = history.last_index();
        Some(match self.breakpoint_search.nearest_hit_from(self.cursor_index(), forward) {
            _ if next_untested < self.cursor_index() => return None,
            Some((index, breakpoint_index)) if index <= last => {
                self.seek_with_outcome(history, index, MoveOutcome::Breakpoint(breakpoint_index))
            }
            _ if forward && (next_untested < u64::MAX || !history.is_complete()) => return None,
            _ if self.breakpoint_search.hit_limit_reached() => MoveOutcome::TooManyHits,
            _ => self.seek_with_outcome(
                history,
                if forward { last } else { 0 },
                MoveOutcome::NoBreakpoint(forward),
            ),
        })
    }

    fn move_toward_divergence(&mut self, history: &RideHistory) -> Option<MoveOutcome> {
        let Some(diff) = &self.divergence_search else { return Some(MoveOutcome::Reached) };
        match diff.first_difference.clone() {
            Some(difference) if difference.at.index <= history.last_index() => {
                Some(self.seek_with_outcome(
                    history,
                    difference.at.index,
                    MoveOutcome::Divergence(Some(difference)),
                ))
            }
            None if diff.is_finished => Some(MoveOutcome::Divergence(None)),
            _ => None,
        }
    }
}
