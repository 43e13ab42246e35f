//! Stage 3, the candidates: the ring in which the sphere cuts the tube.
//!
//! At any one place the tube is a circle round the heartline, which the sphere cuts twice.

use nalgebra::{Vector2, Vector3};

use super::sphere::Sphere;
use super::{Float, Start, resolution};
use crate::curve::{CurvePoint, find_root};

/// The candidates at every point of the track. [`intersect_sphere_and_circle`] computes them only
/// on demand: a choice that meets its target lands on one candidate and never needs the other.
pub struct Ring<'a, T> {
    pub start: &'a Start<'a, T>,
    pub sphere: Sphere<T>,
}

pub fn candidates<'a, T>(start: &'a Start<'a, T>, sphere: Sphere<T>) -> Ring<'a, T> {
    Ring { start, sphere }
}

/// The two points where `sphere` cuts the tube's circle round `at`: the rider's left one first.
///
/// A circle that misses the sphere only by round-off gives its touching point twice.
pub fn cut<T: Float>(sphere: &Sphere<T>, at: &CurvePoint<T>, offset: T) -> Option<[Vector3<T>; 2]> {
    let one = T::one();
    let two = T::of(2.0);
    let slack = T::of(64.0 * resolution(&sphere.from) + 1e-11);
    if offset == T::zero() {
        return (T::of(sphere.clearance(&at.position)).abs() <= slack).then_some([at.position; 2]);
    }
    let (across, [nearest, farthest]) = circle_from_centre(sphere, at, offset);
    let distance = across.norm();
    if nearest - sphere.radius > slack || sphere.radius - farthest > slack || distance <= T::zero()
    {
        return None;
    }
    // By the law of cosines, a point θ round the circle from its nearest point is at
    //     r² = nearest² + 2·distance·offset·(1 − cos θ)
    // from the sphere's centre. The difference of squares is factored so that nothing cancels.
    let spare = (sphere.radius - nearest) * (sphere.radius + nearest);
    let versine = (spare / (two * distance * offset)).clamp(T::zero(), two);
    let cos = one - versine;
    let sin = (versine * (two - versine)).sqrt();
    let down = across * (offset / distance);
    let middle = at.position + down * cos;
    let left = at.tangent.cross(&down) * sin;
    Some([middle + left, middle - left])
}

/// The vector from the heartline to the sphere's centre, projected onto the plane of the tube's
/// circle; and the distances from that centre to the circle's nearest and farthest points.
fn circle_from_centre<T: Float>(
    sphere: &Sphere<T>,
    at: &CurvePoint<T>,
    offset: T,
) -> (Vector3<T>, [T; 2]) {
    let to_centre = -sphere.ray_to(&at.position);
    let along = to_centre.dot(&at.tangent);
    let across = to_centre - at.tangent * along;
    (across, [-offset, offset].map(|side| Vector2::new(along, across.norm() + side).norm()))
}

impl<T: Float> Ring<'_, T> {
    /// The two candidates at one place.
    pub fn at(&self, at: &CurvePoint<T>) -> Option<[Vector3<T>; 2]> {
        cut(&self.sphere, at, self.start.model.offset)
    }

    /// Metres from the car to the ring's farthest point, or to the track's end if that is nearer.
    pub fn reach(&self) -> Option<f64> {
        self.first_exit(|metres| {
            let at = self.start.point(self.start.ahead(metres));
            let (_, [nearest, _]) = circle_from_centre(&self.sphere, &at, self.start.model.offset);
            (nearest - self.sphere.radius).into()
        })
    }

    /// Metres from the car to where a path along the tube first leaves the sphere, or to the
    /// track's end if it never does. `None` if it starts outside.
    ///
    /// `clearance` is how far outside the sphere the path is, that many metres from the car.
    pub fn first_exit(&self, mut clearance: impl FnMut(f64) -> f64) -> Option<f64> {
        let room = self.start.room();
        let tolerance = 0.5 * resolution(&self.sphere.from);
        let mut inside = (0.0, clearance(0.0));
        let mut metres = 1.25 * self.sphere.radius.into();
        while inside.1 < 0.0 {
            let next = (metres.min(room), clearance(metres.min(room)));
            if next.1 >= 0.0 {
                return Some(find_root(inside, next, tolerance, clearance));
            } else if metres >= room {
                return Some(room);
            }
            inside = next;
            metres *= 2.0;
        }
        None
    }
}
