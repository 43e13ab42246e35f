//! Traces: the output of any solver, one row to a tick.
//!
//! A file is `read` once, by the `layout` of its header, into a `store`, and its `digits` noted. A
//! [`Follower`] then puts each row on the track (`derive`) and holds it against the row before
//! (`audit`), by the drift `law` that the rows show. A `recording` has only forces.

mod audit;
mod derive;
mod digits;
mod follower;
mod law;
mod layout;
mod read;
mod recording;
mod store;
#[cfg(test)]
mod tests;

pub use follower::Follower;
pub use layout::ColumnMap;
pub use read::{Opened, Trace, open_run};
pub use recording::best_shift;
