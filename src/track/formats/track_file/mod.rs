//! Heartline's own format, and the bare array of keys that the `splines` crate serialises.

mod explain;
mod original;
mod read;
mod schema;
mod write;

pub use read::read;
pub use write::{Spelt, write};

/// The newest version that this program reads. It writes the oldest that can hold the track.
const VERSION: u32 = 3;
