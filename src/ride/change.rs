//! What changed from one run of a solver to the next.

use super::diff::{Diff, Difference};
use super::{Cursor, Summary};

/// The result of comparing two runs row by row.
#[derive(Clone, Debug)]
pub enum RowChange {
    /// No row differs, of those that both runs have.
    Same,
    Differs(Difference),
    /// The runs have nothing that can be compared.
    Unknown,
}

impl RowChange {
    /// Compares two runs. Both cursors must be at the start of their runs.
    pub fn between(after: &Cursor, before: &Cursor) -> Self {
        let Ok(mut diff) = Diff::between(after, before, None) else { return Self::Unknown };
        while diff.first.is_none() && diff.extend() {}
        match diff.outcome() {
            Ok(Some(difference)) if difference.ended.is_none() => Self::Differs(difference.clone()),
            Ok(_) if diff.pairs > 0 => Self::Same,
            _ => Self::Unknown,
        }
    }
}

pub struct RunChange<'s> {
    pub before: &'s Summary,
    pub after: &'s Summary,
    pub rows: &'s RowChange,
    /// Whether the later run has ended, so that its length and energy can be compared.
    pub is_complete: bool,
}
