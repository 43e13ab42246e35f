//! Root finding by Newton's method, from a warm start.

use super::PoseSearchMethod;
use crate::solver::bank::BankTarget;
use crate::solver::candidates::CandidateRing;
use crate::solver::{Float, Pose, position_resolution};

/// A correction shorter than this (m) is applied without evaluating the curve again.
const MAX_LINEAR_CORRECTION: f64 = 3e-7;
const MAX_ITERATIONS: u32 = 5;

/// Where the target meets the sphere, and the iterations that it took.
///
/// Returns `None` as soon as the iteration diverges or nears the track's end. The last sub-step's
/// error makes the first guess so good that one linear correction is usually enough.
#[inline]
pub fn find_pose_by_newton<T: Float>(
    ring: &CandidateRing<T>,
    target: &BankTarget<T>,
) -> Option<(Pose<T>, PoseSearchMethod)> {
    let start = ring.start;
    let sphere = &ring.sphere;
    let car = start.car;
    let offset = start.model.offset;
    let dt = start.seconds;
    if !target.rule.is_smooth() {
        return None;
    }
    let mut s = car.pose.s() + (car.motion.heart_speed.into() + car.warm_start_accel * dt) * dt;
    for iteration in 1..=MAX_ITERATIONS {
        let pose = target.pose_at(start, &start.curve_point_at(s));

        // Near the guess, the target's path is the line `ray + path·δ`. It leaves the sphere where
        //     |path|²·δ² + 2·(ray·path)·δ − (radius² − |ray|²) = 0
        let ray = sphere.vector_from_centre(&pose.centre_of_mass(offset));
        let path = pose.com_path_derivative(offset);
        let ray_dot_path = ray.dot(&path);
        let squared_shortfall = sphere.radius.powi(2) - ray.norm_squared();
        let signed_root = (ray_dot_path * ray_dot_path + squared_shortfall * path.norm_squared())
            .sqrt()
            * car.motion.heading;
        let correction = (signed_root - ray_dot_path) / path.norm_squared();

        s += correction.into();
        let metres_ahead = start.metres_to(s);
        let is_in_range = 0.0 < metres_ahead && metres_ahead < 0.5 * start.metres_to_end();
        if !is_in_range || pose.is_tube_folded(offset) {
            return None;
        }
        // A tight bend magnifies the error of a linear correction.
        let error = (correction.abs() * pose.point.curvature.norm_squared().max(T::one())).into();
        if error <= MAX_LINEAR_CORRECTION.max(4.0 * position_resolution(&car.position))
            && let Some(location) =
                start.curve.nudge_location(&pose.point.location, correction.into())
        {
            return Some((
                pose.extrapolate_to(location, correction),
                PoseSearchMethod::Newton(iteration),
            ));
        } else if (path * correction).norm() > T::of(0.5) * sphere.radius {
            return None;
        }
    }
    None
}
