//! One sub-step: the seven stages in order, and the record of what each found.

use super::bank::{Roll, Target};
use super::candidates::candidates;
use super::choice::{Choice, choice};
use super::energy::{Energy, energy};
use super::forces::Lately;
use super::free_fall::free_fall;
use super::rotation::{Rotation, rotation};
use super::sphere::{Sphere, sphere};
use super::velocity::{Velocity, velocity};
use super::{Car, Float, Pose, Refusal, Start};

/// Every stage is a function of its arguments alone.
pub fn sub_step<T: Float>(start: &Start<T>, target: &Target<T>) -> Result<SubStep<T>, Refusal> {
    let model = start.model;
    let car = start.car;
    let dt = start.dt();

    // 1. The free fall from x to the centre of the sphere, p.
    let fall = free_fall(model, dt);
    // 2. All points |v|·dt from p.
    let sphere = sphere(model, car, fall, dt);
    // 3. The points of that sphere that are on the tube.
    let ring = candidates(start, sphere);
    // 4. The candidate nearest the target.
    let (pose, choice) = &choice(&ring, target)?;
    // 5. The new velocity, v' = R·v + g·dt.
    let velocity = velocity(start, &sphere, pose);
    // 6. Rotation's share of the energy.
    let rotation = rotation(model, pose, choice.free_roll);
    // 7. The work of friction, drag and zones.
    let energy = energy(start, pose, &velocity, &rotation);

    // Only now is it known how much energy the speed and the rotation have to share.
    Ok(SubStep {
        dt: start.seconds,
        sphere: Some(sphere),
        choice: *choice,
        velocity: Some(velocity),
        energy,
        after: arrive(start, pose, choice, Some(&velocity), &rotation, &energy),
    })
}

/// What each stage found. The Step view and the public stage methods show this.
#[derive(Clone, Copy, Debug)]
pub struct SubStep<T> {
    /// Seconds that the sub-step took, which may be fewer than the tick asked for.
    pub dt: f64,
    /// The sphere holds the free fall too. The slow regime has none, and so no velocity stage.
    pub sphere: Option<Sphere<T>>,
    pub choice: Choice<T>,
    pub velocity: Option<Velocity<T>>,
    pub energy: Energy<T>,
    /// The car after the sub-step. Its `motion` is the result of the rotation stage.
    pub after: Car<T>,
}

/// The car that the stages leave: in the chosen pose, with the energy that is left.
pub fn arrive<T: Float>(
    start: &Start<T>,
    pose: &Pose<T>,
    choice: &Choice<T>,
    velocity: Option<&Velocity<T>>,
    rotation: &Rotation<T>,
    energy: &Energy<T>,
) -> Car<T> {
    let model = start.model;
    let before = &start.car.motion;
    let dt = start.dt();
    let heading = if energy.is_caught { T::one() } else { before.heading };
    let motion = rotation.motion(energy.remaining, heading);
    let roll_accel = match choice.roll {
        Roll::WithTrack => T::zero(),
        Roll::Steered(..) | Roll::Measured => (motion.roll_rate - before.roll_rate) / dt,
    };
    let previous = Lately { roll_accel, grip: start.car.forces.grip, seconds: start.seconds };
    let mut car = Car::following(model, pose, rotation, motion, &previous);
    if let Some(velocity) = velocity {
        car.position = velocity.position;
        car.direction = if energy.is_caught { car.direction } else { velocity.after };
    }
    match choice.roll {
        Roll::WithTrack => {}
        Roll::Steered(_, steering) => car.steering = steering,
        // A measured roll has no derivative, so the heart's acceleration is a finite difference.
        Roll::Measured => {
            let jolt = (motion.heart_speed - before.heart_speed) / dt;
            car.forces = car.forces.with_heart_accel(model, pose, jolt);
            // That acceleration does not predict the next sub-step, which therefore gets no head
            // start.
            car.forces.accel = car.forces.slope;
        }
    }
    let mean_speed = (pose.s() - start.car.pose.s()) / start.seconds;
    car.outrun = (mean_speed - before.heart_speed.into()) / start.seconds;
    car.unaided_rate = (car.forces.unaided - start.car.forces.unaided).into() / start.seconds;
    car.time = start.car.time + start.seconds;
    car
}
