//! Planning where Newton's method will not do: at an end, a jump or a fold, and for `instant`.

use nalgebra::Vector3;

use super::aim::{Aim, Found};
use super::float::{Float, at_least};
use super::gait::Rolling;
use super::plan::{MAX_TURN, Plan, Refusal, Regime, Way};
use super::pose::Pose;
use super::{Halt, PhysicsStateV3};
use crate::curve::{Curve, Plain, find_root, roll_between};

/// How far round the ring `instant` may go, and how far the other banks may, rad.
const INSTANT_WIDEST: f64 = 85.0_f64.to_radians();
const CATCH_UP_WIDEST: f64 = 60.0_f64.to_radians();

impl<T: Float> PhysicsStateV3<T> {
    /// Plans a step on the sphere by bracketing and searching.
    pub(super) fn plan_with_care(&self, curve: &Curve, dt: f64) -> Result<Plan<T>, Refusal> {
        let (sphere, (room, halt)) = (self.sphere(dt), self.room(curve));
        if room <= 0.0 {
            return Err(Refusal::Halt(halt));
        }
        let (aim, rolling) = self.intent(curve, dt);
        let regime = Regime::Sphere { ray: Vector3::zeros() };
        let mut plan = Plan {
            dt,
            pose: self.pose,
            way: Way { rolling, error: T::zero(), regime, arrival: None },
        };
        let straight_on =
            curve.at(self.ahead(sphere.radius.into().min(room)), self.pose.place.cell);
        let turn = curve.turn_between(&self.pose.place, &straight_on.place);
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
            plan.way.rolling = Rolling::Measured(
                self.roll_to(&plan.pose.at.tangent, &plan.pose.up) / T::of(plan.dt),
            );
        }
        plan.way.regime = Regime::Sphere { ray: self.ray_to(&plan.pose, T::of(plan.dt)) };
        Ok(plan)
    }

    /// `R·v·dt`. It takes only its direction from `pose` and its length from `v`, so that no
    /// tolerance of the search can leak into the energy.
    fn ray_to(&self, pose: &Pose<T>, dt: T) -> Vector3<T> {
        let ray = (pose.centre_of_mass(self.model.offset) - self.position) - self.model.fall(dt);
        ray * (self.motion.speed * dt / at_least(ray.norm(), T::of(1e-30)))
    }

    /// Takes the reachable normal nearest the target, when the target itself is out of reach.
    fn settle(&self, curve: &Curve, aim: &Aim, plan: &mut Plan<T>) -> Result<(), Refusal> {
        let (sphere, (room, _)) = (self.sphere(plan.dt), self.room(curve));
        let lost = Refusal::Halt(Halt::NoSolution);
        let Some(reach) = self.farthest(curve, &sphere, room) else { return Err(lost) };
        // A target that jumps within the step has no root. Its value past the jump may have one.
        let far = self.pose_at(curve, aim, self.ahead(reach));
        let frozen = Aim::Carried(far.frame());
        let (goal, widest) = match aim {
            Aim::Ideal => (aim, INSTANT_WIDEST),
            _ => (&frozen, CATCH_UP_WIDEST),
        };
        if let Found::At(pose) = self.bracketed(curve, &frozen, &sphere, room) {
            plan.pose = pose;
        } else if reach >= room {
            let carried = Aim::Rolled(0.0);
            match self.bracketed(curve, &carried, &sphere, room) {
                Found::At(pose) => plan.pose = pose,
                Found::Limit => self.land(curve, &carried, plan),
                Found::Nothing => return Err(lost),
            }
        } else {
            plan.pose = self.search_ring(curve, goal, &sphere, reach, widest).ok_or(lost)?;
        }
        let target = self.pose_at(curve, aim, plan.pose.place.s);
        plan.way.error = roll_between(&plan.pose.up, &target.up, &target.at.tangent);
        Ok(())
    }

    /// Shortens the step so that it ends exactly on the last place that the car can reach.
    fn land(&self, curve: &Curve, aim: &Aim, plan: &mut Plan<T>) {
        let pose = |dt: f64| match (aim, plan.way.rolling) {
            (Aim::Rolled(_), Rolling::Steered(rate)) => {
                self.pose_at_limit(curve, &Aim::Rolled(rate.into() * dt))
            }
            _ => self.pose_at_limit(curve, aim),
        };
        let clearance =
            |dt: f64| self.sphere(dt).clearance(&pose(dt).centre_of_mass(self.model.offset));
        let dt = find_root((0.0, clearance(0.0)), (plan.dt, clearance(plan.dt)), 0.0, clearance);
        let dt = dt.max(1e-12 * plan.dt);
        *plan =
            Plan { dt, pose: pose(dt), way: Way { arrival: Some(self.room(curve).1), ..plan.way } };
    }

    /// Near a fold the heart races, and a step could jump clean over it.
    fn passes_a_fold(&self, curve: &Curve, end: &Pose<T>) -> bool {
        let (from, to) = (self.pose.place.s, end.place.s);
        let carried = Aim::Rolled(0.0);
        let tight = |s: f64| self.pose_at(curve, &carried, s).is_folded(Plain, self.model.offset);
        let raced = (to - from).abs()
            > 2.0 * (end.centre_of_mass(self.model.offset) - self.position).norm().into();
        raced && (1..8).any(|i| tight(from + (to - from) * f64::from(i) / 8.0))
    }
}
