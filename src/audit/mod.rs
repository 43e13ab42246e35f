//! Auditing the trace of any solver: its method, the forces that it really applies, and its bugs.
//!
//! | Files | What they hold |
//! |---|---|
//! | `study` | All that is learnt before a trace is followed. Start here |
//! | `rows`, `clock`, `axes`, `path`, `step` | The rows as steps along the car's own path |
//! | `rules`, `fit/`, `fitted` | The known methods, and what an ordinary step of this trace does |
//! | `checks/`, `finding`, `notice` | The steps that do something else, and what cannot be told |
//! | `on_track`, `outline` | What a track adds, and the path as a track if there is none |
//! | `follower` | The trace as a run that can be stepped, charted and broken on |
//! | `own_rules/` | The same by our own solvers' rules, for a trace that follows them |

mod axes;
mod checks;
mod clock;
mod finding;
mod fit;
mod fitted;
mod follower;
mod notice;
mod on_track;
mod outline;
mod own_rules;
mod path;
mod rows;
mod rules;
mod step;
mod study;
#[cfg(test)]
mod tests;

pub use axes::{Axes, UNITS};
pub use finding::{Fault, SpeedCause, StepCause, Stretch, StretchKind};
pub use fit::{FrictionLaw, Mistake, Pulls};
pub use fitted::Fitted;
pub use follower::{PathFollower, StepAccount};
pub use notice::{AuditNotice, Derived};
pub use on_track::{foot, nearest};
pub use own_rules::TubeFollower;
pub use rules::Integrator;
pub use study::Study;
