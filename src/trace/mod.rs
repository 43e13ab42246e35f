//! Traces: the output of any solver, one row to a tick.
//!
//! `open` detects the kind of an `input`, and `read` turns it into a `table`. `column_map` and
//! `fallback` match the header, `row_parser` parses the rows, `messages` keeps the other lines, and
//! `notice` records assumptions. Rows collect in a `feed`, where another thread can view them while
//! more arrive.

mod column_map;
mod fallback;
mod feed;
mod input;
mod messages;
mod notice;
mod open;
mod read;
mod row_parser;
mod table;
#[cfg(test)]
mod tests;

pub use column_map::ColumnMap;
pub use feed::TraceFeed;
pub use notice::{CrashCause, TraceCrash, TraceReadNotice};
pub use open::{ComparisonPartner, OpenedRunFile, RunFile};
pub use table::Trace;
