//! Our own solvers' rules, for a trace that is shown to follow them: the tube, the sphere, and the
//! drift law. They need the track, and are far more sensitive than the checks for any method.
//!
//! The `follower` puts each row on the track (`derive`) and holds it against the row before
//! (`row_pair`), with an `account` of its energy by the drift `law` that the rows show. Its
//! `notices` say what had to be assumed.

mod account;
mod derive;
mod follower;
mod law;
mod notices;
mod row_pair;

pub use account::ENERGY_SLACK;
pub use follower::TubeFollower;
