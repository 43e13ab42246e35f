//! `auto`: rolls toward the ideal normal a moment ahead, at a bounded rate.

use super::rule::{Roll, Rule};
use crate::curve::CurvePoint;
use crate::curve::{rolled, transported};
use crate::solver::car::Steering;
use crate::solver::forces::felt_across;
use crate::solver::rotation::MAX_ROLL_SHARE;
use crate::solver::{Float, ONE_G, Pose, Start};

/// How far ahead it looks, and how long it takes to get there, s.
const LOOK_AHEAD: f64 = 0.17;
/// Seconds between looks. What it wants changes far more slowly, and is drawn as a line between.
const LOOK_EVERY: f64 = 0.01;
/// rad/s.
const MAX_ROLL_RATE: f64 = 4.0;

pub struct Auto;

impl<T: Float> Rule<T> for Auto {
    fn pose(&self, start: &Start<T>, roll: &Roll<T>, at: &CurvePoint<T>) -> Pose<T> {
        let rate = if let Roll::Steered(rate, _) = roll { *rate } else { T::zero() };
        let up = start.car.pose.carried_up(&at.tangent);
        Pose::new(at, rolled(&up, &at.tangent, rate * start.dt()))
    }

    fn roll(&self, start: &Start<T>) -> Roll<T> {
        let (car, dt) = (start.car, start.dt());
        let is_due = car.steering.until_look < 0.999 * start.seconds;
        let mut steering = if is_due { look_ahead(start) } else { car.steering };
        steering.wanted += steering.slope * dt;
        steering.until_look -= start.seconds;

        // The rate eases toward the wanted one. A lag of a quarter damps the bank critically.
        let eased = dt / (dt + T::of(LOOK_AHEAD / 4.0));
        let rate = car.motion.roll_rate + (steering.wanted - car.motion.roll_rate) * eased;
        Roll::Steered(within(rate, affordable_rate(start)), steering)
    }
}

/// Sets the wanted rate on its way to what it should be at the next look.
fn look_ahead<T: Float>(start: &Start<T>) -> Steering<T> {
    // Looks keep time with the ride's clock, so that where they fall does not depend on `dt`.
    let (now, dt) = (start.car.time, start.seconds);
    let next_look = (((now + 0.999 * dt) / LOOK_EVERY).floor() + 1.0) * LOOK_EVERY;
    let until_look = if 2.0 * dt <= LOOK_EVERY { (next_look - now).max(dt) } else { dt };

    let most = affordable_rate(start).min(T::of(MAX_ROLL_RATE));
    let (wanted, next) = (start.car.steering.wanted, wanted_rate(start, until_look - dt));
    Steering { wanted, slope: (within(next, most) - wanted) / T::of(until_look), until_look }
}

/// The roll rate that would bring the car to the ideal normal, as it will be `lead` seconds on.
fn wanted_rate<T: Float>(start: &Start<T>, lead: f64) -> T {
    let (pose, motion, gravity) = (&start.car.pose, &start.car.motion, &start.model.gravity);
    let metres = motion.heart_speed.abs().into() * (LOOK_AHEAD + lead);
    let ahead = start.point(start.ahead(metres.min(start.room())));
    // Past a half turn there is no telling how the frames correspond, so it holds its bank.
    if ahead.tangent.dot(&pose.at.tangent) <= T::of(-0.9) {
        return T::zero();
    }
    let (one, two) = (T::one(), T::of(2.0));
    let squared =
        motion.heart_speed.powi(2) + two * gravity.dot(&(ahead.position - pose.at.position));
    let force = felt_across(&ahead.tangent, &ahead.curvature, squared.max(T::zero()), gravity);
    let force = transported(&force, &ahead.tangent, &pose.at.tangent) / T::of(ONE_G);

    // That force in g, along the up and right that the car will have rolled to by then.
    let (up, right) = (force.dot(&pose.up), -force.dot(&pose.left));
    let rolled = motion.roll_rate * T::of(lead);
    let (up, right, size) = (up + right * rolled, right - up * rolled, force.norm());
    // Mild airtime asks for no roll: nobody wants to be turned over for a moment's float.
    let gain = smoothstep((up * two).max(size - one));
    let time = T::of(LOOK_AHEAD.max(2.0 * start.seconds));
    gain * right / size.max(T::of(0.5)) / time
}

/// The roll rate that takes as much of the car's speed as it may spend, rad/s.
fn affordable_rate<T: Float>(start: &Start<T>) -> T {
    let arm = start.model.roll_inertia().sqrt().max(T::of(1e-6));
    T::of(MAX_ROLL_SHARE) * start.car.motion.speed / arm
}

fn within<T: Float>(rate: T, most: T) -> T {
    rate.max(-most).min(most)
}

fn smoothstep<T: Float>(x: T) -> T {
    let x = x.clamp(T::zero(), T::one());
    x * x * (T::of(3.0) - T::of(2.0) * x)
}
