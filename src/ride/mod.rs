//! A whole run: history, columns, events, breakpoints, limits and convergence.
//!
//! A [`Rider`] takes ticks. An [`Analysis`] watches one go by and makes a [`Report`]. A
//! [`History`] also keeps enough to go back to any tick.

mod advice;
mod analysis;
mod columns;
pub mod converge;
pub mod csv;
mod dissection;
mod end;
mod events;
mod expression;
mod figures;
mod force_map;
mod history;
mod place;

pub mod limits;
mod readout;
mod rider;
mod search;
mod signs;
mod spans;
#[cfg(test)]
mod tests;
mod trace;

pub use advice::advice;
pub use analysis::{Analysis, Report};
pub use columns::{Column, Row};
pub use dissection::{Dissection, Outcome};
pub use end::End;
pub use events::{Event, Moment};
pub use expression::Breakpoint;
pub use figures::Peak;
pub use force_map::ForceMap;
pub use history::History;
pub use place::Place;
pub use readout::{Candidates, Readout};
pub use rider::Rider;
pub use search::{BreakSearch, PARTED_BANK, PARTED_DISTANCE, PartingSearch};
pub use signs::Kind;
pub use spans::{Span, Spans};
pub use trace::{Trace, Window};
