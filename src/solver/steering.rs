//! `auto`'s pursuit of the ideal normal: looking ahead, and rolling at a bounded rate.

use super::banking::felt_force;
use super::float::{Float, at_least, at_most, narrow};
use super::gait::MAX_ROLL_SHARE;
use super::model::Model;
use super::stride::Stride;
use super::{ONE_G, PhysicsStateV3};
use crate::curve::{Arithmetic, Curve, transported};

/// How far ahead `auto` looks, and how long it takes to get there, s.
const LOOK_AHEAD: f64 = 0.17;
/// Seconds between looks. What it wants changes far more slowly, and is drawn as a line between.
const GLANCE: f64 = 0.01;
/// rad/s.
const MAX_ROLL_RATE: f64 = 4.0;

/// How fast a car may roll, and change its roll.
#[derive(Clone, Copy, Debug)]
pub struct Agility<T> {
    /// The most roll rate for each m/s of speed, rad/m.
    affordable: T,
    /// The share of the way to the rate that it wants that it goes in one step.
    approach: T,
}

impl<T: Float> Agility<T> {
    #[inline(always)]
    pub fn new(model: &Model<T>, dt: T) -> Self {
        Self {
            affordable: T::of(MAX_ROLL_SHARE) / at_least(model.roll_inertia().sqrt(), T::of(1e-6)),
            approach: dt / (dt + T::of(LOOK_AHEAD / 4.0)),
        }
    }
}

/// The roll rate that `auto` wants in the next step, and from then until it looks ahead again.
#[derive(Clone, Copy, Debug)]
pub struct Steering<T> {
    /// rad/s, and its change, rad/s².
    wanted: T,
    slope: T,
    /// Seconds until it looks again.
    left: f64,
    /// The cell that it last looked to.
    cell: usize,
}

impl<T: Float> Steering<T> {
    /// It wants no roll, and looks ahead after the next step.
    pub fn idle() -> Self {
        Self { wanted: T::zero(), slope: T::zero(), left: 0.0, cell: 0 }
    }
}

#[inline(always)]
fn within<T: Float>(rate: T, bound: T) -> T {
    at_most(at_least(rate, -bound), bound)
}

fn smoothstep<T: Float>(x: T) -> T {
    let x = at_most(at_least(x, T::zero()), T::one());
    x * x * (T::of(3.0) - T::of(2.0) * x)
}

impl<T: Float> PhysicsStateV3<T> {
    /// The roll rate that `auto` holds through the next step.
    #[inline(always)]
    pub(super) fn steered_roll_rate(&self, math: impl Arithmetic, stride: &Stride<T>) -> T {
        let (Agility { affordable, approach }, rate) = (stride.agility, self.motion.roll_rate);
        within(
            math.mul_add(self.steering.wanted - rate, approach, rate),
            affordable * self.motion.speed,
        )
    }

    /// Having taken a step, decides what it wants in another like it.
    #[inline(always)]
    pub(super) fn steer(&mut self, math: impl Arithmetic, curve: &Curve, stride: &Stride<T>) {
        if self.steering.left < 0.999 * stride.seconds {
            self.steering = self.look_ahead(curve, stride);
        }
        self.steering.wanted = math.mul_add(self.steering.slope, stride.dt, self.steering.wanted);
        self.steering.left -= stride.seconds;
    }

    /// Steers for what the car will want when it next looks ahead.
    #[cold]
    fn look_ahead(&self, curve: &Curve, stride: &Stride<T>) -> Steering<T> {
        // Looks keep time with the ride's clock, so that where they fall does not depend on `dt`.
        let (now, mut left) = (self.time() + stride.seconds, stride.seconds);
        if 2.0 * left <= GLANCE {
            let glances = (now + 0.999 * left) * (1.0 / GLANCE);
            left = at_least(f64::from(glances as u32) * GLANCE + GLANCE - now, left);
        }
        let lead = left - stride.seconds;

        let (gravity, here, speed) = (&self.model.gravity, &self.pose.at, self.motion.heart_speed);
        let reach = self.pose.place.s + speed.into() * (LOOK_AHEAD + lead);
        let ahead = curve.at(at_most(reach, stride.finish), self.steering.cell);
        let (tangent, curvature) = (narrow::<T>(&ahead.tangent), narrow::<T>(&ahead.curvature));
        let gained = T::of(2.0) * gravity.dot(&(narrow::<T>(&ahead.position) - here.position));
        let speed_squared = at_least(speed * speed + gained, T::zero());
        let force = felt_force(&tangent, &curvature, speed_squared, gravity);

        // Past a half turn there is no telling how the frames correspond, so it holds its bank.
        let mut wanted = T::zero();
        if tangent.dot(&here.tangent) > T::of(-0.9) {
            let force = transported(&force, &tangent, &here.tangent) * T::of(1.0 / ONE_G);
            let (up, right) = (force.dot(&self.pose.up), -force.dot(&self.pose.left));
            let size = (up * up + right * right).sqrt();
            let rolled = self.motion.roll_rate * T::of(lead);
            let (up, right) = (up + right * rolled, right - up * rolled);
            // Mild airtime asks for no roll: nobody wants to be turned over for a moment's float.
            let gain = smoothstep(at_least(up * T::of(2.0), size - T::one()));
            let horizon = at_least(stride.dt * T::of(2.0), T::of(LOOK_AHEAD));
            wanted = gain * right / (horizon * at_least(size, T::of(0.5)));
        }
        let cap = at_most(stride.agility.affordable * self.motion.speed, T::of(MAX_ROLL_RATE));
        let slope = (within(wanted, cap) - self.steering.wanted) * T::of(1.0 / left);
        Steering { wanted: self.steering.wanted, slope, left, cell: ahead.place.cell }
    }
}
