//! What changed from one run of a solver to the next.

use super::diff::{RowDifference, RunDiff};
use super::{RunCursor, Summary};

/// The result of comparing two runs row by row.
#[derive(Clone, Debug)]
pub enum RowComparison {
    /// All the rows that both runs have are equal.
    Same,
    Differs(RowDifference),
    /// The runs have nothing that can be compared.
    Unknown,
}

impl RowComparison {
    /// Compares two runs. Both cursors must be at the start of their runs.
    pub fn compare_runs(after: &RunCursor, before: &RunCursor) -> Self {
        let Ok(mut diff) = RunDiff::from_cursors(after, before, None) else { return Self::Unknown };
        while diff.first_difference.is_none() && diff.compare_next_row() {}
        match diff.outcome() {
            Ok(Some(difference)) if difference.ended_side.is_none() => {
                Self::Differs(difference.clone())
            }
            Ok(_) if diff.pair_count > 0 => Self::Same,
            _ => Self::Unknown,
        }
    }
}

/// Two consecutive runs of a solver: their summaries, and how their rows compare.
pub struct RunChange<'s> {
    pub before: &'s Summary,
    pub after: &'s Summary,
    pub rows: &'s RowComparison,
    /// Whether the later run has ended, so that its length and energy can be compared.
    pub is_complete: bool,
}
