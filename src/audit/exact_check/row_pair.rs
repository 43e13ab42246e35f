//! Checks one row against the row before it and the track, by our solver's own geometry.

use super::energy_account::{ResistanceFit, TickEnergyAccount};
use super::reconstruct::ProvidedColumns;
use crate::audit::rounding::RoundingError;
use crate::audit::tolerance::SEARCH_ERROR;
use crate::curve::{Curve, Vec3};
use crate::solver::{
    CarModel, CarState, ReachableSphere, SubStepStart, free_fall_displacement,
    is_too_slow_for_sphere, predicted_drift,
};
use crate::tick::{Column, EventKind, EventSet, Row};

/// A search for `u` may leave the car this far off the tube, m. A unit of `u` is up to 100 m long.
const TUBE_TOLERANCE: f64 = 100.0 * SEARCH_ERROR;
/// A swerve turns the velocity by more than this (rad), and this many times as far as the track.
const MIN_SWERVE_ANGLE: f64 = 20.0_f64.to_radians();
const SWERVE_RATIO: f64 = 3.0;

/// The results of checking one tick.
#[derive(Clone, Copy, Debug)]
pub struct CheckedTick {
    pub account: TickEnergyAccount,
    pub is_slow: bool,
    /// The energy that the drift law says the tick loses, J/kg, if the tick is one step on one
    /// sphere.
    pub predicted_loss: Option<f64>,
    /// The metres outside the sphere, where that can be judged, and how many are allowed.
    pub sphere_miss: Option<f64>,
    pub sphere_tolerance: f64,
    /// The metres outside `verlet`'s sphere, whose centre falls half as far as `v3`'s.
    pub verlet_sphere_miss: f64,
    /// The most by which `verlet`'s head start may change the sphere's radius, m.
    pub max_radius_correction: f64,
}

/// Two neighbouring rows.
pub struct RowPair<'a> {
    pub model: &'a CarModel<f64>,
    pub curve: &'a Curve,
    pub provided: ProvidedColumns,
    pub resistance: ResistanceFit,
    pub before: &'a CarState<f64>,
    pub after: &'a CarState<f64>,
    /// The seconds between the rows, and how far rounding may have moved that.
    pub dt: f64,
    pub dt_noise: f64,
    /// The steps that the solver says it took between them.
    pub steps: f64,
    pub noise: RoundingError,
}

/// Adds `OffTube` to `findings` if a row's centre of mass or heart is not where the track, the
/// offset and the row's up vector put it.
pub fn check_row_on_tube(
    findings: &mut EventSet,
    offset: f64,
    provided: ProvidedColumns,
    row: &Row,
    car: &CarState<f64>,
    noise: &RoundingError,
) {
    let at = &car.pose.point;
    let up = if provided.up { row.vector(Column::UP) } else { car.pose.up };
    let along_tangent = (at.position - car.position).dot(&at.tangent).abs();
    let com_error = if provided.com {
        (at.position - up * offset - car.position).norm().max(along_tangent)
    } else {
        0.0
    };
    let heart_error =
        if provided.heart { (at.position - row.vector(Column::HEART)).norm() } else { 0.0 };
    let stretch_factor = 1.0 + offset * at.curvature.norm();
    let allowed = TUBE_TOLERANCE
        + 2.0 * noise.position
        + stretch_factor * noise.along_track
        + offset * noise.up;
    let miss = com_error.max(heart_error);
    findings.insert_if(EventKind::OffTube, miss > allowed, miss);
}

