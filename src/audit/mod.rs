//! Auditing the trace of any solver: its method, the forces that it really applies, and its bugs.
//!
//! There is one pipeline, in `analysis`. Every trace goes through all of it, and a trace with a
//! known track gets further checks.
//!
//! | Stage | Files | What it does |
//! |---|---|---|
//! | Read | `rows`, `cars`, `clock`, `rounding`, `axes`, `path`, `step` | Turns rows into steps along a path |
//! | Fit | `rules`, `fit/`, `fitted_settings` | Finds the method and forces of an ordinary step |
//! | Measure | `energy` | Reads the energy off the rows, with no model |
//! | Check | `tolerance`, `checks/`, `finding` | Compares every step with the fit |
//! | Refine | `on_track`, `exact_check/` | Uses a track's zones and, for a solver of Heartline's own kind, its exact geometry |
//! | Conclude | `verdict`, `notice` | Says what is proved, what is not, and what was assumed |
//! | Replay | `replay`, `path_readout`, `outline` | Presents the trace as a run to step and chart |

mod analysis;
mod axes;
mod cars;
mod checks;
mod clock;
mod energy;
mod exact_check;
mod finding;
mod fit;
mod fitted_settings;
mod notice;
mod on_track;
mod outline;
mod path;
mod path_readout;
mod replay;
mod rounding;
mod rows;
mod rules;
mod step;
#[cfg(test)]
#[cfg(feature = "cli")]
mod tests;
mod tolerance;
mod verdict;

pub use analysis::TraceAnalysis;
pub use axes::TraceAxes;
pub use energy::MeasuredEnergy;
pub use exact_check::ExactChecker;
pub use finding::{
    ChangeThreshold, ForceInterval, ForceIntervalKind, SolverFault, SpeedJumpCause, StepJumpCause,
};
pub use fit::{FrictionLaw, SlopeMistake};
pub use notice::{AuditNotice, DerivedQuantity};
pub use replay::TraceReplay;
pub use rules::Integrator;
pub use tolerance::SEARCH_ENERGY_ERROR;
pub use verdict::{AuditVerdict, MismatchQuantity, ModelMismatch, UnexplainedReason};

#[cfg(feature = "cli")]
pub use {
    axes::LENGTH_UNITS,
    energy::{EnergyRise, GravitySource},
    fit::StepAccelerations,
    fitted_settings::FittedSettings,
    on_track::{nearest_curve_point, project_onto_curve},
    path_readout::StepComparison,
};
