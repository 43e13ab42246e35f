//! Traces: the output of any solver, one row to a tick.
//!
//! `open` detects the kind of an `input`, and `read` turns it into a `table`. `layout` and
//! `fallback` match the header, `cells` parses the rows, `messages` keeps the other lines, and
//! `notice` records assumptions. Rows collect in a `feed`, where another thread can view them while
//! more arrive.

mod cells;
mod fallback;
mod feed;
mod input;
mod layout;
mod messages;
mod notice;
mod open;
mod read;
mod table;
#[cfg(test)]
mod tests;

pub use feed::TraceFeed;
pub use layout::ColumnMap;
pub use notice::{CrashCause, TraceCrash, TraceReadNotice};
pub use open::{ComparisonPartner, OpenedRunFile, RunFile};
pub use table::Trace;
