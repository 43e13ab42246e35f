//! Stage 5, the velocity: turned toward the chosen point, with gravity added.

use nalgebra::Vector3;

use super::sphere::Sphere;
use super::{Float, Model, Pose};

#[derive(Clone, Copy, Debug)]
pub struct Velocity<T> {
    /// `v' = R·v + g·dt`, before rotation, friction and zones have had their share.
    pub after: Vector3<T>,
    /// `x' = p + R·v·dt`.
    pub position: Vector3<T>,
}

pub fn velocity<T: Float>(
    model: &Model<T>,
    sphere: &Sphere<T>,
    to: &Pose<T>,
    dt: T,
) -> Velocity<T> {
    // `R·v` takes only its direction from the choice, and its length from `v`. So no tolerance of
    // the search can leak into the energy.
    let toward = sphere.ray_to(&to.centre_of_mass(model.offset));
    // This is `R·v·dt`.
    let ray = toward * (sphere.radius / toward.norm());

    Velocity { after: ray / dt + model.gravity * dt, position: sphere.from + (sphere.fall + ray) }
}
