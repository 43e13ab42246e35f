//! The one layer that puts results into words, for the command line, the inspector and the report.
//!
//! Everything below it returns data, and names no flag or command. Each folder here words the data
//! of the folder of the same name there, mostly as a `Display` impl with one exhaustive `match`.

mod energy;
mod events;
mod files;
mod limits;
mod recording;
mod runs;
mod summary;
mod trace;
mod track;
mod trials;

pub use events::EventRow;
pub use summary::{SummaryRow, Topic};
