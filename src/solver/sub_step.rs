//! One sub-step: the seven stages in order, and the record of what each found.

use super::bank::{BankTarget, RollRateSource};
use super::candidates::candidate_ring;
use super::choice::{PoseChoice, choose_pose};
use super::energy::{SubStepWork, sub_step_work};
use super::forces::PreviousSubStep;
use super::free_fall::free_fall_displacement;
use super::rotation::{KineticEnergyTerms, kinetic_energy_terms};
use super::sphere::{ReachableSphere, reachable_sphere};
use super::velocity::{VelocityUpdate, update_velocity};
use super::{CarState, Float, Pose, SubStepError, SubStepStart};

/// Every stage is a function of its arguments alone.
pub fn solve_sub_step<T: Float>(
    start: &SubStepStart<T>,
    target: &BankTarget<T>,
) -> Result<SubStep<T>, SubStepError> {
    let model = start.model;
    let car = start.car;
    let dt = start.dt();

    // 1. The free fall from x to the centre of the sphere, p.
    let fall = free_fall_displacement(model, dt);
    // 2. All points |v|·dt from p.
    let sphere = reachable_sphere(model, car, fall, dt);
    // 3. The points of that sphere that are on the tube.
    let ring = candidate_ring(start, sphere);
    // 4. The candidate nearest the target.
    let (pose, choice) = &choose_pose(&ring, target)?;
    // 5. The new velocity, v' = R·v + g·dt.
    let velocity = update_velocity(start, &sphere, pose);
    // 6. Rotation's share of the energy.
    let energy_terms = kinetic_energy_terms(model, pose, choice.free_roll);
    // 7. The work of friction, drag and zones.
    let energy = sub_step_work(start, pose, &velocity, &energy_terms);

    // Only now is it known how much energy the speed and the rotation have to share.
    Ok(SubStep {
        dt: start.seconds,
        sphere: Some(sphere),
        choice: *choice,
        velocity: Some(velocity),
        energy,
        after: car_after_sub_step(start, pose, choice, Some(&velocity), &energy_terms, &energy),
    })
}

/// What each stage found. The Step view and the public stage methods show this.
#[derive(Clone, Copy, Debug)]
pub struct SubStep<T> {
    /// Seconds that the sub-step took, which may be fewer than the tick asked for.
    pub dt: f64,
    /// The sphere holds the free fall too. The slow regime has none, and so no velocity stage.
    pub sphere: Option<ReachableSphere<T>>,
    pub choice: PoseChoice<T>,
    pub velocity: Option<VelocityUpdate<T>>,
    pub energy: SubStepWork<T>,
    /// The car after the sub-step. Its `motion` is the result of the rotation stage.
    pub after: CarState<T>,
}

/// The car that the stages leave: in the chosen pose, with the energy that is left.
pub fn car_after_sub_step<T: Float>(
    start: &SubStepStart<T>,
    pose: &Pose<T>,
    choice: &PoseChoice<T>,
    velocity: Option<&VelocityUpdate<T>>,
    energy_terms: &KineticEnergyTerms<T>,
    energy: &SubStepWork<T>,
) -> CarState<T> {
    let model = start.model;
    let before = &start.car.motion;
    let dt = start.dt();
    let heading = if energy.is_reversed_by_lift { T::one() } else { before.heading };
    let motion = energy_terms.motion_from_energy(energy.remaining_energy, heading);
    let roll_accel = match choice.roll {
        RollRateSource::WithTrack => T::zero(),
        RollRateSource::Steered(..) | RollRateSource::Measured => {
            (motion.roll_rate - before.roll_rate) / dt
        }
    };
    let previous = PreviousSubStep {
        roll_accel,
        zone_forces: start.car.forces.zone_forces,
        seconds: start.seconds,
    };
    let mut car = CarState::from_previous_step(model, pose, energy_terms, motion, &previous);
    if let Some(velocity) = velocity {
        car.position = velocity.position;
        car.direction = if energy.is_reversed_by_lift { car.direction } else { velocity.after };
    }
    match choice.roll {
        RollRateSource::WithTrack => {}
        RollRateSource::Steered(_, steering) => car.steering = steering,
        // A measured roll has no derivative, so the heart's acceleration is a finite difference.
        RollRateSource::Measured => {
            let heart_accel = (motion.heart_speed - before.heart_speed) / dt;
            car.forces = car.forces.with_heart_accel(model, pose, heart_accel);
            // That acceleration does not predict the next sub-step, which therefore gets no head
            // start.
            car.forces.accel = car.forces.gravity_accel;
        }
    }
    let mean_speed = (pose.s() - start.car.pose.s()) / start.seconds;
    car.warm_start_accel = (mean_speed - before.heart_speed.into()) / start.seconds;
    car.jerk_without_zones =
        (car.forces.accel_without_zones - start.car.forces.accel_without_zones).into()
            / start.seconds;
    car.time = start.car.time + start.seconds;
    car
}
