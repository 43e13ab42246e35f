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

#[cfg(feature = "cli")]
mod bisect;
#[cfg(feature = "cli")]
mod breakpoint_search;
#[cfg(feature = "cli")]
mod change;
#[cfg(feature = "cli")]
pub mod csv;
mod cursor;
#[cfg(feature = "cli")]
pub mod diff;
mod events;
#[cfg(feature = "cli")]
pub mod expression;
mod follow_up;
#[cfg(feature = "cli")]
mod history;
pub mod limits;
#[cfg(feature = "cli")]
mod outline;
#[cfg(feature = "cli")]
pub mod overlay;
#[cfg(feature = "cli")]
mod position;
mod riding;
#[cfg(feature = "cli")]
mod runs;
#[cfg(feature = "cli")]
mod spec;
#[cfg(feature = "cli")]
mod step_detail;
mod summary;
#[cfg(test)]
#[cfg(feature = "cli")]
mod tests;

pub use cursor::RunCursor;
pub use events::event::{Event, EventDetail, ExtremeKind, RideEnding};
pub use events::largest::LargestFinding;
pub use follow_up::{
    AlternativeOutcome, OutcomeSummary, RemedyKind, RideAdvice, StallRemedy, TestedChanges,
    TrialResults,
};
pub use riding::Ride;
pub use summary::{RunNotice, Summary};

#[cfg(feature = "cli")]
pub use {
    breakpoint_search::BreakpointSearch,
    change::{RowComparison, RunChange},
    expression::{Breakpoint, Expression, ExpressionError},
    history::RideHistory,
    history::bins::{AxisWindow, ChartBins},
    history::force_map::ForceMap,
    history::stats::{ColumnStats, RowStats},
    history::track_profile::{ColourBands, TrackColouring},
    outline::{TrackOutline, has_no_gap},
    overlay::MeasuredOverlay,
    position::{ParsePositionError, RidePosition},
    runs::OpenRuns,
    spec::{ComparisonSpec, OptimisedTrack, RunSpec},
    step_detail::{STAGES, StepDetail, SubStepOutcome},
    summary::{
        EnergyBreakdown, EnergyLeak, EnergyLossKind, EnergyVerdict, MethodDrift, ObstacleKind,
        PeakValue, SeatFigures, StallCause, StallDiagnosis, TraceEnergy,
    },
};
