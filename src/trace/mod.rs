//! Traces: the output of any solver, one row to a tick.
//!
//! A file's `input` is told from others in `open`, and `read` into a `table`: the `layout` of its
//! header with its `fallback` names, its `cells`, its `messages`, and any `notice`. The rows gather
//! in a `feed`, where another thread can look at them before the last has come.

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

pub use feed::Feed;
pub use layout::ColumnMap;
pub use notice::{Breakage, Broken, ReadNotice};
pub use open::{Beside, Opened, RunFile};
pub use table::Trace;
