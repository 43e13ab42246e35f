//! One step of physics. No I/O, threads or history.
//!
//! Start at `sub_step.rs`, whose seven calls are the seven stages of `docs/solver.md`.
//!
//! | Files | What they hold |
//! |---|---|
//! | `free_fall`, `sphere`, `candidates`, `choice/`, `velocity`, `rotation`, `energy` | The stages |
//! | `bank/` | The normal that the choice aims for, one file for each bank |
//! | `forces`, `zone`, `onset`, `seat` | What pushes the car, and what the rider feels |
//! | `slow` | A sub-step too slow for the sphere |
//! | `tick`, `edge` | Cutting a tick into sub-steps: for the track, and where a zone's force jumps |
//! | `train/` | Any other cars, whose couplings are one more force |
//! | `model`, `car`, `pose`, `start` | What the stages read |
//! | `float`, `halt` | The number types that they work in, and why they may refuse |
//! | `state/` | The public [`PhysicsStateV3`]: a car with its clock and its `ledger` |

mod bank;
mod candidates;
mod car;
mod choice;
mod edge;
mod energy;
mod float;
mod forces;
mod free_fall;
mod halt;
mod ledger;
mod model;
mod onset;
mod pose;
mod rotation;
mod seat;
mod slow;
mod sphere;
mod start;
mod state;
mod sub_step;
mod tick;
mod train;
mod velocity;
mod zone;

use halt::Refusal;

pub use bank::Bank;
pub use float::{ComPos, Float, HeartPos};
pub use halt::Halt;
pub use ledger::Ledger;
pub use model::{FrictionModel, Method, ONE_G};
pub use seat::SeatState;
pub use state::{PhysicsStateV3, StepInfo, StepPlan};
pub use train::TrainError;
pub use zone::Zone;

pub(crate) use candidates::cut;
pub(crate) use car::Car;
pub(crate) use choice::{MAX_TURN, Search};
pub(crate) use energy::work;
pub(crate) use float::{resolution, wide};
pub(crate) use forces::felt_across;
pub(crate) use free_fall::{free_fall, predicted_drift};
pub(crate) use model::Model;
pub(crate) use pose::Pose;
pub(crate) use rotation::{Motion, rotation};
pub(crate) use slow::is_slow;
pub(crate) use sphere::Sphere;
pub(crate) use start::Start;
pub(crate) use state::{Section, VARIABLES};
pub(crate) use sub_step::SubStep;
pub(crate) use train::Train;
pub(crate) use zone::ZoneKind;
