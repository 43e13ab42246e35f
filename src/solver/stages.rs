//! The stages of a step, one at a time, for those who want to look inside it.

use nalgebra::Vector3;

use super::float::{ComPos, Float};
use super::plan::{Plan, Regime};
use super::pose::Spot;
use super::{Halt, PhysicsStateV3};
use crate::curve::{Curve, roll_between};

/// Where the next step would go. If it needs sub-steps, this is the first of them.
#[derive(Clone, Copy, Debug)]
pub struct StepPlan<T> {
    /// Seconds that it covers.
    pub dt: f64,
    /// The next curve parameter.
    pub u: f64,
    /// The next centre of mass: one of the two candidates at `u`, outside the slow regime.
    pub position: ComPos<T>,
    /// The next heartline normal.
    pub normal: Vector3<T>,
    /// The farthest `u` that the sphere reaches.
    pub max_u: f64,
    /// Radians left between `normal` and the normal that the step aimed for.
    pub error: T,
    plan: Plan<T>,
}

impl<T: Float> PhysicsStateV3<T> {
    /// Where a car at `position` with no velocity lands after `dt`: the centre of the sphere.
    #[doc(alias = "future_pos_no_vel")]
    pub fn sphere_centre(&self, dt: T, position: ComPos<T>) -> ComPos<T> {
        ComPos(position.0 + self.model.fall(dt))
    }

    /// The two places on the tube at `u` that the car can reach in `dt`, the rider's left one
    /// first.
    ///
    /// They are where the sphere of radius `|v|·dt` cuts the tube's circle. Where it only touches,
    /// as it does on a plane track, both are the same point. `None` if it misses.
    pub fn possible_positions(&self, curve: &Curve, dt: T, u: f64) -> Option<[ComPos<T>; 2]> {
        let cut =
            self.sphere(dt.into()).cut(&Spot::from(&curve.at_u(u, self.s())), self.model.offset)?;
        Some(cut.map(ComPos))
    }

    /// The normal at `u` that leaves a heart moving at `velocity` no sideways force.
    #[doc(alias = "next_hl_normal")]
    pub fn ideal_normal(&self, u: f64, curve: &Curve, velocity: Vector3<T>) -> Vector3<T> {
        self.ideal_up(&curve.at_u(u, self.s()), velocity.norm())
    }

    /// Radians from each candidate's normal at `u` to the ideal normal at the present heart speed.
    #[doc(alias = "hl_normal_errs_at_u")]
    pub fn candidate_errors(&self, curve: &Curve, dt: T, u: f64) -> Option<[T; 2]> {
        let candidates = self.possible_positions(curve, dt, u)?;
        Some(candidates.map(|position| self.normal_error_at(curve, u, position)))
    }

    /// The same angle for any position of the centre of mass. It is 0 on the heartline itself.
    #[doc(alias = "hl_normal_err_at_u_manual_pos")]
    pub fn normal_error_at(&self, curve: &Curve, u: f64, position: ComPos<T>) -> T {
        let point = curve.at_u(u, self.s());
        let (at, ideal) = (Spot::from(&point), self.ideal_up(&point, self.motion.heart_speed));
        roll_between(&(at.position - position.0), &ideal, &at.tangent).abs()
    }

    /// Plans the next step without taking it.
    #[doc(alias = "determine_future_u_pos_norm_maxu_err")]
    pub fn plan_step(&self, dt: T, curve: &Curve) -> Result<StepPlan<T>, Halt> {
        self.check_step(dt.into())?;
        let plan = self.plan_sub_step(curve, dt.into())?;
        let u = curve.u_of(&plan.pose.place);
        Ok(StepPlan {
            dt: plan.dt,
            u,
            position: ComPos(plan.pose.centre_of_mass(self.model.offset)),
            normal: plan.pose.normal(),
            max_u: self.reach(curve, plan.dt).map_or(u, |metres| curve.u_at(self.ahead(metres))),
            error: plan.way.error.abs(),
            plan,
        })
    }

    /// The velocity on reaching the plan's position, `R·v + g·dt`, before rotation and friction
    /// are paid for. The slow regime has no such stage, and gives the final velocity.
    #[doc(alias = "updated_v")]
    pub fn velocity_after(&self, plan: &StepPlan<T>, curve: &Curve) -> Vector3<T> {
        self.unpaid_velocity(&plan.plan).unwrap_or_else(|| self.after(curve, &plan.plan).velocity())
    }

    /// The angular velocity at the end of the plan, rad/s.
    #[doc(alias = "new_ang_vel")]
    pub fn angular_velocity_after(&self, plan: &StepPlan<T>, curve: &Curve) -> Vector3<T> {
        self.after(curve, &plan.plan).angular_velocity()
    }

    /// Takes `joules` out of the centre of mass's speed, or as many as it has; negative adds them.
    ///
    /// No force is credited, so the ledger shows the change as unexplained drift.
    #[doc(alias = "correct_v_to_reduce_energy_by")]
    pub fn reduce_energy_by(&mut self, joules: T) {
        let kinetic = self.kinetic_energy();
        if kinetic > T::zero() {
            let scale = (T::one() - joules / kinetic).max(T::zero()).sqrt();
            self.motion.speed *= scale;
            self.motion.heart_speed *= scale;
            self.motion.heart_squared *= scale * scale;
        }
    }

    /// The state as readable text, one quantity to a line.
    pub fn description(&self) -> String {
        let line = |(name, value): &(&str, f64)| format!("{name:<12} {value:?}\n");
        self.variables().iter().map(line).collect()
    }

    pub(crate) fn unpaid_velocity(&self, plan: &Plan<T>) -> Option<Vector3<T>> {
        let (dt, Regime::Sphere { ray }) = (T::of(plan.dt), plan.way.regime) else { return None };
        Some(ray / dt + self.model.gravity * dt)
    }

    pub(crate) fn after(&self, curve: &Curve, plan: &Plan<T>) -> Self {
        let mut next = self.clone();
        next.take_sub_step(curve, plan);
        next
    }

    /// Metres from the car to the farthest place that a sphere of `dt` touches.
    pub(crate) fn reach(&self, curve: &Curve, dt: f64) -> Option<f64> {
        self.farthest(curve, &self.sphere(dt), self.room(curve).0)
    }

    /// The normal that a step of `dt` would aim for if it ended at `s`.
    pub(crate) fn target_up(&self, curve: &Curve, dt: f64, s: f64) -> Vector3<T> {
        self.pose_at(curve, &self.intent(curve, dt).0, s).up
    }
}
