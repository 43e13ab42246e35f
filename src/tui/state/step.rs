//! Which step the Step view explains, and which part of it.

use std::cell::Cell;

use super::{App, ShownRuns};
use crate::ride::{RideHistory, RunCursor, STAGES, StepDetail};
use crate::tick::End;

/// Which stage the Step view shows the numbers of.
#[derive(Clone, Copy, Default)]
pub enum StageSelection {
    /// The first stage that differs from the comparison step's, if any does.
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
    /// Rows of the table scrolled past. Drawing clamps it to the content.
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
        let sub_step = Self::sub_step_count(history, cursor)
            .checked_sub(1)?
            .saturating_sub(self.sub_steps_back);
        if sub_step < sub_steps_in_tick(cursor) {
            history.cursor_at(cursor.now.index - 1).step_detail(sub_step, self.probe)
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
        self.view_state.step.selected_step_detail(&self.runs.first.history, self.cursor())
    }

    /// The step to compare with `step`, and the first stage at which the two differ.
    pub fn comparison_step(&self, step: &StepDetail) -> Option<(StepDetail, Option<usize>)> {
        let (second, tolerances) = self.runs.comparison_step_with_tolerances(self.cursor())?;
        let differing = step.first_differing_stage(&second, tolerances);
        Some((second, differing))
    }

    /// Goes to the next stage, or the previous one. Between the last and the first, none is shown.
    pub fn select_adjacent_stage(&mut self, forward: bool) {
        let differing = self.step_detail().and_then(|step| self.comparison_step(&step)?.1);
        let next = match (self.view_state.step.stage.stage_index(differing), forward) {
            (None, true) => Some(0),
            (None, false) => Some(STAGES.len() - 1),
            (Some(index), true) => Some(index + 1).filter(|next| *next < STAGES.len()),
            (Some(index), false) => index.checked_sub(1),
        };
        self.view_state.step.stage = next.map_or(StageSelection::None, StageSelection::Stage);
    }
}

impl ShownRuns {
    /// The step to compare with the cursor's: the second run's, or for a trace, our own solver's
    /// from the same state. Also returns the tolerance for each stage.
    fn comparison_step_with_tolerances(
        &self,
        cursor: &RunCursor,
    ) -> Option<(StepDetail, [f64; STAGES.len()])> {
        let mut cursor_after_step = cursor.clone();
        cursor_after_step.advance_to(1);
        let now = &cursor_after_step.now;
        let reference_step =
            || self.first.history.cursor_at(now.index.checked_sub(1)?).reference_step(now.dt);
        let Some((second, second_cursor)) = self.second.as_ref().zip(self.second_cursor_at(now.t))
        else {
            return reference_step();
        };
        let second_previous = second.history.cursor_at(second_cursor.now.index.checked_sub(1)?);
        if second_cursor.now.tick > second_previous.now.tick + 1 {
            // The rows of a thinned trace are several steps apart, so it has no step to compare.
            return None;
        }
        let trace_reference =
            reference_step().or_else(|| second_previous.reference_step(second_cursor.now.dt));
        let rounding_noise =
            trace_reference.map_or([0.0; STAGES.len()], |(_, rounding_noise)| rounding_noise);
        Some((second_previous.step_detail(usize::MAX, None)?, rounding_noise))
    }
}
