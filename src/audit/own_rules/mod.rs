//! Our own solvers' rules, for a trace that is shown to follow them: the tube, the sphere, and the
//! drift law. They need the track, and are far more sensitive than the checks for any method.
//!
//! The `follower` puts each row on the track (`derive`) and holds it against the row before
//! (`row_pair`), by the drift `law` that the rows show.

mod derive;
mod follower;
mod law;
mod notices;
mod row_pair;

pub use follower::TubeFollower;
pub use row_pair::ENERGY_SLACK;
