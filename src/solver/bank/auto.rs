//! `auto`: rolls toward the ideal normal a moment ahead, at a bounded rate.

use nalgebra::Vector3;

use super::rule::{BankRule, RollRateSource};
use crate::curve::{CurvePoint, parallel_transport, roll_about_tangent, unit_perpendicular};
use crate::solver::car::RollSteering;
use crate::solver::forces::felt_normal_force;
use crate::solver::rotation::MAX_ROLL_SPEED_FRACTION;
use crate::solver::{Float, ONE_G, Pose, SubStepStart};

/// How far ahead the bank looks, which is also the time that it takes to reach that normal, s.
const LOOK_AHEAD: f64 = 0.17;
/// Seconds between updates of the desired roll rate. That rate changes far more slowly, and is
/// interpolated linearly between them.
const UPDATE_INTERVAL: f64 = 0.01;
/// Seconds between updates in `verlet`, which is accurate enough for the interpolation error to
/// show.
const VERLET_UPDATE_INTERVAL: f64 = 0.004;
/// Seconds by which the roll rate lags the desired one. A quarter of the look-ahead time damps the
/// bank critically.
const ROLL_RATE_LAG: f64 = LOOK_AHEAD / 4.0;
/// The car rolls no faster than this, rad/s.
const MAX_ROLL_RATE: f64 = 4.0;
/// An update is made if it is due within this fraction of a sub-step. An update that is due at the
/// very end waits for the next sub-step, regardless of round-off.
const DUE_FRACTION: f64 = 0.999;

pub struct AutoBank;

impl<T: Float> BankRule<T> for AutoBank {
    fn target_pose(
        &self,
        start: &SubStepStart<T>,
        roll: &RollRateSource<T>,
        point: &CurvePoint<T>,
    ) -> Pose<T> {
        let rate = if let RollRateSource::Steered(rate, _) = roll { *rate } else { T::zero() };
        let mean_rate = if start.model.is_second_order() {
            T::of(0.5) * (start.car.motion.roll_rate + rate)
        } else {
            rate
        };
        let up = start.car.pose.transport_up(&point.tangent);
        Pose::new(point, roll_about_tangent(&up, &point.tangent, mean_rate * start.dt()))
    }

    /// The ideal normal of the point a moment ahead, transported back to `point`.
    fn ideal_normal_at(&self, start: &SubStepStart<T>, point: &CurvePoint<T>) -> Vector3<T> {
        let pose = &start.car.pose;
        let force = felt_force_ahead(start, 0.0);
        let force =
            force.map(|force| parallel_transport(&force, &pose.point.tangent, &point.tangent));
        let ideal = force.and_then(|force| unit_perpendicular(&force, &point.tangent, T::zero()));
        ideal.unwrap_or_else(|| pose.transport_up(&point.tangent))
    }

    fn roll_rate_source(&self, start: &SubStepStart<T>) -> RollRateSource<T> {
        let car = start.car;
        let dt = start.dt();
        let is_second_order = start.model.is_second_order();
        let is_due = car.steering.until_update < DUE_FRACTION * start.seconds;
        let mut steering = match (is_due, is_second_order) {
            (false, _) => car.steering,
            (true, false) => steer_toward_next_update(start),
            (true, true) => steer_by_extrapolation(start),
        };
        steering.desired_rate += steering.desired_accel * dt;
        steering.since_update += start.seconds;
        steering.until_update -= start.seconds;

        // The rate eases toward the desired one: by the midpoint rule, or else by backward Euler.
        let half_dt = T::of(0.5) * dt;
        let change = if is_second_order {
            let desired_rate = clamp_magnitude(
                steering.desired_rate - steering.desired_accel * half_dt,
                T::of(MAX_ROLL_RATE),
            );
            (desired_rate - car.motion.roll_rate)
                * (dt / (half_dt + T::of(ROLL_RATE_LAG))).min(T::one())
        } else {
            (steering.desired_rate - car.motion.roll_rate) * (dt / (dt + T::of(ROLL_RATE_LAG)))
        };
        RollRateSource::Steered(
            clamp_magnitude(car.motion.roll_rate + change, max_affordable_roll_rate(start)),
            steering,
        )
    }
}

/// Ramps the desired roll rate toward the value that it should have at the next update.
fn steer_toward_next_update<T: Float>(start: &SubStepStart<T>) -> RollSteering<T> {
    let until_update = seconds_to_next_update(start, UPDATE_INTERVAL);
    let desired_rate = start.car.steering.desired_rate;
    let next = clamp_roll_rate(start, desired_roll_rate(start, until_update - start.seconds));
    RollSteering {
        desired_rate,
        desired_accel: (next - desired_rate) / T::of(until_update),
        since_update: 0.0,
        until_update,
    }
}

