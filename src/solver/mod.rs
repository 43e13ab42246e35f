//! One step of physics. No I/O, threads or history.
//!
//! A step is planned (`plan`, by way of `aim`, `careful`, `ring` or `slow`), then taken (`step`),
//! which pays for rotation and friction (`ledger`) and works out what the rider feels (`forces`).
//!
//! All that an ordinary tick calls is `inline(always)`, so that it compiles to one function whose
//! vectors can stay in registers.

mod aim;
mod banking;
mod careful;
mod float;
mod forces;
mod getters;
mod halt;
mod ledger;
mod model;
mod plan;
mod pose;
mod readout;
mod ring;
mod slow;
mod sphere;
mod stages;
mod state;
mod step;
mod zone;

pub use float::{ComPos, Float, HeartPos};
pub(crate) use float::{at_least, wide};
pub use halt::Halt;
pub use ledger::Ledger;
pub use model::{Bank, FrictionModel, Method};
pub(crate) use plan::{Plan, Regime};
pub(crate) use readout::{Candidates, Readout};
pub use stages::StepPlan;
pub use state::{PhysicsStateV3, StepInfo};
pub use zone::Zone;
pub(crate) use zone::{ZoneCache, ZoneKind};

/// One g, m/s², whatever the ride's own gravity.
pub const ONE_G: f64 = 9.80665;
