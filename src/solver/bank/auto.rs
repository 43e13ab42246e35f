//! `auto`: rolls toward the ideal normal a moment ahead, at a bounded rate.

use nalgebra::Vector3;

use super::rule::{BankRule, RollMode};
use crate::curve::{CurvePoint, parallel_transport, roll_about_tangent, unit_perpendicular};
use crate::solver::car::RollSteering;
use crate::solver::forces::felt_normal_force;
use crate::solver::rotation::MAX_ROLL_SHARE;
use crate::solver::{Float, ONE_G, Pose, SubStepStart};

/// How far ahead the bank looks, which is also the time that it takes to reach that normal, s.
const LOOK_AHEAD: f64 = 0.17;
/// Seconds between looks ahead. The desired roll rate changes far more slowly, and is interpolated
/// linearly between them.
const LOOK_INTERVAL: f64 = 0.01;
/// Seconds between looks in `verlet`, which is accurate enough for the interpolation error to show.
const VERLET_LOOK_INTERVAL: f64 = 0.004;
/// Seconds by which the roll rate lags the desired one. A quarter of the look-ahead time damps the
/// bank critically.
const ROLL_RATE_LAG: f64 = LOOK_AHEAD / 4.0;
/// The car rolls no faster than this, rad/s.
const MAX_ROLL_RATE: f64 = 4.0;
/// A look is taken if it is due within this fraction of a sub-step. A look that is due at the very
/// end waits for the next sub-step, regardless of round-off.
const DUE_FRACTION: f64 = 0.999;

pub struct AutoBank;

impl<T: Float> BankRule<T> for AutoBank {
    fn target_pose(
        &self,
        start: &SubStepStart<T>,
        roll: &RollMode<T>,
        at: &CurvePoint<T>,
    ) -> Pose<T> {
        let rate = if let RollMode::Steered(rate, _) = roll { *rate } else { T::zero() };
        let mean_rate = if start.model.is_second_order() {
            T::of(0.5) * (start.car.motion.roll_rate + rate)
        } else {
            rate
        };
        let up = start.car.pose.transport_up(&at.tangent);
        Pose::new(at, roll_about_tangent(&up, &at.tangent, mean_rate * start.dt()))
    }

    /// The ideal normal of the point a moment ahead, transported back to `at`.
    fn ideal_normal_at(&self, start: &SubStepStart<T>, at: &CurvePoint<T>) -> Vector3<T> {
        let pose = &start.car.pose;
        let force = felt_force_ahead(start, 0.0);
        let force = force.map(|force| parallel_transport(&force, &pose.at.tangent, &at.tangent));
        let ideal = force.and_then(|force| unit_perpendicular(&force, &at.tangent, T::zero()));
        ideal.unwrap_or_else(|| pose.transport_up(&at.tangent))
    }

    fn roll_mode(&self, start: &SubStepStart<T>) -> RollMode<T> {
        let car = start.car;
        let dt = start.dt();
        let is_second_order = start.model.is_second_order();
        let is_due = car.steering.until_look < DUE_FRACTION * start.seconds;
        let mut steering = match (is_due, is_second_order) {
            (false, _) => car.steering,
            (true, false) => steer_toward_next_look(start),
            (true, true) => steer_by_extrapolation(start),
        };
        steering.desired_rate += steering.slope * dt;
        steering.since_look += start.seconds;
        steering.until_look -= start.seconds;

        // The rate eases toward the desired one: by the midpoint rule, or else by backward Euler.
        let half_dt = T::of(0.5) * dt;
        let change = if is_second_order {
            let wanted = clamp_magnitude(
                steering.desired_rate - steering.slope * half_dt,
                T::of(MAX_ROLL_RATE),
            );
            (wanted - car.motion.roll_rate) * (dt / (half_dt + T::of(ROLL_RATE_LAG))).min(T::one())
        } else {
            (steering.desired_rate - car.motion.roll_rate) * (dt / (dt + T::of(ROLL_RATE_LAG)))
        };
        RollMode::Steered(
            clamp_magnitude(car.motion.roll_rate + change, max_affordable_roll_rate(start)),
            steering,
        )
    }
}

/// Ramps the desired roll rate toward the value that it should have at the next look.
fn steer_toward_next_look<T: Float>(start: &SubStepStart<T>) -> RollSteering<T> {
    let until_look = seconds_to_next_look(start, LOOK_INTERVAL);
    let wanted = start.car.steering.desired_rate;
    let next = clamp_roll_rate(start, desired_roll_rate(start, until_look - start.seconds));
    RollSteering {
        desired_rate: wanted,
        slope: (next - wanted) / T::of(until_look),
        since_look: 0.0,
        until_look,
    }
}

