//! Carrying an up vector along a curve without twisting it.

use nalgebra::{RealField, Vector3, convert};

use super::Vec3;

/// A unit tangent, and a unit up vector perpendicular to it.
#[derive(Clone, Copy, Debug, Default)]
pub struct TangentFrame {
    pub tangent: Vec3,
    pub up: Vec3,
}

/// `vector`, perpendicular to the unit tangent `from`, after the least rotation onto `to`.
///
/// Exact on a plane curve; otherwise it leaves a twist of third order in the distance. The
/// tangents must not be opposite.
pub fn parallel_transport<T: RealField + Copy>(
    vector: &Vector3<T>,
    from: &Vector3<T>,
    to: &Vector3<T>,
) -> Vector3<T> {
    vector - (from + to) * (vector.dot(to) / (T::one() + from.dot(to)))
}

/// The angle from `from` to `to` about the unit `tangent`; positive is right side down.
pub fn roll_between<T: RealField + Copy + Into<f64>>(
    from: &Vector3<T>,
    to: &Vector3<T>,
    tangent: &Vector3<T>,
) -> T {
    convert(libm::atan2(tangent.cross(from).dot(to).into(), from.dot(to).into()))
}

/// `up`, which is perpendicular to the unit `tangent`, after a roll of `angle` radians about it.
pub fn roll_about_tangent<T: RealField + Copy + Into<f64>>(
    up: &Vector3<T>,
    tangent: &Vector3<T>,
    angle: T,
) -> Vector3<T> {
    let (sin, cos) = libm::sincos(angle.into());
    up * convert::<_, T>(cos) + tangent.cross(up) * convert::<_, T>(sin)
}

/// The part of `vector` perpendicular to the unit `tangent`, normalised. `None` if its length is at
/// most `min_length`.
pub fn unit_perpendicular<T: RealField + Copy>(
    vector: &Vector3<T>,
    tangent: &Vector3<T>,
    min_length: T,
) -> Option<Vector3<T>> {
    (vector - tangent * vector.dot(tangent)).try_normalize(min_length)
}

/// The normal nearest to world up. Vertical track has none, so its normal points into its bend.
pub fn upright_normal(tangent: &Vec3, curvature: &Vec3) -> Vec3 {
    unit_perpendicular(&Vec3::y(), tangent, 1e-3)
        .or_else(|| unit_perpendicular(curvature, tangent, 1e-6))
        .or_else(|| unit_perpendicular(&Vec3::x(), tangent, 1e-3))
        .unwrap_or_else(Vec3::z)
}
