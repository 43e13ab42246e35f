//! What was chosen or left out in reading a recording. `words/recording.rs` words each.

use super::Clock;
use crate::files::FileNotice;

#[derive(Clone, Debug, PartialEq)]
pub enum RecordingNotice {
    File(FileNotice),
    /// The column with this heading is the clock, and time is counted from its first reading.
    Clock {
        heading: String,
        clock: Clock,
    },
    /// This many rows have no time or no force, as where another sensor wrote them.
    Gaps(u64),
    /// This many rows are earlier than one above them, the first on this line.
    OutOfOrder {
        rows: u64,
        line: usize,
    },
    /// The last line was cut off.
    CutOff(usize),
    /// The file gives gravity apart from the rest of the force, and the two were added.
    GravityAdded,
    /// The file is an archive, and these tables in it were read.
    Unpacked {
        force: String,
        gravity: Option<String>,
    },
}
