//! Following the trace of a solver that is still running.
//!
//! A `stream` reads its rows on a thread: from a pipe, from a `growing_file`, or from the `output`
//! of a `process` that was started here. `watch` detects the saves that should restart it.

mod growing_file;
mod output;
mod process;
mod stream;
mod watch;

pub use stream::{StreamOutcome, TraceStream, Waker};
pub use watch::{FileWatcher, SolverRunTimes, WatchEvent};