/// Sets the desired roll rate to its present value, and extrapolates its trend since the last
/// update.
///
/// Extrapolation is second order in the time between updates. Predicting the car's state is not.
fn steer_by_extrapolation<T: Float>(start: &SubStepStart<T>) -> RollSteering<T> {
    let last = &start.car.steering;
    let until_update = seconds_to_next_update(start, VERLET_UPDATE_INTERVAL);
    let desired_rate = clamp_roll_rate(start, desired_roll_rate(start, 0.0));
    // Two updates close together would make a steep trend out of any small jump.
    let desired_accel = if last.since_update >= 0.25 * until_update {
        last.desired_accel + (desired_rate - last.desired_rate) / T::of(last.since_update)
    } else {
        last.desired_accel
    };
    RollSteering { desired_rate, desired_accel, since_update: 0.0, until_update }
}

/// Updates are aligned with the ride's clock, so that their times do not depend on `dt`.
fn seconds_to_next_update<T: Float>(start: &SubStepStart<T>, interval: f64) -> f64 {
    let now = start.car.time;
    let dt = start.seconds;
    let next_update = (((now + DUE_FRACTION * dt) / interval).floor() + 1.0) * interval;
    if 2.0 * dt <= interval { (next_update - now).max(dt) } else { dt }
}

fn clamp_roll_rate<T: Float>(start: &SubStepStart<T>, rate: T) -> T {
    clamp_magnitude(rate, max_affordable_roll_rate(start).min(T::of(MAX_ROLL_RATE)))
}

/// The force felt across the track at the look-ahead point of `lead_seconds` from now,
/// transported back to the car, in g.
fn felt_force_ahead<T: Float>(start: &SubStepStart<T>, lead_seconds: f64) -> Option<Vector3<T>> {
    let pose = &start.car.pose;
    let motion = &start.car.motion;
    let gravity = &start.model.gravity;
    let metres = motion.heart_speed.abs().into() * (LOOK_AHEAD + lead_seconds);
    let ahead = start.curve_point_at(start.s_ahead_by(metres.min(start.metres_to_end())));
    // Near a half turn, the transport between the two frames is ill-defined.
    if ahead.tangent.dot(&pose.point.tangent) <= T::of(-0.9) {
        return None;
    }
    let gravity_work = gravity.dot(&(ahead.position - pose.point.position));
    let speed_squared = motion.heart_speed.powi(2) + T::of(2.0) * gravity_work;
    let force =
        felt_normal_force(&ahead.tangent, &ahead.curvature, speed_squared.max(T::zero()), gravity);
    Some(parallel_transport(&force, &ahead.tangent, &pose.point.tangent) / T::of(ONE_G))
}

/// The roll rate that would bring the car to the ideal normal, as it will be `lead_seconds` from
/// now. With no force to follow, the car holds its bank.
fn desired_roll_rate<T: Float>(start: &SubStepStart<T>, lead_seconds: f64) -> T {
    let Some(force) = felt_force_ahead(start, lead_seconds) else { return T::zero() };
    let pose = &start.car.pose;
    let motion = &start.car.motion;
    let one = T::one();
    let two = T::of(2.0);

    // Resolve the force, in g, along the up and right that the car will have rolled to by then.
    let up_now = force.dot(&pose.up);
    let right_now = -force.dot(&pose.left);
    let rolled = motion.roll_rate * T::of(lead_seconds);
    let up = up_now + right_now * rolled;
    let right = right_now - up_now * rolled;
    let magnitude = force.norm();
    // The gain is 0 in mild airtime, so that a moment of negative g does not turn the rider over.
    let gain = smoothstep((up * two).max(magnitude - one));
    let response_time = T::of(LOOK_AHEAD.max(2.0 * start.seconds));
    gain * right / magnitude.max(T::of(0.5)) / response_time
}

/// The roll rate that uses the largest fraction of the car's speed allowed for rolling, rad/s.
fn max_affordable_roll_rate<T: Float>(start: &SubStepStart<T>) -> T {
    let radius_of_gyration = start.model.roll_inertia().sqrt().max(T::of(1e-6));
    T::of(MAX_ROLL_SPEED_FRACTION) * start.car.motion.speed / radius_of_gyration
}

fn clamp_magnitude<T: Float>(rate: T, limit: T) -> T {
    rate.max(-limit).min(limit)
}

fn smoothstep<T: Float>(x: T) -> T {
    let x = x.clamp(T::zero(), T::one());
    x * x * (T::of(3.0) - T::of(2.0) * x)
}
