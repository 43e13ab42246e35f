//! Stage 1, free fall: where a car with no velocity would land.

use nalgebra::Vector3;

use super::{CarModel, Float, Method};

/// `p − x`: from the car to the centre of the sphere. Under gravity alone, the methods differ only
/// in this vector.
pub fn free_fall_displacement<T: Float>(model: &CarModel<T>, dt: T) -> Vector3<T> {
    model.gravity * (T::of(fall_coefficient(model.method)) * dt * dt)
}

/// The multiple of `g·dt²` by which the car falls.
fn fall_coefficient(method: Method) -> f64 {
    match method {
        // This line is the cause of v3's drift. The car drops twice as far as a falling body does,
        // yet the velocity stage gives it only `g·dt`: it loses height that never becomes speed.
        Method::V3 => 1.0,
        Method::Verlet => 0.5,
    }
}

/// The drift law: the spurious energy that one sub-step on a sphere gains, J/kg.
///
/// Gravity's part of the kinetic energy gained is `½·g²·dt²`, and of the potential energy lost,
/// `fall_coefficient·g²·dt²`.
pub fn predicted_drift<T: Float>(model: &CarModel<T>, dt: T) -> f64 {
    (0.5 - fall_coefficient(model.method)) * (model.gravity * dt).norm_squared().into()
}
