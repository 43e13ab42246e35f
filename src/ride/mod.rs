//! A whole run, solved here or read from a trace: history, columns, events, breakpoints, limits.
//!
//! A [`RunCursor`] moves through a run a tick at a time. A [`Ride`] accumulates the ticks into a
//! [`Summary`]. A [`RideHistory`] also keeps enough to go back to any tick.
//!
//! | Files | What they hold |
//! |---|---|
//! | `spec`, `runs`, `cursor` | Which runs are wanted, opening them, and taking their ticks |
//! | `csv`, `step_detail` | One tick as a line of CSV, and stage by stage |
//! | `riding`, `events/`, `summary/`, `limits/`, `follow_up` | A run's results |
//! | `history/`, `outline`, `place`, `bisect` | Going back to any tick, and drawing the whole |
//! | `expression/`, `search` | Breakpoints and plots, and where a breakpoint fires |
//! | `diff/`, `change`, `overlay/` | Two runs against each other, and a recording laid over one |

mod bisect;
mod change;
pub mod csv;
mod cursor;
pub mod diff;
mod events;
pub mod expression;
mod follow_up;
mod history;
pub mod limits;
mod outline;
pub mod overlay;
mod place;
mod riding;
mod runs;
mod search;
mod spec;
mod step_detail;
mod summary;
#[cfg(test)]
mod tests;

pub use change::{RowChange, RunChange};
pub use cursor::Cursor;
pub use events::event::{Detail, Ending, Event, Extreme};
pub use events::largest::Largest;
pub use expression::{Breakpoint, Expression};
pub use follow_up::{Advice, Alternative, FollowUp, Remedy, RemedyKind, Standing, Tried};
pub use history::History;
pub use history::along::{Bands, Colouring};
pub use history::bins::{Bins, Window};
pub use history::force_map::ForceMap;
pub use history::stats::{RowStats, Stats};
pub use outline::{Outline, is_joined};
pub use overlay::Overlay;
pub use place::Place;
pub use riding::Ride;
pub use runs::Runs;
pub use search::BreakSearch;
pub use spec::{Compare, OptimisedTrack, RunSpec};
pub use step_detail::{Outcome, STAGES, StepDetail};
pub use summary::{
    EnergyParts, EnergyVerdict, Leak, Loss, MethodDrift, Notice, ObstacleKind, Peak, SeatFigures,
    Stall, StallCause, Summary, TraceEnergy,
};
