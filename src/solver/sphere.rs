//! Stage 2, the sphere: every place that the car can reach, as the track can only turn its
//! velocity.

use nalgebra::Vector3;

use super::{Car, Float};

#[derive(Clone, Copy, Debug)]
pub struct Sphere<T> {
    /// `x`, where the car is, and the free fall from there to the centre.
    pub from: Vector3<T>,
    pub fall: Vector3<T>,
    /// `|v|·dt`.
    pub radius: T,
}

pub fn sphere<T: Float>(car: &Car<T>, fall: Vector3<T>, dt: T) -> Sphere<T> {
    Sphere { from: car.position, fall, radius: car.motion.speed * dt }
}

impl<T: Float> Sphere<T> {
    /// `p`.
    pub fn centre(&self) -> Vector3<T> {
        self.from + self.fall
    }

    /// From the centre to `point`.
    pub fn ray_to(&self, point: &Vector3<T>) -> Vector3<T> {
        // The fall is tiny beside a position: adding it first would round it the same way each time.
        (point - self.from) - self.fall
    }

    /// How far outside the sphere a point is, m; negative inside.
    pub fn clearance(&self, point: &Vector3<T>) -> f64 {
        (self.ray_to(point).norm() - self.radius).into()
    }
}
