//! Traces: the output of any solver, one row to a tick.
//!
//! | Files | What they hold |
//! |---|---|
//! | `input`, `kind` | A file or a pipe, and what its first bytes show it to be |
//! | `open`, `run_file`, `partner` | Opening it as a trace, or as whichever kind of run it is |
//! | `read`, `stream`, `row_parser`, `messages` | Parsing its rows, and keeping its other lines |
//! | `column_map`, `fallback` | Matching its header to the standard columns |
//! | `feed`, `table` | The rows, which another thread can view while more arrive |
//! | `notice` | What was assumed |

mod column_map;
mod fallback;
mod feed;
mod input;
mod kind;
mod messages;
mod notice;
mod open;
#[cfg(feature = "cli")]
mod partner;
mod read;
mod row_parser;
#[cfg(feature = "cli")]
mod run_file;
#[cfg(feature = "cli")]
mod stream;
mod table;
#[cfg(test)]
#[cfg(feature = "cli")]
mod tests;

pub use column_map::ColumnMap;
pub use notice::{CrashCause, TraceCrash, TraceReadNotice};
pub use table::Trace;

#[cfg(feature = "cli")]
pub use {
    feed::TraceFeed,
    partner::ComparisonPartner,
    run_file::{OpenedRunFile, RunFile},
};
