//! What reading a trace assumed or left out, and why it may end early. `words/trace_file.rs` words each.

use crate::files::FileNotice;
use crate::tick::Column;

#[derive(Clone, Debug, PartialEq)]
pub enum ReadNotice {
    File(FileNotice),
    /// One of our columns was mapped to this name, which the header lacks.
    Unmatched(String),
    /// These headings are other names for these columns of ours.
    Aliased(Vec<(String, Column)>),
    /// A heading gives a unit other than ours, from which its numbers were converted.
    Converted {
        heading: String,
        column: Column,
    },
    /// A heading gives a unit that is not known, so its numbers were taken to be in ours.
    UnknownUnit {
        heading: String,
        column: Column,
    },
    /// The clock counts from 1970 in this unit, so time is counted from the first row.
    Epoch(&'static str),
    /// These columns of ours have no number in the first row, so they are kept as further columns.
    Late(Vec<Column>),
    /// These further columns have cells that are not numbers, which are taken as empty.
    Text(Vec<String>),
}

/// The row at which a trace stops, as its solver seems to have crashed.
#[derive(Clone, Debug, PartialEq)]
pub struct Broken {
    /// The tick is known only if the row gives it.
    pub tick: Option<u64>,
    pub line: usize,
    pub cause: Breakage,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Breakage {
    /// The column has this text, which is a number that has blown up.
    NotFinite {
        column: Column,
        text: String,
    },
    CutOff,
}
