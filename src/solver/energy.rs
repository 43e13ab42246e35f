//! Stage 7, energy: friction, drag, zones and couplings each do their own work on the energy of
//! motion.

use super::forces::friction_and_drag;
use super::onset::CarInZone;
use super::rotation::{CarMotion, KineticEnergyTerms};
use super::velocity::VelocityUpdate;
use super::{Float, Pose, SubStepStart, ZoneKind};

/// The work of each force over one sub-step, J/kg.
#[derive(Clone, Copy, Debug)]
pub struct SubStepWork<T> {
    pub friction: T,
    pub drag: T,
    pub brake: T,
    pub drive: T,
    /// `K`: the energy of motion that is left, rotation included.
    pub remaining_energy: T,
    /// Whether a lift has reversed a car that was rolling back.
    pub is_reversed_by_lift: bool,
}

pub fn sub_step_work<T: Float>(
    start: &SubStepStart<T>,
    to: &Pose<T>,
    velocity: &VelocityUpdate<T>,
    energy_terms: &KineticEnergyTerms<T>,
) -> SubStepWork<T> {
    let car = start.car;
    let dt = start.dt();
    let half = T::of(0.5);
    let kinetic = half * velocity.after.norm_squared() + car.motion.rotational_energy(start.model);
    if start.model.is_second_order() {
        let distance = (velocity.position - car.position).norm();
        let travel = DistanceAndResistance::at_midpoint(start, to, energy_terms, distance);
        apply_work(start, to, energy_terms, kinetic - velocity.head_start_energy, &travel)
    } else {
        // The forces act as an impulse, whose work is done at the mean of the speeds before and
        // after.
        let mean_speed = velocity.after.norm() + half * car.forces.push * dt;
        work_over_distance(start, to, energy_terms, kinetic, mean_speed.max(T::zero()) * dt)
    }
}

/// The metres that the centre of mass goes in a sub-step, and what resists it on the way, m/s².
struct DistanceAndResistance<T> {
    distance: T,
    friction: T,
    drag: T,
}

impl<T: Float> DistanceAndResistance<T> {
    /// Takes the resistance at the sub-step's midpoint, which equals its mean to second order.
    fn at_midpoint(
        start: &SubStepStart<T>,
        to: &Pose<T>,
        energy_terms: &KineticEnergyTerms<T>,
        distance: T,
    ) -> Self {
        let car = start.car;
        let half = T::of(0.5);
        if let Some(train) = &to.train {
            // The other cars have been placed only at the two ends, and placing them again is
            // expensive.
            let friction = half * (car.forces.friction + train.resistance.friction);
            let drag = half * (car.forces.drag + train.resistance.drag);
            return Self { distance, friction, drag };
        }
        let inverse_dt = start.dt().recip();
        let heart_speed = T::of(to.s() - car.pose.s()) * inverse_dt;
        let final_roll_rate = to.twist * heart_speed + energy_terms.free_roll;
        let initial_roll_rate =
            car.motion.roll_rate + car.pose.twist * (heart_speed - car.motion.heart_speed);
        let roll_rate = half * (initial_roll_rate + final_roll_rate);
        let motion =
            CarMotion { speed: distance * inverse_dt, heart_speed, roll_rate, ..car.motion };
        let middle = friction_and_drag(start.model, &car.pose.halfway_to(to), &motion);
        Self { distance, friction: middle.friction, drag: middle.drag }
    }
}

/// Takes each force's work over `distance` metres out of `kinetic` J/kg, with friction and drag as
/// they are at the start.
pub fn work_over_distance<T: Float>(
    start: &SubStepStart<T>,
    to: &Pose<T>,
    energy_terms: &KineticEnergyTerms<T>,
    kinetic: T,
    distance: T,
) -> SubStepWork<T> {
    let forces = &start.car.forces;
    let travel = DistanceAndResistance { distance, friction: forces.friction, drag: forces.drag };
    apply_work(start, to, energy_terms, kinetic, &travel)
}

/// Friction and drag can stop the car but not reverse it, and a zone stops working at its speed.
fn apply_work<T: Float>(
    start: &SubStepStart<T>,
    to: &Pose<T>,
    energy_terms: &KineticEnergyTerms<T>,
    kinetic: T,
    travel: &DistanceAndResistance<T>,
) -> SubStepWork<T> {
    let car = start.car;
    let zero = T::zero();
    let mut friction = travel.friction * travel.distance;
    let mut drag = travel.drag * travel.distance;
    let coupling_work = car.pose.train_potential_energy() - to.train_potential_energy();
    let mut remaining_energy = kinetic + coupling_work - (friction + drag);
    let mut brake = zero;
    let mut drive = zero;

    let is_forward = car.motion.heading > zero;
    let mut is_reversed_by_lift = false;
    let metres = to.s() - car.pose.s();
    for zone in &start.model.zones {
        let fraction_inside = zone.fraction_of_move_inside(
            to.point.location.s_on_lap,
            metres,
            start.model.lap_length,
        );
        if fraction_inside == 0.0 {
            continue;
        }
        let work_to_zone_speed = energy_terms.energy_at_speed(T::of(zone.speed)) - remaining_energy;
        let max_accel = zone.available_accel(start.model, &CarInZone::at_step_midpoint(start, to));
        let max_work = T::of(max_accel * fraction_inside) * travel.distance;
        let work = match zone.kind {
            ZoneKind::Lift if is_forward => work_to_zone_speed.max(zero),
            ZoneKind::Lift => work_to_zone_speed,
            ZoneKind::Launch if is_forward => work_to_zone_speed.max(zero).min(max_work),
            ZoneKind::Launch => -remaining_energy.max(zero).min(max_work),
            ZoneKind::Brake => work_to_zone_speed.min(zero).max(-max_work),
        };
        remaining_energy += work;
        match zone.kind {
            ZoneKind::Brake => brake -= work,
            ZoneKind::Lift | ZoneKind::Launch => drive += work,
        }
        is_reversed_by_lift |= zone.kind == ZoneKind::Lift && !is_forward;
    }

    if remaining_energy < zero {
        // The car stopped partway, so friction and drag did only part of their work.
        let fraction_done = if friction + drag > zero {
            T::one() + remaining_energy / (friction + drag)
        } else {
            zero
        };
        friction *= fraction_done.max(zero);
        drag *= fraction_done.max(zero);
        remaining_energy = zero;
    }
    SubStepWork { friction, drag, brake, drive, remaining_energy, is_reversed_by_lift }
}
