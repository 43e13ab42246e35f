//! Heartline's own format, and the bare array of keys that the `splines` crate serialises.
//!
//! | Files | What they hold |
//! |---|---|
//! | `schema`, `file_settings` | The fields that a file may have |
//! | `read`, `explain` | Validating a file, and explaining its JSON errors |
//! | `num_opt` | The JSON of the `num_opt` program, which is read too |
//! | `write` | Saving a track |

mod explain;
mod file_settings;
mod num_opt;
mod read;
mod schema;
#[cfg(feature = "cli")]
mod write;

pub use read::read;

/// The newest file version that this program reads. Saving uses the oldest that can hold the track.
const VERSION: u32 = 3;
