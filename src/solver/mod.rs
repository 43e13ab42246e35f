//! One step of physics. No I/O, threads or history.
//!
//! A step (`step`) is planned (`plan`, by way of `cruise`, `careful`, `ring` or `slow`), then taken
//! (`take`), which pays for rotation and friction (`ledger`) and works out what the rider feels
//! (`forces`).

mod aim;
mod banking;
mod careful;
mod cruise;
mod float;
mod forces;
mod gait;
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
mod steering;
mod step;
mod stride;
mod take;
mod zone;

pub use float::{ComPos, Float, HeartPos};
pub(crate) use float::{at_least, narrow, wide};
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
