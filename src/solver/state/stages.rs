//! The stages of a step, exposed one at a time for inspection.

use nalgebra::Vector3;

use super::PhysicsStateV3;
use crate::curve::{Curve, CurvePoint, roll_between};
use crate::solver::bank::ideal_normal;
use crate::solver::candidates::{candidate_ring, intersect_sphere_and_circle};
use crate::solver::free_fall::free_fall_displacement;
use crate::solver::pose::cast_curve_point;
use crate::solver::sphere::{ReachableSphere, reachable_sphere};
use crate::solver::{ComPos, Float, Halt, SubStep};

/// Where the next step would go. If it needs sub-steps, this is the first of them.
#[derive(Clone, Copy, Debug)]
pub struct StepPlan<T> {
    /// Seconds that the step covers.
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
    step: SubStep<T>,
}

impl<T: Float> PhysicsStateV3<T> {
    /// Where a car at `position` with no velocity lands after `dt`: the centre of the sphere.
    #[doc(alias = "future_pos_no_vel")]
    pub fn sphere_centre(&self, dt: T, position: ComPos<T>) -> ComPos<T> {
        ComPos(position.0 + free_fall_displacement(&self.model, dt))
    }

    /// The two places on the tube at `u` that the car can reach in `dt`, the rider's left one
    /// first.
    ///
    /// The places are where the sphere of radius `|v|·dt` cuts the tube's circle. Where it only
    /// touches, as it does on a plane track, both are the same point. `None` if it misses. With
    /// [`Verlet`](crate::Method::Verlet), `|v|` includes half of the change that friction, zones
    /// and rotation will make in that time.
    pub fn possible_positions(&self, curve: &Curve, dt: T, u: f64) -> Option<[ComPos<T>; 2]> {
        let sphere = self.reachable_sphere(dt);
        let point = self.curve_point_at_u(curve, u);
        Some(intersect_sphere_and_circle(&sphere, &point, self.model.offset)?.map(ComPos))
    }

    /// The normal at `u` that leaves a heart moving at `velocity` no sideways force.
    #[doc(alias = "next_hl_normal")]
    pub fn ideal_normal(&self, u: f64, curve: &Curve, velocity: Vector3<T>) -> Vector3<T> {
        ideal_normal(
            &self.model.gravity,
            &self.car.pose,
            &self.curve_point_at_u(curve, u),
            velocity.norm(),
        )
    }

    /// Radians from each candidate's normal at `u` to the ideal normal at the present heart speed.
    #[doc(alias = "hl_normal_errs_at_u")]
    pub fn candidate_errors(&self, curve: &Curve, dt: T, u: f64) -> Option<[T; 2]> {
        let candidates = self.possible_positions(curve, dt, u)?;
        Some(candidates.map(|position| self.normal_error_at(curve, u, position)))
    }

    /// Radians from the normal of a centre of mass at any `position` to the ideal normal at `u`.
    /// The angle is 0 on the heartline itself.
    #[doc(alias = "hl_normal_err_at_u_manual_pos")]
    pub fn normal_error_at(&self, curve: &Curve, u: f64, position: ComPos<T>) -> T {
        let point = self.curve_point_at_u(curve, u);
        let ideal = ideal_normal(&self.model.gravity, &self.car.pose, &point, self.heart_speed());
        roll_between(&(point.position - position.0), &ideal, &point.tangent).abs()
    }

    /// Plans the next step without taking it.
    #[doc(alias = "determine_future_u_pos_norm_maxu_err")]
    pub fn plan_step(&self, dt: T, curve: &Curve) -> Result<StepPlan<T>, Halt> {
        let seconds = self.seconds_to_zone_edge(curve, dt.into()).unwrap_or(dt.into());
        let step = self.next_sub_step(curve, seconds)?;
        let pose = &step.after.pose;
        let start = self.sub_step_start(curve, step.dt);
        let u = curve.u_at_location(&pose.point.location);
        Ok(StepPlan {
            dt: step.dt,
            u,
            position: ComPos(pose.centre_of_mass(self.model.offset)),
            normal: pose.up,
            max_u: self
                .farthest_reach(curve, step.dt)
                .map_or(u, |metres| curve.u_at(start.s_ahead_by(metres))),
            error: step.choice.roll_error.abs(),
            step,
        })
    }

    /// The velocity on reaching the plan's position, `R·v + g·dt`, before rotation and friction
    /// take their share. The slow regime has no such stage, and gives the final velocity.
    #[doc(alias = "updated_v")]
    pub fn velocity_after(&self, plan: &StepPlan<T>, _curve: &Curve) -> Vector3<T> {
        plan.step.velocity.map_or(plan.step.after.velocity(), |velocity| velocity.after)
    }

    /// The angular velocity at the end of the plan, rad/s.
    #[doc(alias = "new_ang_vel")]
    pub fn angular_velocity_after(&self, plan: &StepPlan<T>, _curve: &Curve) -> Vector3<T> {
        plan.step.after.angular_velocity()
    }

    /// Takes `joules` out of the centre of mass's speed, or as many as it has; negative adds them.
    ///
    /// No force is credited, so the ledger shows the change as unexplained drift.
    #[doc(alias = "correct_v_to_reduce_energy_by")]
    pub fn reduce_energy_by(&mut self, joules: T) {
        let kinetic = self.kinetic_energy();
        if kinetic > T::zero() {
            let scale = (T::one() - joules / kinetic).max(T::zero()).sqrt();
            self.car.motion.speed *= scale;
            self.car.motion.heart_speed *= scale;
        }
    }

    pub(crate) fn reachable_sphere(&self, dt: T) -> ReachableSphere<T> {
        reachable_sphere(&self.model, &self.car, free_fall_displacement(&self.model, dt), dt)
    }

    /// Metres from the car to the farthest place that a sub-step of `dt` can reach.
    pub(crate) fn farthest_reach(&self, curve: &Curve, dt: f64) -> Option<f64> {
        candidate_ring(&self.sub_step_start(curve, dt), self.reachable_sphere(T::of(dt)))
            .farthest_reach()
    }

    fn curve_point_at_u(&self, curve: &Curve, u: f64) -> CurvePoint<T> {
        cast_curve_point(&curve.point_at_u(u, self.s()))
    }
}
