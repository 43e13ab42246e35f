//! A whole run, solved here or read from a trace: history, columns, events, breakpoints, limits.
//!
//! A [`Cursor`] moves through a run a tick at a time. An [`Analysis`] watches one go by and makes
//! a [`Summary`]. A [`History`] also keeps enough to go back to any tick.

mod advice;
mod along;
mod analysis;
mod bins;
mod columns;
pub mod converge;
pub mod csv;
mod cursor;
pub mod diff;
mod end;
mod energy_verdict;
mod event_kind;
mod events;
mod expression;
mod figures;
mod force_map;
mod history;
mod largest;
pub mod limits;
mod moment;
mod outline;
mod overview;
mod place;
mod readout;
mod search;
mod seats;
mod spec;
mod stats;
mod step_detail;
#[cfg(test)]
mod tests;
mod tick_events;
mod trace;

pub use advice::advice;
pub use along::{Bands, Colouring};
pub use analysis::{Analysis, Summary};
pub use bins::{Bins, Window};
pub use columns::{Column, Row};
pub use cursor::Cursor;
pub use end::End;
pub use event_kind::EventKind;
pub use events::Event;
pub use expression::{Breakpoint, Expression};
pub use figures::Peak;
pub use force_map::ForceMap;
pub use history::History;
pub use largest::Largest;
pub use moment::Moment;
pub use outline::{Outline, is_joined};
pub use place::Place;
pub use readout::{Candidates, Readout};
pub use search::BreakSearch;
pub use seats::{SeatFigures, car_name};
pub use spec::{Compare, RunSpec, Runs};
pub use stats::{RowStats, Stats};
pub use step_detail::{Outcome, STAGES, StepDetail};
pub use trace::{ColumnMap, Opened, Trace, best_shift, open_run};
