//! The public methods of tracks, rides and audits, beyond the solver.
//!
//! The inspector and the command line use these same types. Their fields and their other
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
