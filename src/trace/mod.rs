//! Traces: the output of any solver, one row to a tick.
//!
//! A file's `input` is `read` once into a `table`: the `layout` of its header, a `store` of its
//! `cells`, and their `digits`.

mod cells;
mod digits;
mod input;
mod layout;
mod read;
mod store;
mod table;

pub use layout::ColumnMap;
pub use read::{Opened, open_run};
pub use table::Trace;
