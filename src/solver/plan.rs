//! Choosing where a step ends, before anything changes.

use nalgebra::Vector3;

use super::aim::{Aim, Found};
use super::float::Float;
use super::pose::{Pose, Rolling};
use super::sphere::Sphere;
use super::{Bank, Halt, PhysicsStateV3};
use crate::curve::{Curve, find_root, roll_between};

/// The most that the tangent or the authored bank may turn in one sub-step, rad.
pub const MAX_TURN: f64 = 0.2;
/// The most of its speed that drag and cornering friction may take in one sub-step.
const MAX_DAMPING: f64 = 0.05;
/// A failed sub-step longer than this (s) is tried again in halves.
const WORTH_RETRYING: f64 = 1e-4;
/// How far round the ring `instant` may go, and how far the other banks may, rad.
const INSTANT_WIDEST: f64 = 85.0_f64.to_radians();
const CATCH_UP_WIDEST: f64 = 60.0_f64.to_radians();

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
    #[inline]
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

    #[inline]
    fn plan(&self, curve: &Curve, dt: f64) -> Result<Plan<T>, Refusal> {
        let damping = self.forces.damping.into() * dt;
        if damping > MAX_DAMPING {
            return Err(Refusal::TooLong(damping / MAX_DAMPING));
        }
        let plan = if self.is_slow(dt) {
            self.plan_slow(curve, dt)?
        } else {
            self.plan_sphere(curve, dt)?
        };
        let (from, to) = (&self.pose.at.place, &plan.pose.at.place);
        let twist = self.pose.twist[0].abs().max(plan.pose.twist[0].abs()).into();
        let turn = (to.turned - from.turned).abs().max(twist * (to.s - from.s).abs());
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

    #[inline]
    pub(crate) fn sphere(&self, dt: f64) -> Sphere<T> {
        let dt = T::of(dt);
        Sphere { centre: self.position + self.model.fall(dt), radius: self.motion.speed * dt }
    }

    /// Metres to the last place that the car can reach on its present heading, and what is there.
    #[inline]
    pub(super) fn room(&self, curve: &Curve) -> (f64, Halt) {
        let (limit, halt) = self.model.limit(curve, self.heading > T::zero());
        ((limit - self.pose.at.place.s) * self.heading.into(), halt)
    }

    /// The pose at that last place, exactly.
    pub(super) fn pose_at_limit(&self, curve: &Curve, aim: &Aim<T>) -> Pose<T> {
        self.pose_at(curve, aim, self.model.limit(curve, self.heading > T::zero()).0)
    }

    /// What the car's bank aims for over the next `dt`, how it rolls, and the cell it looked to.
    #[inline]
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

    #[inline]
    fn plan_sphere(&self, curve: &Curve, dt: f64) -> Result<Plan<T>, Refusal> {
        let (room, halt) = self.room(curve);
        if room <= 0.0 {
            return Err(Refusal::Halt(halt));
        }
        let sphere = self.sphere(dt);
        let (aim, rolling, cell_ahead) = self.intent(curve, dt);
        let guess = (self.motion.heart_speed.abs().into() + self.hints.gain * dt) * dt;
        let smooth = !matches!(aim, Aim::Ideal);
        let quick = if smooth { self.newton(curve, &aim, &sphere, guess, room) } else { None };
        let regime = Regime::Sphere(sphere);
        let plan =
            |pose| Plan { dt, pose, rolling, error: T::zero(), regime, arrival: None, cell_ahead };
        match quick {
            Some(pose) => Ok(plan(pose)),
            None => self.plan_with_care(curve, aim, plan(self.pose)),
        }
    }

    /// Fills in `plan` where Newton's method would not do: at an end, a jump or a fold, or `instant`.
    #[inline(never)]
    fn plan_with_care(
        &self,
        curve: &Curve,
        aim: Aim<T>,
        mut plan: Plan<T>,
    ) -> Result<Plan<T>, Refusal> {
        let (sphere, (room, _)) = (self.sphere(plan.dt), self.room(curve));
        let straight_on = self.point_at(curve, self.ahead(sphere.radius.into().min(room)));
        let turn = (straight_on.place.turned - self.pose.at.place.turned).abs();
        if turn > 2.0 * MAX_TURN {
            return Err(Refusal::TooLong(turn / (2.0 * MAX_TURN)));
        }
        let mut on_target = true;
        match self.bracketed(curve, &aim, &sphere, room) {
            Found::At(pose) => plan.pose = pose,
            Found::Limit => self.land(curve, &aim, &mut plan),
            Found::Nothing => {
                self.settle(curve, &aim, &mut plan)?;
                on_target = false;
            }
        }
        if self.passes_a_fold(curve, &plan.pose) {
            return Err(Refusal::Halt(Halt::TooTight));
        }
        if !on_target || matches!(aim, Aim::Ideal) {
            plan.rolling =
                Rolling::Measured(self.roll_to(&plan.pose, &plan.pose.up) / T::of(plan.dt));
        }
        Ok(plan)
    }

    /// Takes the reachable normal nearest the target, when the target itself is out of reach.
    fn settle(&self, curve: &Curve, aim: &Aim<T>, plan: &mut Plan<T>) -> Result<(), Refusal> {
        let (sphere, (room, _)) = (self.sphere(plan.dt), self.room(curve));
        let lost = Refusal::Halt(Halt::NoSolution);
        let Some(reach) = self.farthest(curve, &sphere, room) else { return Err(lost) };
        // A target that jumps within the step has no root. Its value past the jump may have one.
        let far = self.pose_at(curve, aim, self.ahead(reach));
        let frozen = Aim::Carried { up: far.up, tangent: far.at.tangent };
        let (goal, widest) = match aim {
            Aim::Ideal => (aim, INSTANT_WIDEST),
            _ => (&frozen, CATCH_UP_WIDEST),
        };
        if let Found::At(pose) = self.bracketed(curve, &frozen, &sphere, room) {
            plan.pose = pose;
        } else if reach >= room {
            let carried = self.rolled_aim(T::zero());
            match self.bracketed(curve, &carried, &sphere, room) {
                Found::At(pose) => plan.pose = pose,
                Found::Limit => self.land(curve, &carried, plan),
                Found::Nothing => return Err(lost),
            }
        } else {
            plan.pose = self.search_ring(curve, goal, &sphere, reach, widest).ok_or(lost)?.0;
        }
        let target = self.pose_at(curve, aim, plan.pose.at.place.s);
        plan.error = roll_between(&plan.pose.up, &target.up, &target.at.tangent);
        Ok(())
    }

    /// Shortens the step so that it ends exactly on the last place that the car can reach.
    fn land(&self, curve: &Curve, aim: &Aim<T>, plan: &mut Plan<T>) {
        let pose = |dt: f64| match (aim, plan.rolling) {
            (Aim::Carried { .. }, Rolling::Steered(rate)) => {
                self.pose_at_limit(curve, &self.rolled_aim(rate * T::of(dt)))
            }
            _ => self.pose_at_limit(curve, aim),
        };
        let clearance =
            |dt: f64| self.sphere(dt).clearance(&pose(dt).centre_of_mass(self.model.offset));
        let dt = find_root((0.0, clearance(0.0)), (plan.dt, clearance(plan.dt)), 0.0, clearance);
        let dt = dt.max(1e-12 * plan.dt);
        let (pose, regime) = (pose(dt), Regime::Sphere(self.sphere(dt)));
        *plan = Plan { dt, pose, regime, arrival: Some(self.room(curve).1), ..*plan };
    }

    /// Near a fold the heart races, and a step could jump clean over it.
    fn passes_a_fold(&self, curve: &Curve, end: &Pose<T>) -> bool {
        let (from, to) = (self.pose.at.place.s, end.at.place.s);
        let tight = |at: f64| {
            let at = self.point_at(curve, at);
            Pose::untwisted(at, self.carried_up(&at)).is_folded(self.model.offset)
        };
        let raced = (to - from).abs()
            > 2.0 * (end.centre_of_mass(self.model.offset) - self.position).norm().into();
        raced && (1..8).any(|i| tight(from + (to - from) * f64::from(i) / 8.0))
    }

    /// The roll from the present normal, carried to `pose`, to `up`.
    pub(super) fn roll_to(&self, pose: &Pose<T>, up: &Vector3<T>) -> T {
        roll_between(&self.carried_up(&pose.at), up, &pose.at.tangent)
    }
}
