//! Nearly every tick: one whole step, straight to its target by Newton's method.
//!
//! All that it calls is `inline(always)`, so that a run of such ticks compiles to one loop, in the
//! fastest arithmetic that the processor has.

use nalgebra::Vector3;

use super::float::{Float, at_least, resolution};
use super::plan::{MAX_DAMPING, MAX_TURN, Regime, Way};
use super::pose::Pose;
use super::stride::Stride;
use super::zone::Zoning;
use super::{Bank, PhysicsStateV3};
use crate::curve::{Arithmetic, CELL_TURN, Cursor, Curve, put_down};

/// A Newton correction shorter than this (m) is applied without evaluating the curve again.
const NUDGE: f64 = 3e-7;
const MAX_TRIES: u32 = 5;

/// What one tick hands to the next, to save it time. A fresh one gives the same result.
pub struct Cruise<'c, T> {
    cursor: Cursor<'c>,
    stride: Stride<T>,
    /// Where the next step is thought to end, and the roll rate that `auto` holds on the way.
    pub(super) pose: Pose<T>,
    roll_rate: T,
}

impl<T: Float> PhysicsStateV3<T> {
    /// Gets ready for steps of `dt` seconds.
    #[inline(always)]
    pub(crate) fn cruise<'c>(
        &self,
        math: impl Arithmetic,
        curve: &'c Curve,
        dt: f64,
    ) -> Cruise<'c, T> {
        let (cursor, stride) = (self.cursor(curve), self.stride(curve, dt));
        let mut cruise = Cruise { cursor, stride, pose: self.pose, roll_rate: T::zero() };
        self.guess(math, &mut cruise);
        cruise
    }

    /// Guesses where the next step ends. It must be called again whenever the car has moved.
    ///
    /// The last step's error makes the guess so good that it seldom needs more than a nudge.
    #[inline(always)]
    pub(crate) fn guess(&self, math: impl Arithmetic, cruise: &mut Cruise<T>) {
        let dt = cruise.stride.seconds;
        let speed = math.mul_add(self.hints.gain, dt, self.motion.heart_speed.into());
        let s = math.mul_add(speed, dt, self.pose.place.s);
        // Here and below, each bank gets code of its own, with none of the other's sums.
        match self.model.bank {
            Bank::Auto => self.try_at(math, Bank::Auto, cruise, s),
            Bank::Authored => self.try_at(math, Bank::Authored, cruise, s),
            Bank::Instant => {}
        }
    }

    #[inline(always)]
    fn try_at(&self, math: impl Arithmetic, bank: Bank, cruise: &mut Cruise<T>, s: f64) {
        cruise.cursor.go_to(math, s, bank == Bank::Authored);
        put_down(&mut *cruise);
        if bank == Bank::Auto {
            cruise.roll_rate = self.steered_roll_rate(math, &cruise.stride);
        }
        let (aim, _) = bank.intent(cruise.roll_rate, cruise.stride.dt);
        let (up, twist) = self.target(math, &cruise.cursor, &aim);
        cruise.pose = Pose::new(math, &cruise.cursor.point, &up, twist);
        put_down(cruise);
    }

    /// Takes an ordinary step if this is one, exactly as [`Self::step_in_parts`] would.
    ///
    /// It leaves `u` behind until [`Self::locate`] is called, which need not be every time.
    #[inline(always)]
    pub(crate) fn step_whole(&mut self, math: impl Arithmetic, cruise: &mut Cruise<T>) -> bool {
        self.halt.is_none()
            && match self.model.bank {
                Bank::Auto => self.step_banked(math, Bank::Auto, cruise),
                Bank::Authored => self.step_banked(math, Bank::Authored, cruise),
                Bank::Instant => false,
            }
    }

    #[inline(always)]
    fn step_banked(&mut self, math: impl Arithmetic, bank: Bank, cruise: &mut Cruise<T>) -> bool {
        let Some(way) = self.plan_ordinary(math, bank, cruise) else { return false };
        let Cruise { cursor, stride, pose, .. } = cruise;
        if !self.hints.zones.is_simple_at(&pose.place) {
            return false;
        }
        self.take(math, Zoning::Simple, cursor.curve, stride, pose, way);
        if bank == Bank::Authored {
            self.hints.stretch = cursor.stretch;
        }
        self.count_tick(stride.seconds, 1, false, T::zero());
        true
    }

    /// Turns the guess into where the step ends, unless the step needs more care than that.
    #[inline(always)]
    pub(super) fn plan_ordinary(
        &self,
        math: impl Arithmetic,
        bank: Bank,
        cruise: &mut Cruise<T>,
    ) -> Option<Way<T>> {
        let dt = cruise.stride.seconds;
        if bank == Bank::Instant
            || self.is_slow(dt)
            || self.forces.damping.into() * dt > MAX_DAMPING
        {
            return None;
        }
        let ray = self.newton(math, bank, cruise)?;
        let (from, to) = (&self.pose.place, &cruise.pose.place);
        const { assert!(CELL_TURN <= MAX_TURN, "a step within one cell is not checked") };
        let sound = (from.cell == to.cell
            || cruise.cursor.curve.turn_between(from, to) <= MAX_TURN)
            && (bank != Bank::Authored || self.twist_to(&cruise.pose) <= MAX_TURN);
        let (_, rolling) = bank.intent(cruise.roll_rate, cruise.stride.dt);
        sound.then_some(Way {
            rolling,
            error: T::zero(),
            regime: Regime::Sphere { ray },
            arrival: None,
        })
    }

    /// Newton's method on `|c(s) − o·n(s) − p| = |v|·dt`. It gives the ray from `p` to the root.
    ///
    /// It gives up as soon as it strays, and [`Self::bracketed`] takes over.
    #[inline(always)]
    fn newton(
        &self,
        math: impl Arithmetic,
        bank: Bank,
        cruise: &mut Cruise<T>,
    ) -> Option<Vector3<T>> {
        for _ in 0..MAX_TRIES {
            let Cruise { cursor, stride, pose, .. } = cruise;
            let (offset, radius) = (self.model.offset, self.motion.speed * stride.dt);
            // The fall is tiny beside the position: adding it first would round it the same way
            // every time.
            let ray =
                math.moved(&((pose.at.position - self.position) - stride.fall), &pose.up, -offset);
            // The path's way for each metre that it goes forward, and the square of that.
            let (mut path, mut rate) = (pose.at.tangent, T::one());
            let per_stretch = T::one() / pose.stretch(math, offset);
            if bank == Bank::Authored {
                let sideways = offset * pose.twist[0] * per_stretch;
                path = math.moved(&path, &pose.left, sideways);
                rate = math.mul_add(sideways, sideways, rate);
            }
            // Where the path's tangent line leaves the sphere, so that the ray ends exactly on it.
            let outward = math.dot(&ray, &path);
            let short = math.mul_add(radius, radius, -math.dot(&ray, &ray));
            let exit = math.mul_add(outward, outward, short * rate).sqrt();
            let onward = math.mul_add(exit, self.heading, -outward) * (T::one() / rate);
            pose.lag = onward * per_stretch;
            cursor.point.nudge(&mut pose.place, pose.lag.into());

            let s = pose.place.s;
            let gains = (s - self.pose.place.s) * self.heading.into() > 0.0;
            let on_its_way = gains && 0.0 < s && s < stride.finish;
            if !on_its_way || pose.is_folded(math, offset) {
                break;
            }
            // A tight bend magnifies what the lag leaves out.
            let error = (pose.lag.abs() * at_least(pose.bend_squared(math), T::one())).into();
            if (error <= NUDGE || error <= 4.0 * resolution(&self.position))
                && cursor.is_within_cell(&pose.place)
            {
                return Some(math.moved(&ray, &path, onward));
            } else if onward.abs() > T::of(0.5) * radius {
                break;
            }
            self.try_at(math, bank, cruise, s);
            put_down(self);
        }
        None
    }
}
