//! A whole run, solved here or read from a trace: history, columns, events, breakpoints, limits.
//!
//! A [`RunCursor`] moves through a run a tick at a time. A [`Ride`] accumulates the ticks into a
//! [`Summary`]. A [`RideHistory`] also keeps enough to go back to any tick.
//!
//! | Files | What they hold |
//! |---|---|
//! | `spec`, `runs`, `cursor` | Which runs are wanted, opening them, and stepping through their ticks |
//! | `csv`, `step_detail` | One tick as a line of CSV, and stage by stage |
//! | `riding`, `events/`, `summary/`, `limits/`, `follow_up` | A run's results |
//! | `history/`, `outline`, `position`, `bisect` | Going back to any tick, and drawing the whole track |
//! | `expression/`, `breakpoint_search` | Breakpoints and plots, and where a breakpoint fires |
//! | `diff/`, `change`, `overlay/` | Two runs against each other, and a recording laid over one |

mod bisect;
mod breakpoint_search;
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
mod position;
mod riding;
mod runs;
mod spec;
mod step_detail;
mod summary;
#[cfg(test)]
mod tests;

pub use breakpoint_search::BreakpointSearch;
pub use change::{RowComparison, RunChange};
pub use cursor::RunCursor;
pub use events::event::{Event, EventDetail, ExtremeKind, RideEnding};
pub use events::largest::LargestFinding;
pub use expression::{Breakpoint, Expression, ExpressionError};
pub use follow_up::{
    AlternativeOutcome, OutcomeSummary, RemedyKind, RideAdvice, StallRemedy, TestedChanges,
    TrialResults,
};
pub use history::RideHistory;
pub use history::bins::{AxisWindow, ChartBins};
pub use history::force_map::ForceMap;
pub use history::stats::{ColumnStats, RowStats};
pub use history::track_profile::{ColourBands, TrackColouring};
pub use outline::{TrackOutline, has_no_gap};
pub use overlay::MeasuredOverlay;
pub use position::{ParsePositionError, RidePosition};
pub use riding::Ride;
pub use runs::OpenRuns;
pub use spec::{ComparisonSpec, OptimisedTrack, RunSpec};
pub use step_detail::{STAGES, StepDetail, SubStepOutcome};
pub use summary::{
    EnergyBreakdown, EnergyLeak, EnergyLossKind, EnergyVerdict, MethodDrift, ObstacleKind,
    PeakValue, RunNotice, SeatFigures, StallCause, StallDiagnosis, Summary, TraceEnergy,
};
