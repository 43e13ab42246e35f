//! The closest candidate on the ring, for when the target itself is out of reach.

use super::bracket;
use crate::curve::{unit_perpendicular, find_minimum};
use crate::solver::bank::{Carried, Target};
use crate::solver::candidates::Ring;
use crate::solver::{Float, Halt, Pose, Refusal, resolution};

/// How far round the ring the car may go, rad, so that every sub-step makes progress. The first
/// limit is for a smooth target, and the second for a discontinuous one.
const MAX_ANGLE_SMOOTH: f64 = 60.0_f64.to_radians();
const MAX_ANGLE_DISCONTINUOUS: f64 = 85.0_f64.to_radians();
/// Places tried on each side of the ring before the best of them is refined.
const SAMPLES_PER_SIDE: i32 = 6;

pub fn to_target<T: Float>(ring: &Ring<T>, target: &Target<T>) -> Result<Pose<T>, Refusal> {
    let start = ring.start;
    let reach = ring.reach().ok_or(Halt::NoSolution)?;

    // A target that jumps within the sub-step has no root, but its value past the jump may have.
    let past_jump = Carried(target.pose(start, &start.point(start.ahead(reach))));
    let found = if let Some(pose) = bracket::root(ring, &past_jump.target())? {
        Some(pose)
    } else if reach >= start.room() - 8.0 * resolution(&ring.sphere.from) {
        // The track's end cuts the ring off, so the car keeps its bank.
        bracket::root(ring, &Carried(start.car.pose).target())?
    } else if target.rule.is_smooth() {
        walk_round(ring, &past_jump.target(), reach, MAX_ANGLE_SMOOTH)
    } else {
        walk_round(ring, target, reach, MAX_ANGLE_DISCONTINUOUS)
    };
    Ok(found.ok_or(Halt::NoSolution)?)
}

/// Minimises the distance to the target's normal over the ring. The ring is parameterised by an
/// angle that is 0 at its farthest point, `reach` metres on, and ±90° beside the car. The search
/// covers ±`widest`.
fn walk_round<T: Float>(
    ring: &Ring<T>,
    target: &Target<T>,
    reach: f64,
    widest: f64,
) -> Option<Pose<T>> {
    let start = ring.start;
    let pose_at = |angle: f64| {
        let at = start.point(start.ahead(reach * libm::cos(angle)));
        let candidate = ring.at(&at)?[usize::from(angle > 0.0)];
        Some(Pose::new(&at, unit_perpendicular(&(at.position - candidate), &at.tangent, T::zero())?))
    };
    let error = |angle: f64| {
        let miss = |pose: Pose<T>| (target.pose(start, &pose.at).up - pose.up).norm().into();
        pose_at(angle).map_or(f64::INFINITY, miss)
    };
    let spacing = widest / f64::from(SAMPLES_PER_SIDE);
    let scanned = (-SAMPLES_PER_SIDE..=SAMPLES_PER_SIDE)
        .map(|i| f64::from(i) * spacing)
        .map(|angle| (angle, error(angle)));
    let (best, least) = scanned.min_by(|a, b| a.1.total_cmp(&b.1))?;
    let refined = find_minimum((best - spacing).max(-widest), (best + spacing).min(widest), error);
    pose_at(if error(refined) < least { refined } else { best })
}
