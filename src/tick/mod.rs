//! One tick as data, the same whether it was solved here or read from a trace.
//!
//! | File | What it holds |
//! |---|---|
//! | `readout` | The car's state as a struct, with its candidates and its seats |
//! | `columns` | The same state as a row of named numbers |
//! | `time_and_place` | When and where a tick is |
//! | `event_kind` | The kinds of event that a tick can have |
//! | `side_change` | Whether the car changes from one candidate to the other, and why |
//! | `end` | Why no tick follows |

mod columns;
mod end;
mod event_kind;
mod readout;
mod side_change;
mod time_and_place;

pub use columns::{Column, DerivedValues, Row, UnknownColumn};
pub use end::End;
pub use event_kind::{EventKind, EventSet};
pub use readout::{CandidatePair, SeatReadout, TickReadout};
pub use side_change::{SideChange, SideTracker};
pub use time_and_place::TickTimeAndPlace;
