//! One step of physics. No I/O, threads or history.
//!
//! Start at `sub_step`, whose seven calls are the seven stages of `docs/solver.md`.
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

pub(crate) use {car::Car, model::Model, pose::Pose, start::Start};
pub(crate) use {
    energy::work,
    forces::felt_across,
    free_fall::{free_fall, predicted_drift},
    rotation::{Motion, rotation},
    slow::is_slow,
    sphere::Sphere,
};

pub(crate) use choice::MAX_TURN;
pub use float::{ComPos, Float, HeartPos};
pub use model::{FrictionModel, Method, ONE_G};
pub use seat::SeatState;
pub use state::{PhysicsStateV3, StepInfo, StepPlan};
pub(crate) use train::Train;
pub use train::TrainError;
pub use {bank::Bank, halt::Halt, ledger::Ledger, zone::Zone};

pub(crate) use float::{resolution, wide};
pub(crate) use {
    candidates::cut, choice::Search, state::Section, sub_step::SubStep, zone::ZoneKind,
};
