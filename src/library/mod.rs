//! What the library promises of tracks, rides and audits, beyond the solver.
//!
//! These are the types that the inspector and the command line use. Their fields and their other
//! methods are `pub(crate)`, so a new `pub` on one of them is a promise for every later release.

mod audit;
mod event;
mod optimise;
mod ride;
mod summary;
mod tick;
mod track;

pub use audit::Audit;
pub use tick::{Forces, Tick};
