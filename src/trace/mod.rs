//! Traces: the output of any solver, one row to a tick.
//!
//! A file's `input` is `read` once into a `table`: the `layout` of its header, a `store` of its
//! `cells`, and their `digits`. A [`Follower`] then puts each row on the track (`derive`) and holds
//! it against the row before (`audit`), by the drift `law` that the rows show.

mod audit;
mod cells;
mod derive;
mod digits;
mod follower;
mod input;
mod law;
mod layout;
mod read;
mod store;
mod table;
#[cfg(test)]
mod tests;

pub use follower::Follower;
pub use layout::ColumnMap;
pub use read::{Opened, open_run};
pub use table::Trace;
