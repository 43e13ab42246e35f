//! Which step the Step view explains, and which part of it.

use std::cell::Cell;

use super::{App, ShownRuns};
use crate::ride::{RideHistory, RunCursor, STAGES, StepDetail};
use crate::tick::End;

/// Which stage the Step view shows the numbers of.
#[derive(Clone, Copy, Default)]
pub enum StageSelection {
    /// The first that differs from a second step's, if any does.
    #[default]
    FirstToDiffer,
    None,
    /// An index in [`STAGES`].
    Stage(usize),
}

impl StageSelection {
    pub fn stage_index(self, first_to_differ: Option<usize>) -> Option<usize> {
        match self {
            Self::FirstToDiffer => first_to_differ,
            Self::None => None,
            Self::Stage(index) => Some(index),
        }
    }
}

/// Which part of the step the Step view explains.
#[derive(Default)]
pub struct StepSelection {
    pub stage: StageSelection,
    /// The sub-step, counted back from the last.
    pub sub_steps_back: usize,
    /// The probe's position, as a fraction of the way to the farthest reachable place.
    pub probe: Option<f64>,
    /// Rows of the table scrolled past. Drawing keeps it within what there is.
    pub scroll: Cell<usize>,
}

impl StepSelection {
    /// How many sub-steps there are to show: those of the cursor's tick, then a step that failed.
    pub fn sub_step_count(history: &RideHistory, cursor: &RunCursor) -> usize {
        let is_last = cursor.now.index == history.last_index();
        sub_steps_in_tick(cursor) + usize::from(is_last && history.end().is_some_and(End::is_fault))
    }

    /// The selected sub-step. At the start of the ride, that is the one about to be taken.
    pub fn selected_step_detail(
        &self,
        history: &RideHistory,
        cursor: &RunCursor,
    ) -> Option<StepDetail> {
        if cursor.now.index == 0 {
            return cursor.step_detail(0, self.probe);
        }
        let part = Self::sub_step_count(history, cursor)
            .checked_sub(1)?
            .saturating_sub(self.sub_steps_back);
        if part < sub_steps_in_tick(cursor) {
            history.cursor_at(cursor.now.index - 1).step_detail(part, self.probe)
        } else {
            cursor.step_detail(0, self.probe)
        }
    }
}

/// The number of sub-steps in the cursor's tick. A trace shows each tick as one step.
fn sub_steps_in_tick(cursor: &RunCursor) -> usize {
    match cursor.trace() {
        Some(_) => usize::from(cursor.now.index > 0),
        None => cursor.now.substeps as usize,
    }
}

impl App {
    /// The step that the Step view explains.
    pub fn step_detail(&self) -> Option<StepDetail> {
        self.look.step.selected_step_detail(&self.rides.first.history, self.cursor())
    }

    /// The step to compare with `own`, and the first stage at which the two differ.
    pub fn comparison_step(&self, own: &StepDetail) -> Option<(StepDetail, Option<usize>)> {
        let (second, allowed) = self.rides.comparison_step_with_tolerances(self.cursor())?;
        let differing = own.first_differing_stage(&second, allowed);
        Some((second, differing))
    }

    /// Goes to the next stage, or the previous one. Between the last and the first, none is shown.
    pub fn select_adjacent_stage(&mut self, forward: bool) {
        let differing = self.step_detail().and_then(|own| self.comparison_step(&own)?.1);
        let next = match (self.look.step.stage.stage_index(differing), forward) {
            (None, true) => Some(0),
            (None, false) => Some(STAGES.len() - 1),
            (Some(index), true) => Some(index + 1).filter(|next| *next < STAGES.len()),
            (Some(index), false) => index.checked_sub(1),
        };
        self.look.step.stage = next.map_or(StageSelection::None, StageSelection::Stage);
    }
}

impl ShownRuns {
    /// The step to compare with the cursor's: the second run's, or for a trace, our own solver's
    /// from the same state. Also returns the tolerance for each stage.
    fn comparison_step_with_tolerances(
        &self,
        cursor: &RunCursor,
    ) -> Option<(StepDetail, [f64; STAGES.len()])> {
        let mut after = cursor.clone();
        after.advance_to(1);
        let now = &after.now;
        let ours =
            || self.first.history.cursor_at(now.index.checked_sub(1)?).reference_step(now.dt);
        let Some((second, beside)) = self.second.as_ref().zip(self.second_cursor_at(now.t)) else {
            return ours();
        };
        let before = second.history.cursor_at(beside.now.index.checked_sub(1)?);
        if beside.now.tick > before.now.tick + 1 {
            // The rows of a thinned trace are several steps apart, so it has no step to compare.
            return None;
        }
        let of_a_trace = ours().or_else(|| before.reference_step(beside.now.dt));
        let noise = of_a_trace.map_or([0.0; STAGES.len()], |(_, noise)| noise);
        Some((before.step_detail(usize::MAX, None)?, noise))
    }
}
