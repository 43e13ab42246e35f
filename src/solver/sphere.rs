//! Stage 2, the sphere: every place that the car can reach, as the track can only turn its
//! velocity.

use nalgebra::Vector3;

use super::{CarModel, CarState, Float};

/// The largest fraction of the speed that a head start may add or remove (see
/// [`speed_with_head_start`]). No push is stronger outside the slow regime, but a spike in the
/// curvature can ask for any amount.
const MAX_HEAD_START: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
pub struct ReachableSphere<T> {
    /// `x`, where the car is, and the free fall from there to the centre.
    pub car_position: Vector3<T>,
    pub fall: Vector3<T>,
    /// `|v|·dt`, with any head start.
    pub radius: T,
}

pub fn reachable_sphere<T: Float>(
    model: &CarModel<T>,
    car: &CarState<T>,
    fall: Vector3<T>,
    dt: T,
) -> ReachableSphere<T> {
    let speed = if model.is_second_order() {
        speed_with_head_start(model, car, dt)
    } else {
        car.motion.speed
    };
    ReachableSphere { car_position: car.position, fall, radius: speed * dt }
}

/// The speed that gives the distance travelled in the step correctly, to second order.
///
/// The free fall allows for gravity. Whatever else changes the speed, at a rate `a`, moves the car
/// a further `½·a·dt²`, so the car is given a head start of `½·a·dt` in speed.
///
/// The fall also puts the centre `½·g⊥·dt²` to one side of the path, which shortens the step by a
/// fraction `(g⊥·dt/v)²/8`. That is first order in a launch from rest, and adds up on a slow lift,
/// so the radius is the hypotenuse. Under gravity alone the sphere is left as `v3` has it.
fn speed_with_head_start<T: Float>(model: &CarModel<T>, car: &CarState<T>, dt: T) -> T {
    let forces = &car.forces;
    let half_dt = T::of(0.5) * dt;
    let max_gain = T::of(MAX_HEAD_START) * car.motion.speed;
    let gain = (forces.accel - forces.gravity_accel) * half_dt;
    let speed_along_path = car.motion.speed + gain.max(-max_gain).min(max_gain);
    if forces.push == T::zero() {
        return speed_along_path;
    }
    let normal_gravity_squared =
        (model.gravity.norm_squared() - forces.gravity_accel.powi(2)).max(T::zero());
    (speed_along_path.powi(2) + normal_gravity_squared * half_dt.powi(2)).sqrt()
}

impl<T: Float> ReachableSphere<T> {
    /// The centre `p`, where the car would land with no velocity.
    #[cfg(feature = "cli")]
    pub fn centre(&self) -> Vector3<T> {
        self.car_position + self.fall
    }

    /// The vector from the centre to `point`.
    pub fn vector_from_centre(&self, point: &Vector3<T>) -> Vector3<T> {
        // The fall is tiny beside a position: adding it first would round it the same way each
        // time.
        (point - self.car_position) - self.fall
    }

    /// How far outside the sphere a point is, m; negative inside.
    pub fn signed_distance(&self, point: &Vector3<T>) -> f64 {
        (self.vector_from_centre(point).norm() - self.radius).into()
    }
}