/// Sets the desired roll rate to its present value, and extrapolates its trend since the last look.
///
/// Extrapolation is second order in the time between looks. Predicting the car's state is not.
fn steer_by_extrapolation<T: Float>(start: &SubStepStart<T>) -> RollSteering<T> {
    let last = &start.car.steering;
    let until_look = seconds_to_next_look(start, VERLET_LOOK_INTERVAL);
    let wanted = clamp_roll_rate(start, desired_roll_rate(start, 0.0));
    // Two looks close together would make a steep trend out of any small jump.
    let slope = if last.since_look >= 0.25 * until_look {
        last.slope + (wanted - last.desired_rate) / T::of(last.since_look)
    } else {
        last.slope
    };
    RollSteering { desired_rate: wanted, slope, since_look: 0.0, until_look }
}

/// Looks are aligned with the ride's clock, so that their times do not depend on `dt`.
fn seconds_to_next_look<T: Float>(start: &SubStepStart<T>, interval: f64) -> f64 {
    let now = start.car.time;
    let dt = start.seconds;
    let next_look = (((now + DUE_FRACTION * dt) / interval).floor() + 1.0) * interval;
    if 2.0 * dt <= interval { (next_look - now).max(dt) } else { dt }
}

fn clamp_roll_rate<T: Float>(start: &SubStepStart<T>, rate: T) -> T {
    clamp_magnitude(rate, max_affordable_roll_rate(start).min(T::of(MAX_ROLL_RATE)))
}

/// The force felt across the track at the look-ahead point of `lead` seconds from now, transported
/// back to the car, in g.
fn felt_force_ahead<T: Float>(start: &SubStepStart<T>, lead: f64) -> Option<Vector3<T>> {
    let pose = &start.car.pose;
    let motion = &start.car.motion;
    let gravity = &start.model.gravity;
    let metres = motion.heart_speed.abs().into() * (LOOK_AHEAD + lead);
    let ahead = start.curve_point_at(start.s_ahead_by(metres.min(start.metres_to_end())));
    // Near a half turn, the transport between the two frames is ill-defined.
    if ahead.tangent.dot(&pose.at.tangent) <= T::of(-0.9) {
        return None;
    }
    let fall = gravity.dot(&(ahead.position - pose.at.position));
    let squared = motion.heart_speed.powi(2) + T::of(2.0) * fall;
    let force =
        felt_normal_force(&ahead.tangent, &ahead.curvature, squared.max(T::zero()), gravity);
    Some(parallel_transport(&force, &ahead.tangent, &pose.at.tangent) / T::of(ONE_G))
}

/// The roll rate that would bring the car to the ideal normal, as it will be `lead` seconds on.
/// With no force to follow, the car holds its bank.
fn desired_roll_rate<T: Float>(start: &SubStepStart<T>, lead: f64) -> T {
    let Some(force) = felt_force_ahead(start, lead) else { return T::zero() };
    let pose = &start.car.pose;
    let motion = &start.car.motion;
    let one = T::one();
    let two = T::of(2.0);

    // Resolve the force, in g, along the up and right that the car will have rolled to by then.
    let up_now = force.dot(&pose.up);
    let right_now = -force.dot(&pose.left);
    let rolled = motion.roll_rate * T::of(lead);
    let up = up_now + right_now * rolled;
    let right = right_now - up_now * rolled;
    let size = force.norm();
    // Mild airtime asks for no roll: nobody wants to be turned over for a moment's float.
    let gain = smoothstep((up * two).max(size - one));
    let time = T::of(LOOK_AHEAD.max(2.0 * start.seconds));
    gain * right / size.max(T::of(0.5)) / time
}

/// The roll rate that uses the largest share of the car's speed allowed for rolling, rad/s.
fn max_affordable_roll_rate<T: Float>(start: &SubStepStart<T>) -> T {
    let arm = start.model.roll_inertia().sqrt().max(T::of(1e-6));
    T::of(MAX_ROLL_SHARE) * start.car.motion.speed / arm
}

fn clamp_magnitude<T: Float>(rate: T, limit: T) -> T {
    rate.max(-limit).min(limit)
}

fn smoothstep<T: Float>(x: T) -> T {
    let x = x.clamp(T::zero(), T::one());
    x * x * (T::of(3.0) - T::of(2.0) * x)
}
