//! One tick as data, the same whether it was solved here or read from a trace.
//!
//! | File | What it holds |
//! |---|---|
//! | `readout` | The car's state as a struct, with its candidates and its seats |
//! | `columns` | The same as a row of named numbers |
//! | `moment` | When and where a tick is |
//! | `event_kind` | What a tick can show that deserves a look |
//! | `side` | Whether it changes from one candidate to the other, and why |
//! | `end` | Why no tick follows |

mod columns;
mod end;
mod event_kind;
mod moment;
mod readout;
mod side;

pub use columns::{Column, DerivedValues, Row, UnknownColumn};
pub use end::End;
pub use event_kind::{EventKind, EventSet};
pub use moment::TickTimeAndPlace;
pub use readout::{CandidatePair, SeatReadout, TickReadout};
pub use side::{SideChange, SideTracker};
