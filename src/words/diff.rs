//! The words for where two runs differ, and for why they cannot be compared.

use std::fmt;

use super::files::quoted_list;
use crate::ride::diff::{Diff, DiffError, Difference};
use crate::text::brief;

impl fmt::Display for DiffError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoKey(column) => write!(
                f,
                "both runs need a column {} to be paired by it; pair them by tick",
                column.name()
            ),
            Self::NothingShared => f.write_str(
                "the runs have no column in common to compare; name a trace's with --columns",
            ),
            Self::NothingInUnit => f.write_str(
                "the runs have no column in common that is in the tolerance's unit; give another \
                 unit, or none",
            ),
        }
    }
}

impl std::error::Error for DiffError {}

impl Diff {
    /// The columns of each file that the other run lacks. `names` are those of the two runs.
    pub fn notices(&self, names: [&str; 2]) -> Vec<String> {
        let sides = names.into_iter().zip(&self.unshared).filter(|(_, own)| !own.is_empty());
        sides
            .map(|(name, own)| format!("left out {}, which only {name} has", quoted_list(own)))
            .collect()
    }
}

impl Difference {
    /// `names` are those of the two runs.
    pub fn describe(&self, names: [&str; 2]) -> String {
        let [a, b] = self.values;
        let column = &self.column;
        let shown = |value: f64| if value.is_nan() { "empty".into() } else { format!("{value:?}") };
        match self.ended {
            Some(ended) => {
                format!("{} has no such row, and {} has", names[ended], names[1 - ended])
            }
            None if (a - b).is_finite() => {
                format!("{column} is {a:?} against {b:?}, a difference of {}", brief(a - b, 3))
            }
            None => format!("{column} is {} against {}", shown(a), shown(b)),
        }
    }
}
