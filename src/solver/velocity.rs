//! Stage 5, the velocity: turned toward the chosen point, with gravity added.

use nalgebra::Vector3;

use super::sphere::ReachableSphere;
use super::{Float, Pose, SubStepStart};

#[derive(Clone, Copy, Debug)]
pub struct VelocityUpdate<T> {
    /// `v' = R·v + g·dt`, before rotation, friction and zones change the speed.
    pub after: Vector3<T>,
    /// `x' = p + R·v·dt`.
    pub position: Vector3<T>,
    /// The energy of any head start that the sphere gave `v`, J/kg. No force has done that work
    /// yet.
    pub head_start_energy: T,
}

pub fn update_velocity<T: Float>(
    start: &SubStepStart<T>,
    sphere: &ReachableSphere<T>,
    to: &Pose<T>,
) -> VelocityUpdate<T> {
    let model = start.model;
    let dt = start.dt();
    // `R·v` takes only its direction from the choice, and its length from `v`. So no tolerance of
    // the search can leak into the energy.
    let centre_to_target = sphere.vector_from_centre(&to.centre_of_mass(model.offset));
    // `ray` is `R·v·dt`.
    let ray = centre_to_target * (sphere.radius / centre_to_target.norm());
    let speed = start.car.motion.speed;
    let head_start = (sphere.radius - speed * dt) / dt;

    VelocityUpdate {
        after: ray / dt + model.gravity * dt,
        position: sphere.car_position + (sphere.fall + ray),
        head_start_energy: head_start * (speed + T::of(0.5) * head_start),
    }
}
