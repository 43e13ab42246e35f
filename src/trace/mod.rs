//! Traces: the output of any solver, one row to a tick.
//!
//! A file's `input` is told from others in `open`, and `read` once into a `table`: the `layout` of
//! its header, its `cells`, and any `notice`.

mod cells;
mod input;
mod layout;
mod notice;
mod open;
mod read;
mod table;

pub use layout::ColumnMap;
pub use notice::{Breakage, Broken, ReadNotice};
pub use open::{Opened, open_run};
pub use table::Trace;
