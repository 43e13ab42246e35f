//! The number types that the solver runs in, and its two kinds of position.

use nalgebra::{RealField, Vector3};

use crate::curve::{MAX_COORDINATE, Vec3};

mod sealed {
    pub trait Sealed {}
    impl Sealed for f32 {}
    impl Sealed for f64 {}
}

/// `f64` or `f32`.
///
/// All of the physics runs in this type. The curve and the rider's frame are evaluated in `f64` and
/// rounded to it. The clock, the curve parameter and the energy ledger stay in `f64`, as the
/// measuring instruments.
pub trait Float: RealField + Copy + Into<f64> + sealed::Sealed {
    /// The gap between 1 and the next number of this type.
    const EPSILON: f64;

    /// The nearest value of this type.
    fn of(value: f64) -> Self;
}

impl Float for f64 {
    const EPSILON: f64 = f64::EPSILON;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }
}

impl Float for f32 {
    const EPSILON: f64 = f32::EPSILON as f64;

    #[inline(always)]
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

#[inline(always)]
pub fn wide<T: Float>(vector: &Vector3<T>) -> Vec3 {
    Vec3::new(vector.x.into(), vector.y.into(), vector.z.into())
}

#[inline(always)]
pub fn narrow<T: Float>(vector: &Vec3) -> Vector3<T> {
    Vector3::new(T::of(vector.x), T::of(vector.y), T::of(vector.z))
}

/// About the smallest move that a position this far from the origin can register, m.
#[inline(always)]
pub fn resolution<T: Float>(position: &Vector3<T>) -> f64 {
    let far = wide(position);
    T::EPSILON * (far.x.abs() + far.y.abs() + far.z.abs() + 2.0)
}

/// More than the [`resolution`] of any position on a curve, m.
#[inline(always)]
pub fn coarsest_resolution<T: Float>() -> f64 {
    T::EPSILON * 10.0 * MAX_COORDINATE
}

/// `value`, or `floor` if it is less. One instruction, where `max` spends four on NaN.
#[inline(always)]
pub fn at_least<T: PartialOrd>(value: T, floor: T) -> T {
    if value < floor { floor } else { value }
}

/// `value`, or `ceiling` if it is more.
#[inline(always)]
pub fn at_most<T: PartialOrd>(value: T, ceiling: T) -> T {
    if value > ceiling { ceiling } else { value }
}
