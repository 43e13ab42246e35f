//! Choosing where a step ends, before anything changes.

use super::aim::Aim;
use super::float::{Float, at_least};
use super::pose::{Pose, Rolling};
use super::sphere::Sphere;
use super::{Bank, Halt, PhysicsStateV3};
use crate::curve::Curve;

/// The most that the tangent or the authored bank may turn in one sub-step, rad.
pub const MAX_TURN: f64 = 0.2;
/// The most of its speed that drag and cornering friction may take in one sub-step.
const MAX_DAMPING: f64 = 0.05;
/// A failed sub-step longer than this (s) is tried again in halves.
const WORTH_RETRYING: f64 = 1e-4;

/// Where one sub-step goes.
#[derive(Clone, Copy, Debug)]
pub struct Plan<T> {
    /// Seconds. It may be less than was asked for.
    pub dt: f64,
    pub pose: Pose<T>,
    pub rolling: Rolling<T>,
    /// The roll from the pose's normal to the one aimed for, rad.
    pub error: T,
    pub regime: Regime<T>,
    /// What ends the ride at this pose.
    pub arrival: Option<Halt>,
    pub cell_ahead: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum Regime<T> {
    Sphere(Sphere<T>),
    /// Too slow for the sphere to reach the tube. `stops` if the car comes to rest at the pose.
    Slow {
        stops: bool,
    },
}

pub enum Refusal {
    /// The time step is this many times too long for the track.
    TooLong(f64),
    Halt(Halt),
}

impl<T: Float> PhysicsStateV3<T> {
    /// Plans the first of the equal sub-steps that `remaining` seconds must be cut into.
    pub(super) fn plan_sub_step(&self, curve: &Curve, remaining: f64) -> Result<Plan<T>, Halt> {
        let (mut parts, mut dt) = (1.0, remaining);
        while parts < 1e12 {
            match self.plan(curve, dt) {
                Ok(plan) => return Ok(plan),
                Err(Refusal::Halt(Halt::NoSolution)) if dt > WORTH_RETRYING => parts *= 2.0,
                Err(Refusal::Halt(halt)) => return Err(halt),
                Err(Refusal::TooLong(excess)) => parts = (parts * excess).ceil().max(parts + 1.0),
            }
            dt = remaining / parts;
        }
        Err(Halt::NoSolution)
    }

    fn plan(&self, curve: &Curve, dt: f64) -> Result<Plan<T>, Refusal> {
        if let Some(plan) = self.plan_ordinary(curve, dt) {
            return Ok(plan);
        }
        let damping = self.forces.damping.into() * dt;
        if damping > MAX_DAMPING {
            return Err(Refusal::TooLong(damping / MAX_DAMPING));
        }
        let plan = if self.is_slow(dt) {
            self.plan_slow(curve, dt)?
        } else {
            self.plan_with_care(curve, dt)?
        };
        let turn = self.turn_to(&plan.pose);
        if turn > MAX_TURN {
            Err(Refusal::TooLong(turn / MAX_TURN))
        } else if plan.pose.is_folded(self.model.offset) {
            Err(Refusal::Halt(Halt::TooTight))
        } else if turn.is_finite() && plan.pose.up.sum().is_finite() {
            Ok(plan)
        } else {
            Err(Refusal::Halt(Halt::NoSolution))
        }
    }

    /// The plan for nearly every tick: one whole step, straight to its target by Newton's method.
    #[inline(always)]
    pub(super) fn plan_ordinary(&self, curve: &Curve, dt: f64) -> Option<Plan<T>> {
        if self.model.bank == Bank::Instant
            || self.is_slow(dt)
            || self.forces.damping.into() * dt > MAX_DAMPING
        {
            return None;
        }
        let sphere = self.sphere(dt);
        let (aim, rolling, cell_ahead) = self.intent(curve, dt);
        let guess = (self.motion.heart_speed.abs().into() + self.hints.gain * dt) * dt;
        let pose = self.newton(curve, &aim, &sphere, guess, self.room(curve).0)?;
        let sound = self.turn_to(&pose) <= MAX_TURN && !pose.is_folded(self.model.offset);
        sound.then_some(Plan {
            dt,
            pose,
            rolling,
            error: T::zero(),
            regime: Regime::Sphere(sphere),
            arrival: None,
            cell_ahead,
        })
    }

    /// How far the tangent or the authored bank turns on the way to `pose`, rad.
    #[inline(always)]
    fn turn_to(&self, pose: &Pose<T>) -> f64 {
        let (from, to) = (&self.pose.at.place, &pose.at.place);
        let twist = 0.5 * (self.pose.twist[0].abs() + pose.twist[0].abs()).into();
        at_least((to.turned - from.turned).abs(), twist * (to.s - from.s).abs())
    }

    #[inline(always)]
    pub(crate) fn sphere(&self, dt: f64) -> Sphere<T> {
        let dt = T::of(dt);
        Sphere { centre: self.position + self.model.fall(dt), radius: self.motion.speed * dt }
    }

    /// Metres to the last place that the car can reach on its present heading, and what is there.
    #[inline(always)]
    pub(super) fn room(&self, curve: &Curve) -> (f64, Halt) {
        let (limit, halt) = self.model.limit(curve, self.heading > T::zero());
        ((limit - self.pose.at.place.s) * self.heading.into(), halt)
    }

    /// The pose at that last place, exactly.
    pub(super) fn pose_at_limit(&self, curve: &Curve, aim: &Aim<T>) -> Pose<T> {
        self.pose_at(curve, aim, self.model.limit(curve, self.heading > T::zero()).0)
    }

    /// What the car's bank aims for over the next `dt`, how it rolls, and the cell it looked to.
    #[inline(always)]
    pub(super) fn intent(&self, curve: &Curve, dt: f64) -> (Aim<T>, Rolling<T>, usize) {
        match self.model.bank {
            Bank::Authored => (Aim::Authored, Rolling::WithTrack, 0),
            Bank::Instant => (Aim::Ideal, Rolling::Measured(T::zero()), 0),
            Bank::Auto => {
                let (rate, cell) = self.steered_roll_rate(curve, T::of(dt));
                (self.rolled_aim(rate * T::of(dt)), Rolling::Steered(rate), cell)
            }
        }
    }
}
