//! The number types that the solver runs in, and its two kinds of position.

use nalgebra::{RealField, Vector3};

use crate::curve::Vec3;

mod sealed {
    pub trait Sealed {}
    impl Sealed for f32 {}
    impl Sealed for f64 {}
}

/// The solver's number type, which is `f64` or `f32`.
///
/// All of the physics runs in this type. The curve and its authored bank are evaluated in `f64` and
/// rounded to it. The clock, the distance along the curve and the energy ledger stay in `f64`,
/// because they measure the solver's error.
pub trait Float: RealField + Copy + Into<f64> + sealed::Sealed {
    /// The gap between 1 and the next number of this type.
    const EPSILON: f64;

    /// The nearest value of this type.
    fn of(value: f64) -> Self;
}

impl Float for f64 {
    const EPSILON: f64 = f64::EPSILON;

    fn of(value: f64) -> Self {
        value
    }
}

impl Float for f32 {
    const EPSILON: f64 = f32::EPSILON as f64;

    fn of(value: f64) -> Self {
        value as f32
    }
}

/// A position on the heartline, m.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HeartPos<T>(pub Vector3<T>);

/// A position of the car's centre of mass, m.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ComPos<T>(pub Vector3<T>);

/// The same vector in `f64`.
pub fn to_f64_vector<T: Float>(vector: &Vector3<T>) -> Vec3 {
    Vec3::new(vector.x.into(), vector.y.into(), vector.z.into())
}

/// The nearest vector in the solver's number type.
pub fn from_f64_vector<T: Float>(vector: &Vec3) -> Vector3<T> {
    Vector3::new(T::of(vector.x), T::of(vector.y), T::of(vector.z))
}

/// About the smallest move that a position this far from the origin can register, m.
pub fn position_resolution<T: Float>(position: &Vector3<T>) -> f64 {
    let coordinates = to_f64_vector(position);
    T::EPSILON * (coordinates.x.abs() + coordinates.y.abs() + coordinates.z.abs() + 2.0)
}