impl RowPair<'_> {
    pub fn sub_step_start(&self) -> SubStepStart<'_, f64> {
        SubStepStart { model: self.model, curve: self.curve, car: self.before, seconds: self.dt }
    }

    /// Whether the sphere may miss the tube, so that a solver must find some other way.
    pub fn is_slow(&self) -> bool {
        let margin = 1.001 * self.dt + self.dt_noise;
        is_too_slow_for_sphere(&self.sub_step_start().with_time_step(margin))
    }

    /// Whether the tick is one step on one sphere, with all that is needed to check that.
    pub fn is_one_step(&self) -> bool {
        self.steps <= 1.0 && !self.is_slow()
    }

    pub fn reachable_sphere(&self) -> ReachableSphere<f64> {
        ReachableSphere {
            car_position: self.before.position,
            fall: free_fall_displacement(self.model, self.dt),
            radius: self.before.motion.speed * self.dt,
        }
    }

    /// The metres outside the sphere that rounding, a search and a head start may account for.
    fn sphere_tolerance(&self) -> f64 {
        let radius_noise = self.noise.speed * self.dt + self.before.motion.speed * self.dt_noise;
        let max_radius_correction =
            if self.model.is_second_order() { self.max_radius_correction() } else { 0.0 };
        SEARCH_ERROR + 2.0 * self.noise.position + radius_noise + max_radius_correction
    }

    /// The most by which a second-order solver's head start may change the sphere's radius, m.
    pub fn max_radius_correction(&self) -> f64 {
        let sphere = self.reachable_sphere();
        // A rounded speed may hide that a zone holds it, so the push is measured from the rows too.
        let kinetic_gain =
            0.5 * (self.after.motion.speed.powi(2) - self.before.motion.speed.powi(2));
        let gravity_work = self.model.gravity.dot(&(self.after.position - self.before.position));
        let measured_push = (kinetic_gain - gravity_work).abs() / sphere.radius;
        let push =
            self.before.forces.push.abs().max(self.after.forces.push.abs()).max(measured_push);
        let sideways = sphere.fall.norm_squared() / sphere.radius;
        // In one step, rotation gives or takes no more energy than it holds at the two ends.
        let rotational_energies =
            [self.before, self.after].map(|car| car.motion.rotational_energy(self.model));
        let speed_from_rotation = (rotational_energies[0].abs() + rotational_energies[1].abs())
            / self.before.motion.speed;
        (push * self.dt + speed_from_rotation) * self.dt + sideways
    }

    /// Adds each rule that the tick breaks to `findings`.
    pub fn check_tick(&self, findings: &mut EventSet) -> CheckedTick {
        let account = self.energy_account();
        let is_jump = account.surplus.abs() > account.noise + account.method_tolerance;
        findings.insert_if(EventKind::EnergyJump, is_jump, account.surplus);

        let has_com = self.provided.com || (self.provided.heart && self.model.offset == 0.0);
        let sphere = self.reachable_sphere();
        let miss = sphere.signed_distance(&self.after.position);
        let sphere_miss = (self.is_one_step() && has_com).then_some(miss);
        let sphere_tolerance = self.sphere_tolerance();
        findings.insert_if(
            EventKind::OffSphere,
            sphere_miss.is_some() && miss.abs() > sphere_tolerance,
            miss,
        );

        self.check_swerve(findings);
        CheckedTick {
            account,
            is_slow: self.is_slow(),
            predicted_loss: self.is_one_step().then(|| -predicted_drift(self.model, self.dt)),
            sphere_miss,
            sphere_tolerance,
            verlet_sphere_miss: ReachableSphere { fall: sphere.fall * 0.5, ..sphere }
                .signed_distance(&self.after.position),
            max_radius_correction: self.max_radius_correction(),
        }
    }

    fn check_swerve(&self, findings: &mut EventSet) {
        let [from, to] = [self.before, self.after].map(|car| car.direction);
        let angle = |a: &Vec3, b: &Vec3| libm::atan2(a.cross(b).norm(), a.dot(b));
        let turn = self
            .curve
            .turn_angle_between(&self.before.pose.point.location, &self.after.pose.point.location);
        let angle_noise = if self.provided.velocity {
            0.0
        } else {
            8.0 * self.noise.position / (to.norm() * self.dt)
        };
        let swerve = angle(&from, &to);
        let can_check = self.steps <= 1.0 && !self.is_slow();
        let allowed = (MIN_SWERVE_ANGLE + angle_noise).max(SWERVE_RATIO * turn);
        findings.insert_if(EventKind::Swerve, can_check && swerve > allowed, swerve);
    }
}
