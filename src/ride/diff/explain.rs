//! Explains a difference: the stage of the step in which it began, and how each run ended.

use super::run_pair::DiffOperand;
use super::{PairBy, RowDifference, RunDiff, RunPair};
use crate::ride::{RunCursor, STAGES};
use crate::tick::{Column, End, Row};

/// The columns whose last values sum up a run, each with its name.
const TOTALS: [(&str, Column); 4] = [
    ("duration", Column::Time),
    ("distance", Column::S),
    ("drift", Column::Drift),
    ("cost", Column::Cost),
];

pub struct DiffExplanation {
    /// `None` if the runs are not paired by tick, or if one merely ends before the other.
    pub stage: Option<Result<StageDifference, UnknownStageReason>>,
    pub endings: [RunEnd; 2],
    /// The totals that both runs provide.
    pub totals: Vec<ComparedTotal>,
}

/// The first stage of a step that gives different results.
pub struct StageDifference {
    pub stage: &'static str,
    /// The stage's result: its name, its unit, and its value in each run.
    pub quantity: &'static str,
    pub unit: &'static str,
    pub values: [f64; 2],
}

/// Why the first differing stage cannot be identified.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UnknownStageReason {
    /// The runs differ before any step is taken.
    AtStart,
    /// The runs may have differed earlier, within the tolerance.
    Tolerance,
    NoTrack,
    /// A trace lacks the row before the difference.
    Thinned,
    /// A trace does not follow our solver's stages.
    OtherMethod,
    /// The tick has several sub-steps, and a trace shows only their sum.
    SubSteps,
    /// No stage differs by more than rounding could make it.
    TooSmall,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RunEnd {
    Known(End),
    /// A trace ends in a NaN or a line that is cut off.
    Crashed,
    /// A trace does not say why its rows stop.
    Unknown,
}

pub struct ComparedTotal {
    pub name: &'static str,
    pub unit: &'static str,
    pub values: [f64; 2],
}

impl RunPair {
    /// `None` if the runs do not differ, or if either is a measurement and so has no steps.
    pub fn explain_difference(
        &self,
        diff: &RunDiff,
        has_tolerance: bool,
    ) -> Option<DiffExplanation> {
        let first = diff.first_difference.as_ref()?;
        let is_a_run = |operand: &DiffOperand| {
            matches!(operand, DiffOperand::Track(_) | DiffOperand::Trace(_))
        };
        if !self.operands.iter().all(is_a_run) {
            return None;
        }
        let mut cursors = [0, 1].map(|side| self.track().and_then(|_| self.start_cursor(side)));
        let is_in_a_step = diff.pair_by == PairBy::Tick && first.ended_side.is_none();
        let stage = is_in_a_step.then(|| match &mut cursors {
            _ if first.at.tick == 0 && !is_force_column(&first.column) => {
                Err(UnknownStageReason::AtStart)
            }
            _ if has_tolerance => Err(UnknownStageReason::Tolerance),
            [Some(a), Some(b)] => first_differing_stage(first, [a, b]),
            [None, None] => Err(UnknownStageReason::NoTrack),
            _ => Err(UnknownStageReason::OtherMethod),
        });

        let [(end_a, row_a), (end_b, row_b)] =
            [0, 1].map(|side| run_to_end(&self.operands[side], cursors[side].take()));
        let totals = TOTALS.into_iter().filter_map(|(name, column)| {
            let values = [row_a[column], row_b[column]];
            let are_finite = values.iter().all(|value| value.is_finite());
            are_finite.then_some(ComparedTotal { name, unit: column.unit(), values })
        });
        Some(DiffExplanation { stage, endings: [end_a, end_b], totals: totals.collect() })
    }
}

/// The forces on the first row are not part of the state, and already belong to the first step.
fn is_force_column(label: &str) -> bool {
    Column::FORCES.iter().any(|force| force.name() == label)
}

/// Takes apart the step that leads to the `first` difference, as the Step view does.
fn first_differing_stage(
    first: &RowDifference,
    mut cursors: [&mut RunCursor; 2],
) -> Result<StageDifference, UnknownStageReason> {
    let tick = first.at.tick.max(1);
    let has_trace = cursors.iter().any(|cursor| cursor.trace().is_some());
    let mut noise = [0.0; STAGES.len()];
    for cursor in &mut cursors {
        while cursor.now.tick < tick - 1 && cursor.advance().is_ok() {}
        let mut after = cursor.clone();
        if cursor.now.tick != tick - 1 || after.advance().is_err() || after.now.tick != tick {
            return Err(UnknownStageReason::Thinned);
        } else if has_trace && after.now.substeps > 1 {
            return Err(UnknownStageReason::SubSteps);
        } else if let Some((_, rounding)) = cursor.reference_step(after.now.dt) {
            noise = rounding;
        }
    }
    let last_sub_step = usize::MAX;
    let [Some(a), Some(b)] = cursors.map(|cursor| cursor.step_detail(last_sub_step, None)) else {
        return Err(UnknownStageReason::OtherMethod);
    };
    let stage = a.first_differing_stage(&b, noise).ok_or(UnknownStageReason::TooSmall)?;
    let (quantity, value, unit) = a.stage_results()[stage];
    let (_, other_value, _) = b.stage_results()[stage];
    Ok(StageDifference { stage: STAGES[stage], quantity, unit, values: [value, other_value] })
}

/// How a run ends, and its last row. A trace's row has only the columns that its solver printed.
fn run_to_end(operand: &DiffOperand, mut cursor: Option<RunCursor>) -> (RunEnd, Row) {
    let end = cursor
        .as_mut()
        .and_then(|cursor| std::iter::repeat_with(|| cursor.advance()).find_map(Result::err));
    let ending = end.filter(|end| *end != End::LastRow).map_or(RunEnd::Unknown, RunEnd::Known);
    let DiffOperand::Trace(trace) = operand else {
        return (ending, cursor.map_or(Row::EMPTY, |cursor| cursor.current_row()));
    };
    let row = trace
        .row_values(trace.row_count() - 1)
        .map_or(Row::EMPTY, |cells| trace.to_standard_row(&cells));
    (if trace.crash.is_some() { RunEnd::Crashed } else { ending }, row)
}
