//! A whole run: history, columns, events, breakpoints, limits and convergence.
//!
//! A [`Cursor`] moves through a run a tick at a time. An [`Analysis`] watches one go by and makes
//! a [`Summary`]. A [`History`] also keeps enough to go back to any tick.

mod advice;
mod analysis;
mod columns;
pub mod converge;
pub mod csv;
mod end;
mod events;
mod expression;
mod figures;
mod force_map;
mod history;
mod place;
mod step_detail;

mod bins;
mod cursor;
pub mod limits;
mod readout;
mod search;
mod stats;
#[cfg(test)]
mod tests;
mod tick_events;

pub use advice::advice;
pub use analysis::{Analysis, Summary};
pub use bins::{Bins, Window};
pub use columns::{Column, Row};
pub use cursor::Cursor;
pub use end::End;
pub use events::{Event, Moment};
pub use expression::Breakpoint;
pub use figures::Peak;
pub use force_map::ForceMap;
pub use history::History;
pub use place::Place;
pub use readout::{Candidates, Readout};
pub use search::{BreakSearch, PARTED_BANK, PARTED_DISTANCE, PartingSearch};
pub use stats::{RowStats, Stats};
pub use step_detail::{Outcome, StepDetail};
pub use tick_events::EventKind;
