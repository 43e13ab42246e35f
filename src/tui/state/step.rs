//! Which step the Step view explains, and which part of it.

use std::cell::Cell;

use super::{App, Rides};
use crate::ride::{Cursor, History, STAGES, StepDetail};
use crate::tick::End;

/// Which part of the step the Step view explains.
pub struct StepFocus {
    /// The stage is counted from 0.
    pub stage: usize,
    /// The sub-step, counted back from the last.
    pub parts_back: usize,
    /// A share of the way to the farthest reachable place.
    pub probe: Option<f64>,
    /// Rows of the table scrolled past. Drawing keeps it within what there is.
    pub scroll: Cell<usize>,
}

impl Default for StepFocus {
    fn default() -> Self {
        Self { stage: 3, parts_back: 0, probe: None, scroll: Cell::new(0) }
    }
}

impl StepFocus {
    /// How many sub-steps there are to show: those of the cursor's tick, then a step that failed.
    pub fn parts(history: &History, cursor: &Cursor) -> usize {
        let is_last = cursor.now.index == history.last_index();
        sub_steps(cursor) + usize::from(is_last && history.end().is_some_and(End::is_fault))
    }

    /// The sub-step that is in hand. At the start, it is the one about to be taken.
    pub fn detail(&self, history: &History, cursor: &Cursor) -> Option<StepDetail> {
        if cursor.now.index == 0 {
            return cursor.step_detail(0, self.probe);
        }
        let part = Self::parts(history, cursor).checked_sub(1)?.saturating_sub(self.parts_back);
        if part < sub_steps(cursor) {
            history.at(cursor.now.index - 1).step_detail(part, self.probe)
        } else {
            cursor.step_detail(0, self.probe)
        }
    }
}

/// A trace shows each tick whole.
fn sub_steps(cursor: &Cursor) -> usize {
    match cursor.trace() {
        Some(_) => usize::from(cursor.now.index > 0),
        None => cursor.now.substeps as usize,
    }
}

impl App {
    /// Goes to the Step view's next stage, or its previous one.
    pub fn next_stage(&mut self, forward: bool) {
        let stride = if forward { 1 } else { STAGES.len() - 1 };
        self.look.step.stage = (self.look.step.stage + stride) % STAGES.len();
    }
}

impl Rides {
    /// The step to set beside the cursor's: the second run's, or for a trace, our own solver's from
    /// the same state. With it comes how far each stage may differ and still be the same.
    pub fn second_step(&self, cursor: &Cursor) -> Option<(StepDetail, [f64; STAGES.len()])> {
        let mut after = cursor.clone();
        after.advance_to(1);
        let now = &after.now;
        let ours = || self.first.history.at(now.index.checked_sub(1)?).our_step(now.dt);
        let Some((second, beside)) = self.second.as_ref().zip(self.second_at(now.t)) else {
            return ours();
        };
        let before = second.history.at(beside.now.index.checked_sub(1)?);
        let of_a_trace = ours().or_else(|| before.our_step(beside.now.dt));
        let noise = of_a_trace.map_or([0.0; STAGES.len()], |(_, noise)| noise);
        Some((before.step_detail(usize::MAX, None)?, noise))
    }
}
