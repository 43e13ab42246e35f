//! The slow regime: starting, stopping and turning back, where the sphere cannot reach the tube.
//!
//! The car slides along its path under the forces along it, and its speed comes from the height
//! that it gains or loses. Neither method drifts here.

use super::bank::{BankTarget, RollRateSource, TwistFreeBank};
use super::choice::{PoseChoice, PoseSearchMethod, check_pose};
use super::energy::{SubStepWork, work_over_distance};
use super::rotation::kinetic_energy_terms;
use super::sub_step::{SubStep, car_after_sub_step};
use super::{Float, Halt, Pose, SubStepError, SubStepStart, position_resolution};

/// The longest slow sub-step, s. A coarser tick is split until the sphere works or this is met.
const MAX_SLIDE_SECONDS: f64 = 0.05;
/// The sphere is used when the speed is over this many times what one step can gain or lose.
const MIN_SPEED_MARGIN: f64 = 2.0;
/// At a crawl a wider margin costs nothing, and avoids the lag caused by a sphere that barely
/// reaches.
const CRAWL_MARGIN: f64 = 10.0;
/// Below this speed the car crawls, m/s.
const CRAWL_SPEED: f64 = 0.1;

pub fn is_too_slow_for_sphere<T: Float>(start: &SubStepStart<T>) -> bool {
    let car = start.car;
    let dt = start.seconds;
    let max_speed_change = (start.model.gravity.norm() + car.forces.push.abs()).into() * dt;
    let speed: f64 = car.motion.speed.into();
    let margin = if speed <= CRAWL_SPEED { CRAWL_MARGIN } else { MIN_SPEED_MARGIN };
    let is_lost_in_round_off = speed * dt < 4.0 * position_resolution(&car.position);
    speed <= margin * max_speed_change
        || is_lost_in_round_off
        || car.forces.lift_catch_speed.is_some()
}

pub fn slide_sub_step<T: Float>(
    start: &SubStepStart<T>,
    target: &BankTarget<T>,
) -> Result<SubStep<T>, SubStepError> {
    let model = start.model;
    let car = start.car;
    let metres_to_end = start.metres_to_end();
    if start.seconds > MAX_SLIDE_SECONDS * (1.0 + 1e-9) {
        return Err(SubStepError::TooLong((start.seconds / MAX_SLIDE_SECONDS).min(2.0)));
    }
    // The heart's acceleration is held constant. Speed and acceleration are in the direction of
    // travel.
    let initial_energy_terms = kinetic_energy_terms(model, &car.pose, T::zero());
    let kinetic =
        car.forces.lift_catch_speed.map_or(car.motion.total_kinetic_energy(model), |speed| {
            initial_energy_terms.energy_at_speed(speed)
        });
    let speed: f64 = initial_energy_terms.motion_from_energy(kinetic, T::one()).heart_speed.into();
    let accel: f64 = (car.forces.heart_accel * car.motion.heading).into();
    let may_stop = speed > 0.0 && speed + accel * start.seconds <= 0.0;
    let mut dt = if may_stop { speed / -accel } else { start.seconds };
    let mut metres = (speed * dt + 0.5 * accel * dt * dt).max(0.0);

    // A slow car has no speed to roll with, so it keeps its bank unless the track turns it.
    let twist_free = TwistFreeBank(car.pose);
    let bank = if target_rolls_smoothly(start, target, metres.min(metres_to_end)) {
        *target
    } else {
        twist_free.as_target()
    };
    let pose_at = |s: f64| {
        bank.pose_at(start, &start.curve_point_at(s)).with_train_means(model, start.speed_at_end())
    };

    // Refine the estimated stopping point to where the car's energy runs out.
    let is_moving_at = |metres: f64| {
        work_of_slide(start, &pose_at(start.s_ahead_by(metres))).remaining_energy > T::zero()
    };
    let farthest = if may_stop { 2.0 * metres } else { metres }.min(metres_to_end);
    // A final move that is too short to register would never use up its energy.
    let is_too_short_to_register = may_stop && farthest < f64::EPSILON * (car.pose.s() + 1.0);
    let stops = is_too_short_to_register || !is_moving_at(farthest);
    if stops {
        metres = bisect_first_true(farthest, |metres| !is_moving_at(metres));
    }
    let (end, halt) = start.end_of_travel();
    let arrival: Option<Halt> = (metres >= metres_to_end).then_some(halt);
    if arrival.is_some() {
        let final_speed = (speed * speed + 2.0 * accel * metres_to_end).max(0.0).sqrt();
        dt = dt.min(2.0 * metres_to_end / (speed + final_speed));
    }
    let pose = pose_at(if arrival.is_some() { end } else { start.s_ahead_by(metres) });
    check_pose(start, &pose)?;

    let roll_error = match (target.roll, bank.roll) {
        (RollRateSource::WithTrack, RollRateSource::Measured) => {
            car.pose.roll_angle_to(&pose.point.tangent, &target.pose_at(start, &pose.point).up)
        }
        _ => T::zero(),
    };
    let search = PoseSearchMethod::Slide;
    let roll = RollRateSource::WithTrack;
    let free_roll = T::zero();
    let choice = PoseChoice { search, residual: 0.0, roll_error, roll, free_roll, arrival };
    let mut energy = work_of_slide(start, &pose);
    if stops {
        energy.remaining_energy = T::zero();
    }
    let energy_terms = kinetic_energy_terms(model, &pose, free_roll);
    let after =
        car_after_sub_step(&start.with_time_step(dt), &pose, &choice, None, &energy_terms, &energy);
    Ok(SubStep { dt, sphere: None, choice, velocity: None, energy, after })
}

/// Whether the target is fixed to the track, and has no jump in the next `metres`.
fn target_rolls_smoothly<T: Float>(
    start: &SubStepStart<T>,
    target: &BankTarget<T>,
    metres: f64,
) -> bool {
    matches!(target.roll, RollRateSource::WithTrack) && {
        let from = &start.car.pose;
        let to = target.pose_at(start, &start.curve_point_at(start.s_ahead_by(metres)));
        let twist = from.twist.abs().max(to.twist.abs()).into();
        from.roll_angle_to(&to.point.tangent, &to.up).abs().into() <= 2.0 * twist * metres + 1e-3
    }
}

/// The work done in sliding to a pose, and the energy of motion that is left there.
fn work_of_slide<T: Float>(start: &SubStepStart<T>, to: &Pose<T>) -> SubStepWork<T> {
    let model = start.model;
    let car = start.car;
    let metres = to.s() - car.pose.s();
    // A move that the position can hardly register is measured along the path instead.
    let displacement = if metres.abs() > 1e4 * position_resolution(&car.position) {
        to.centre_of_mass(model.offset) - car.position
    } else {
        (car.pose.com_path_derivative(model.offset) + to.com_path_derivative(model.offset))
            * T::of(0.5 * metres)
    };
    let kinetic = car.motion.total_kinetic_energy(model) + model.gravity.dot(&displacement);
    let energy_terms = kinetic_energy_terms(model, to, T::zero());
    work_over_distance(start, to, &energy_terms, kinetic, displacement.norm())
}

/// The smallest number in `0..=high` at which `predicate` is true, by bisection. The predicate must
/// be true at `high`.
fn bisect_first_true(mut high: f64, predicate: impl Fn(f64) -> bool) -> f64 {
    let mut low = 0.0;
    for _ in 0..48 {
        let middle = 0.5 * (low + high);
        if predicate(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    high
}
