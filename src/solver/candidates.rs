//! Stage 3, the candidates: the ring in which the sphere cuts the tube.
//!
//! At any one place the tube is a circle round the heartline, which the sphere cuts twice.

use nalgebra::{Vector2, Vector3};

use super::sphere::ReachableSphere;
use super::{Float, SubStepStart, position_resolution};
use crate::curve::{CurvePoint, find_root};

/// The candidates at every point of the track. [`intersect_sphere_and_circle`] computes them only
/// on demand: a choice that meets its target lands on one candidate and never needs the other.
pub struct CandidateRing<'a, T> {
    pub start: &'a SubStepStart<'a, T>,
    pub sphere: ReachableSphere<T>,
}

pub fn candidate_ring<'a, T>(
    start: &'a SubStepStart<'a, T>,
    sphere: ReachableSphere<T>,
) -> CandidateRing<'a, T> {
    CandidateRing { start, sphere }
}

/// The two points where `sphere` cuts the tube's circle round `point`: the rider's left one first.
///
/// A circle that misses the sphere only by round-off gives its touching point twice.
pub fn intersect_sphere_and_circle<T: Float>(
    sphere: &ReachableSphere<T>,
    point: &CurvePoint<T>,
    offset: T,
) -> Option<[Vector3<T>; 2]> {
    let one = T::one();
    let two = T::of(2.0);
    let tolerance = T::of(64.0 * position_resolution(&sphere.car_position) + 1e-11);
    if offset == T::zero() {
        return (T::of(sphere.signed_distance(&point.position)).abs() <= tolerance)
            .then_some([point.position; 2]);
    }
    let (across, [nearest, farthest]) = distances_to_circle(sphere, point, offset);
    let distance = across.norm();
    if nearest - sphere.radius > tolerance
        || sphere.radius - farthest > tolerance
        || distance <= T::zero()
    {
        return None;
    }
    // By the law of cosines, a point θ round the circle from its nearest point is at
    //     r² = nearest² + 2·distance·offset·(1 − cos θ)
    // from the sphere's centre. The difference of squares is factored so that nothing cancels.
    let difference_of_squares = (sphere.radius - nearest) * (sphere.radius + nearest);
    let versine = (difference_of_squares / (two * distance * offset)).clamp(T::zero(), two);
    let cos = one - versine;
    let sin = (versine * (two - versine)).sqrt();
    let down = across * (offset / distance);
    let middle = point.position + down * cos;
    let left = point.tangent.cross(&down) * sin;
    Some([middle + left, middle - left])
}

/// The vector from the heartline to the sphere's centre, projected onto the plane of the tube's
/// circle; and the distances from that centre to the circle's nearest and farthest points.
fn distances_to_circle<T: Float>(
    sphere: &ReachableSphere<T>,
    point: &CurvePoint<T>,
    offset: T,
) -> (Vector3<T>, [T; 2]) {
    let to_centre = -sphere.vector_from_centre(&point.position);
    let along = to_centre.dot(&point.tangent);
    let across = to_centre - point.tangent * along;
    (across, [-offset, offset].map(|side| Vector2::new(along, across.norm() + side).norm()))
}

impl<T: Float> CandidateRing<'_, T> {
    /// The two candidates at one place.
    pub fn candidates_at(&self, point: &CurvePoint<T>) -> Option<[Vector3<T>; 2]> {
        intersect_sphere_and_circle(&self.sphere, point, self.start.model.offset)
    }

    /// Metres from the car to the ring's farthest point, or to the track's end if that is nearer.
    pub fn farthest_reach(&self) -> Option<f64> {
        self.distance_to_sphere_exit(|metres| {
            let point = self.start.curve_point_at(self.start.s_ahead_by(metres));
            let (_, [nearest, _]) =
                distances_to_circle(&self.sphere, &point, self.start.model.offset);
            (nearest - self.sphere.radius).into()
        })
    }

    /// Metres from the car to where a path along the tube first leaves the sphere, or to the
    /// track's end if it never does. `None` if it starts outside.
    ///
    /// `clearance` is how far outside the sphere the path is, that many metres from the car.
    pub fn distance_to_sphere_exit(&self, mut clearance: impl FnMut(f64) -> f64) -> Option<f64> {
        let metres_to_end = self.start.metres_to_end();
        let tolerance = 0.5 * position_resolution(&self.sphere.car_position);
        let mut inside = (0.0, clearance(0.0));
        let mut metres = 1.25 * self.sphere.radius.into();
        while inside.1 < 0.0 {
            let next = (metres.min(metres_to_end), clearance(metres.min(metres_to_end)));
            if next.1 >= 0.0 {
                return Some(find_root(inside, next, tolerance, clearance));
            } else if metres >= metres_to_end {
                return Some(metres_to_end);
            }
            inside = next;
            metres *= 2.0;
        }
        None
    }
}
