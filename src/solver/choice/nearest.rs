//! The closest candidate on the ring, for when the target itself is out of reach.

use super::bracket;
use crate::curve::{find_minimum, unit_perpendicular};
use crate::solver::bank::{BankTarget, TwistFreeBank};
use crate::solver::candidates::CandidateRing;
use crate::solver::{Float, Halt, Pose, SubStepError, position_resolution};

/// How far round the ring the car may go, rad, so that every sub-step makes progress. The first
/// limit is for a smooth target, and the second for a discontinuous one.
const MAX_ANGLE_SMOOTH: f64 = 60.0_f64.to_radians();
const MAX_ANGLE_DISCONTINUOUS: f64 = 85.0_f64.to_radians();
/// Places tried on each side of the ring before the best of them is refined.
const SAMPLES_PER_SIDE: i32 = 6;

pub fn nearest_reachable_pose<T: Float>(
    ring: &CandidateRing<T>,
    target: &BankTarget<T>,
) -> Result<Pose<T>, SubStepError> {
    let start = ring.start;
    let reach = ring.farthest_reach().ok_or(Halt::NoSolution)?;

    // A target that jumps within the sub-step has no root, but its value past the jump may have.
    let past_jump =
        TwistFreeBank(target.pose_at(start, &start.curve_point_at(start.s_ahead_by(reach))));
    let found = if let Some(pose) = bracket::find_pose_by_bracketing(ring, &past_jump.as_target())?
    {
        Some(pose)
    } else if reach >= start.metres_to_end() - 8.0 * position_resolution(&ring.sphere.car_position)
    {
        // The track's end cuts the ring off, so the car keeps its bank.
        bracket::find_pose_by_bracketing(ring, &TwistFreeBank(start.car.pose).as_target())?
    } else if target.rule.is_smooth() {
        search_round_ring(ring, &past_jump.as_target(), reach, MAX_ANGLE_SMOOTH)
    } else {
        search_round_ring(ring, target, reach, MAX_ANGLE_DISCONTINUOUS)
    };
    Ok(found.ok_or(Halt::NoSolution)?)
}

/// Minimises the distance to the target's normal over the ring. The ring is parameterised by an
/// angle that is 0 at its farthest point, `reach` metres on, and ±90° beside the car. The search
/// covers ±`max_angle`.
fn search_round_ring<T: Float>(
    ring: &CandidateRing<T>,
    target: &BankTarget<T>,
    reach: f64,
    max_angle: f64,
) -> Option<Pose<T>> {
    let start = ring.start;
    let pose_at = |angle: f64| {
        let point = start.curve_point_at(start.s_ahead_by(reach * libm::cos(angle)));
        let candidate = ring.candidates_at(&point)?[usize::from(angle > 0.0)];
        Some(Pose::new(
            &point,
            unit_perpendicular(&(point.position - candidate), &point.tangent, T::zero())?,
        ))
    };
    let error = |angle: f64| {
        let distance_to_target =
            |pose: Pose<T>| (target.pose_at(start, &pose.point).up - pose.up).norm().into();
        pose_at(angle).map_or(f64::INFINITY, distance_to_target)
    };
    let spacing = max_angle / f64::from(SAMPLES_PER_SIDE);
    let samples = (-SAMPLES_PER_SIDE..=SAMPLES_PER_SIDE)
        .map(|i| f64::from(i) * spacing)
        .map(|angle| (angle, error(angle)));
    let (best, least_error) = samples.min_by(|a, b| a.1.total_cmp(&b.1))?;
    let refined =
        find_minimum((best - spacing).max(-max_angle), (best + spacing).min(max_angle), error);
    pose_at(if error(refined) < least_error { refined } else { best })
}
