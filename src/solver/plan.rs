//! Choosing where a step ends, before anything changes.

use nalgebra::Vector3;

use super::aim::Aim;
use super::float::Float;
use super::gait::Rolling;
use super::pose::Pose;
use super::sphere::Sphere;
use super::stride::Stride;
use super::{Halt, PhysicsStateV3};
use crate::curve::{Curve, Plain, fastest};

/// The most that the tangent or the authored bank may turn in one sub-step, rad.
pub const MAX_TURN: f64 = 0.2;
/// The most of its speed that drag and cornering friction may take in one sub-step.
pub const MAX_DAMPING: f64 = 0.05;
/// A failed sub-step longer than this (s) is tried again in halves.
const WORTH_RETRYING: f64 = 1e-4;

/// Where one sub-step goes.
#[derive(Clone, Copy, Debug)]
pub struct Plan<T> {
    /// Seconds. It may be less than was asked for.
    pub dt: f64,
    pub pose: Pose<T>,
    pub way: Way<T>,
}

/// How a sub-step gets to its pose.
#[derive(Clone, Copy, Debug)]
pub struct Way<T> {
    pub rolling: Rolling<T>,
    /// The roll from the pose's normal to the one aimed for, rad.
    pub error: T,
    pub regime: Regime<T>,
    /// What ends the ride at this pose.
    pub arrival: Option<Halt>,
}

#[derive(Clone, Copy, Debug)]
pub enum Regime<T> {
    /// `ray` goes from the sphere's centre to the pose, and is `R·v·dt`.
    Sphere { ray: Vector3<T> },
    /// Too slow for the sphere to reach the tube. `stops` if the car comes to rest at the pose.
    Slow { stops: bool },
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
        let ordinary = fastest!(math => {
            let mut cruise = self.cruise(math, curve, dt);
            let way = self.plan_ordinary(math, self.model.bank, &mut cruise);
            way.map(|way| Plan { dt, pose: cruise.pose, way })
        });
        if let Some(plan) = ordinary {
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
        let turn =
            curve.turn_between(&self.pose.place, &plan.pose.place).max(self.twist_to(&plan.pose));
        if turn > MAX_TURN {
            Err(Refusal::TooLong(turn / MAX_TURN))
        } else if plan.pose.is_folded(Plain, self.model.offset) {
            Err(Refusal::Halt(Halt::TooTight))
        } else if turn.is_finite() && plan.pose.up.sum().is_finite() {
            Ok(plan)
        } else {
            Err(Refusal::Halt(Halt::NoSolution))
        }
    }

    #[inline(always)]
    pub(super) fn stride(&self, curve: &Curve, dt: f64) -> Stride<T> {
        Stride::new(&self.model, curve, dt)
    }

    /// How far the authored bank turns on the way to `pose`, rad.
    #[inline(always)]
    pub(super) fn twist_to(&self, pose: &Pose<T>) -> f64 {
        let (from, to) = (&self.pose.place, &pose.place);
        let twist = 0.5 * (self.pose.twist[0].abs() + pose.twist[0].abs()).into();
        twist * (to.s - from.s).abs()
    }

    pub(crate) fn sphere(&self, dt: f64) -> Sphere<T> {
        let dt = T::of(dt);
        Sphere { centre: self.position + self.model.fall(dt), radius: self.motion.speed * dt }
    }

    /// Metres to the last place that the car can reach on its present heading, and what is there.
    pub(super) fn room(&self, curve: &Curve) -> (f64, Halt) {
        let (limit, halt) = self.model.limit(curve, self.heading > T::zero());
        ((limit - self.pose.place.s) * self.heading.into(), halt)
    }

    /// The pose at that last place, exactly.
    pub(super) fn pose_at_limit(&self, curve: &Curve, aim: &Aim) -> Pose<T> {
        self.pose_at(curve, aim, self.model.limit(curve, self.heading > T::zero()).0)
    }

    /// What the car's bank aims for over the next `dt`, and how it rolls.
    pub(super) fn intent(&self, curve: &Curve, dt: f64) -> (Aim, Rolling<T>) {
        self.model.bank.intent(self.steered_roll_rate(Plain, &self.stride(curve, dt)), T::of(dt))
    }
}
