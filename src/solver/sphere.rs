//! The sphere of places that the car can reach in one step, and where it cuts the tube.

use nalgebra::Vector3;

use super::float::{Float, resolution};
use super::pose::Spot;

#[derive(Clone, Copy, Debug)]
pub struct Sphere<T> {
    pub centre: Vector3<T>,
    pub radius: T,
}

impl<T: Float> Sphere<T> {
    /// How far outside the sphere a point is, m; negative inside.
    #[inline(always)]
    pub fn clearance(&self, point: &Vector3<T>) -> f64 {
        ((point - self.centre).norm() - self.radius).into()
    }

    /// The clearance of the nearest point of the tube's circle at `at`.
    pub fn circle_clearance(&self, at: &Spot<T>, offset: T) -> f64 {
        let (along, across) = self.seen_from(at);
        (along.hypot(across.norm() - offset) - self.radius).into()
    }

    /// The two points where the sphere cuts the tube's circle at `at`: the rider's left one first.
    ///
    /// A circle that misses the sphere only by round-off gives its touching point twice.
    pub fn cut(&self, at: &Spot<T>, offset: T) -> Option<[Vector3<T>; 2]> {
        let slack = T::of(64.0 * resolution(&self.centre) + 1e-11);
        if offset == T::zero() {
            return (T::of(self.clearance(&at.position)).abs() <= slack)
                .then_some([at.position; 2]);
        }
        let (along, across) = self.seen_from(at);
        let distance = across.norm();
        // Room left at the circle's nearest point, as a product so that nothing large cancels.
        let nearest = along.hypot(distance - offset);
        let room = (self.radius - nearest) * (self.radius + nearest);
        let swallowed = self.radius - along.hypot(distance + offset) > slack;
        if nearest - self.radius > slack || swallowed || distance <= T::zero() {
            return None;
        }
        // 1 − cos of the angle round the circle from its nearest point to either cut.
        let versine = (room / (T::of(2.0) * distance * offset)).clamp(T::zero(), T::of(2.0));
        let down = across * (offset / distance);
        let middle = at.position + down * (T::one() - versine);
        let left = at.tangent.cross(&down) * (versine * (T::of(2.0) - versine)).sqrt();
        Some([middle + left, middle - left])
    }

    /// The centre, from the heartline: its distance along the tangent, and the rest.
    fn seen_from(&self, at: &Spot<T>) -> (T, Vector3<T>) {
        let to_centre = self.centre - at.position;
        let along = to_centre.dot(&at.tangent);
        (along, to_centre - at.tangent * along)
    }
}
