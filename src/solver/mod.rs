//! One step of physics. No I/O, threads or history.
//!
//! Start at `sub_step.rs`, whose seven calls are the seven stages of `docs/solver.md`.
//!
//! | Files | What they hold |
//! |---|---|
//! | `free_fall`, `sphere`, `candidates`, `choice/`, `velocity`, `rotation`, `energy` | The stages |
//! | `bank/` | The normal that the choice aims for, one file for each bank |
//! | `forces`, `zone`, `onset`, `seat` | What pushes the car, and what the rider feels |
//! | `slow_regime` | A sub-step too slow for the sphere |
//! | `tick`, `zone_edge` | Cutting a tick into sub-steps, where the track turns fast or a zone's force jumps |
//! | `train/` | Any other cars, whose couplings are one more force |
//! | `model`, `car`, `pose`, `start` | What the stages read |
//! | `float`, `halt` | The number types that the stages work in, and why a step can fail |
//! | `state/` | The public [`PhysicsStateV3`]: a car with its clock and its `ledger` |

mod bank;
mod candidates;
mod car;
mod choice;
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
mod slow_regime;
mod sphere;
mod start;
mod state;
mod sub_step;
mod tick;
mod train;
mod velocity;
mod zone;
mod zone_edge;

use halt::SubStepError;

pub use bank::Bank;
pub use float::{ComPos, Float, HeartPos};
pub use halt::Halt;
pub use ledger::Ledger;
pub use model::{FrictionModel, Method, ONE_G};
pub use seat::SeatState;
pub use state::{PhysicsStateV3, StepInfo, StepPlan};
pub use train::TrainError;
pub use zone::Zone;

pub(crate) use candidates::intersect_sphere_and_circle;
pub(crate) use car::CarState;
pub(crate) use choice::MAX_TURN_PER_SUB_STEP;
pub(crate) use energy::work_over_distance;
pub(crate) use float::{position_resolution, to_f64_vector};
pub(crate) use forces::felt_normal_force;
pub(crate) use free_fall::{free_fall_displacement, predicted_drift};
pub(crate) use model::CarModel;
pub(crate) use pose::{MIN_STRETCH_FACTOR, Pose};
pub(crate) use rotation::{CarMotion, kinetic_energy_terms};
pub(crate) use slow_regime::is_too_slow_for_sphere;
pub(crate) use sphere::ReachableSphere;
pub(crate) use start::SubStepStart;
pub(crate) use sub_step::SubStep;
pub(crate) use train::Train;
pub(crate) use zone::ZoneKind;

#[cfg(feature = "cli")]
pub(crate) use {choice::PoseSearchMethod, state::STATE_VARIABLE_NAMES, state::TubeCrossSection};
