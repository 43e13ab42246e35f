//! Notices from reading a trace, and why it may end early. `words/trace_file.rs` has their text.

use crate::files::FileNotice;
use crate::tick::Column;

#[derive(Clone, Debug, PartialEq)]
pub enum TraceReadNotice {
    File(FileNotice),
    /// A standard column was mapped to this name, which the header lacks.
    UnmatchedMapping(String),
    /// Headings that were taken as aliases of standard columns.
    Aliased(Vec<(String, Column)>),
    /// A heading gives a non-standard unit, from which its numbers were converted.
    UnitConverted {
        heading: String,
        column: Column,
    },
    /// A heading gives an unknown unit, so its numbers were assumed to be in the standard unit.
    UnknownUnit {
        heading: String,
        column: Column,
    },
    /// The clock counts from 1970 in this unit, so time is counted from the first row.
    UnixTimestamps(&'static str),
    /// Standard columns that have no number in the first row, and so are kept as extra columns.
    MissingInFirstRow(Vec<Column>),
    /// Extra columns with non-numeric cells, which are treated as empty.
    NonNumericColumns(Vec<String>),
}

/// The row at which a trace stops, as its solver seems to have crashed.
#[derive(Clone, Debug, PartialEq)]
pub struct TraceCrash {
    /// The tick is known only if the row gives it.
    pub tick: Option<u64>,
    pub line: usize,
    pub cause: CrashCause,
}

#[derive(Clone, Debug, PartialEq)]
pub enum CrashCause {
    /// The column holds this text, which is a NaN, an infinity or an overflowed number.
    NotFinite {
        column: Column,
        text: String,
    },
    CutOff,
}
