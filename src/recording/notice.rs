//! What was inferred or skipped in reading a recording. `words/recording.rs` has the messages.

use super::TimestampFormat;
use crate::files::FileNotice;

#[derive(Clone, Debug, PartialEq)]
pub enum RecordingNotice {
    File(FileNotice),
    /// The column with this heading is the clock, and time is counted from its first reading.
    Clock {
        heading: String,
        clock: TimestampFormat,
    },
    /// The number of rows with no time or no force, such as those that another sensor wrote.
    IncompleteRows(u64),
    /// The number of rows that are earlier than a row above them, and the line of the first.
    OutOfOrder {
        rows: u64,
        line: usize,
    },
    /// The last line, which has this number, was cut off.
    CutOff(usize),
    /// The file has separate columns for gravity, which were added to the force.
    GravityAdded,
    /// The file is an archive, and these tables in it were read.
    Unpacked {
        force: String,
        gravity: Option<String>,
    },
}
