//! Root finding by bracketing, which is slower than Newton's method but cannot diverge.

use crate::curve::find_root;
use crate::solver::bank::BankTarget;
use crate::solver::candidates::CandidateRing;
use crate::solver::free_fall::free_fall_displacement;
use crate::solver::pose::{MIN_STRETCH_FACTOR, Pose};
use crate::solver::sphere::reachable_sphere;
use crate::solver::{Float, SubStepError, SubStepStart, position_resolution};

/// A result that misses the sphere by more than this (m) is a jump in the target, not a root.
const MAX_RESIDUAL: f64 = 8e-7;

/// The pose where the target first meets the sphere, if it does. If the track ends inside the
/// sphere, the error gives the time step that would land exactly on the end.
pub fn find_pose_by_bracketing<T: Float>(
    ring: &CandidateRing<T>,
    target: &BankTarget<T>,
) -> Result<Option<Pose<T>>, SubStepError> {
    let start = ring.start;
    let round_off = 8.0 * position_resolution(&ring.sphere.car_position);
    let pose_at = |s: f64| target.pose_at(start, &start.curve_point_at(s));
    let clearance =
        |pose: &Pose<T>| ring.sphere.signed_distance(&pose.centre_of_mass(start.model.offset));

    // A sub-step that almost reaches the end lands on it, as the remainder would be too short to
    // solve.
    let radius: f64 = ring.sphere.radius.into();
    if start.metres_to_end() <= radius / MIN_STRETCH_FACTOR + MAX_RESIDUAL {
        let end = pose_at(start.end_of_travel().0);
        if clearance(&end).abs() <= (0.5 * MAX_RESIDUAL).min(1e-3 * radius) + round_off {
            return Ok(Some(end));
        }
    }
    match ring.distance_to_sphere_exit(|metres| clearance(&pose_at(start.s_ahead_by(metres)))) {
        Some(metres) if metres >= start.metres_to_end() => {
            Err(SubStepError::EndsAfter(time_to_end(start, target)))
        }
        Some(metres) => {
            let pose = pose_at(start.s_ahead_by(metres));
            Ok((clearance(&pose).abs() <= MAX_RESIDUAL + round_off).then_some(pose))
        }
        None => Ok(None),
    }
}

/// The time step whose sphere passes through the target at the track's end.
fn time_to_end<T: Float>(start: &SubStepStart<T>, target: &BankTarget<T>) -> f64 {
    let model = start.model;
    let end = start.curve_point_at(start.end_of_travel().0);
    let clearance = |seconds: f64| {
        let pose = target.pose_at(&start.with_time_step(seconds), &end);
        let dt = T::of(seconds);
        let sphere = reachable_sphere(model, start.car, free_fall_displacement(model, dt), dt);
        sphere.signed_distance(&pose.centre_of_mass(model.offset))
    };
    let full_step = start.seconds;
    find_root((0.0, clearance(0.0)), (full_step, clearance(full_step)), 0.0, clearance)
        .max(1e-12 * full_step)
}
