//! Checks one row against the row before it and the track, by our solver's own geometry.

use super::account::{ResistanceFit, TickEnergyAccount};
use super::derive::ProvidedColumns;
use crate::audit::rounding::RoundingError;
use crate::audit::tolerance::SEARCH_ERROR;
use crate::curve::{Curve, Vec3};
use crate::solver::{
    CarModel, CarState, ReachableSphere, SubStepStart, free_fall_displacement,
    is_too_slow_for_sphere, predicted_drift,
};
use crate::tick::{Column, EventKind, EventSet, Row};

/// A search for `u` may leave the car this far off the tube, m. A unit of `u` is up to 100 m long.
const TUBE_SLACK: f64 = 100.0 * SEARCH_ERROR;
/// A swerve turns the velocity by more than this (rad), and this many times as far as the track.
const SWERVE: f64 = 20.0_f64.to_radians();
const SWERVE_RATIO: f64 = 3.0;

/// The results of checking one tick.
#[derive(Clone, Copy, Debug)]
pub struct CheckedTick {
    pub account: TickEnergyAccount,
    pub is_slow: bool,
    /// What the tick's own drift law takes, J/kg, if it is one step on one sphere.
    pub law_loss: Option<f64>,
    /// The metres outside the sphere, where that can be judged, and how many are allowed.
    pub sphere_miss: Option<f64>,
    pub sphere_tolerance: f64,
    /// The metres outside a sphere that falls half as far, and the most that a head start adds.
    pub half_fall_miss: f64,
    pub head_start: f64,
}

/// Two neighbouring rows.
pub struct RowPair<'a> {
    pub model: &'a CarModel<f64>,
    pub curve: &'a Curve,
    pub given: ProvidedColumns,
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

/// Marks a row that is not where the tube, and any normal or heart that it gives, put it.
pub fn check_row_on_tube(
    shown: &mut EventSet,
    offset: f64,
    given: ProvidedColumns,
    row: &Row,
    car: &CarState<f64>,
    noise: &RoundingError,
) {
    let at = &car.pose.at;
    let up = if given.up { row.vector(Column::UP) } else { car.pose.up };
    let square = (at.position - car.position).dot(&at.tangent).abs();
    let com =
        if given.com { (at.position - up * offset - car.position).norm().max(square) } else { 0.0 };
    let heart = if given.heart { (at.position - row.vector(Column::HEART)).norm() } else { 0.0 };
    let stretch = 1.0 + offset * at.curvature.norm();
    let allowed =
        TUBE_SLACK + 2.0 * noise.position + stretch * noise.along_track + offset * noise.up;
    let miss = com.max(heart);
    shown.insert_if(EventKind::OffTube, miss > allowed, miss);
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
            from: self.before.position,
            fall: free_fall_displacement(self.model, self.dt),
            radius: self.before.motion.speed * self.dt,
        }
    }

    /// The metres outside the sphere that rounding, a search and a head start may account for.
    fn sphere_tolerance(&self) -> f64 {
        let of_radius = self.noise.speed * self.dt + self.before.motion.speed * self.dt_noise;
        let head_start =
            if self.model.is_second_order() { self.max_radius_correction() } else { 0.0 };
        SEARCH_ERROR + 2.0 * self.noise.position + of_radius + head_start
    }

    /// The most by which a second-order solver's head start may change the sphere's radius, m.
    pub fn max_radius_correction(&self) -> f64 {
        let sphere = self.reachable_sphere();
        // A rounded speed may hide that a zone holds it, so the push is measured from the rows too.
        let gained = 0.5 * (self.after.motion.speed.powi(2) - self.before.motion.speed.powi(2));
        let fallen = self.model.gravity.dot(&(self.after.position - self.before.position));
        let measured = (gained - fallen).abs() / sphere.radius;
        let push = self.before.forces.push.abs().max(self.after.forces.push.abs()).max(measured);
        let sideways = sphere.fall.norm_squared() / sphere.radius;
        // In one step, rotation gives or takes no more energy than it holds at the two ends.
        let spin = [self.before, self.after].map(|car| car.motion.rotational_energy(self.model));
        let from_spin = (spin[0].abs() + spin[1].abs()) / self.before.motion.speed;
        (push * self.dt + from_spin) * self.dt + sideways
    }

    /// Marks each rule that the tick breaks.
    pub fn check_tick(&self, shown: &mut EventSet) -> CheckedTick {
        let account = self.energy_account();
        let is_jump = account.surplus.abs() > account.noise + account.leeway;
        shown.insert_if(EventKind::EnergyJump, is_jump, account.surplus);

        let has_com = self.given.com || (self.given.heart && self.model.offset == 0.0);
        let sphere = self.reachable_sphere();
        let miss = sphere.signed_distance(&self.after.position);
        let sphere_miss = (self.is_one_step() && has_com).then_some(miss);
        let sphere_tolerance = self.sphere_tolerance();
        shown.insert_if(
            EventKind::OffSphere,
            sphere_miss.is_some() && miss.abs() > sphere_tolerance,
            miss,
        );

        self.check_swerve(shown);
        CheckedTick {
            account,
            is_slow: self.is_slow(),
            law_loss: self.is_one_step().then(|| -predicted_drift(self.model, self.dt)),
            sphere_miss,
            sphere_tolerance,
            half_fall_miss: ReachableSphere { fall: sphere.fall * 0.5, ..sphere }
                .signed_distance(&self.after.position),
            head_start: self.max_radius_correction(),
        }
    }

    fn check_swerve(&self, shown: &mut EventSet) {
        let [from, to] = [self.before, self.after].map(|car| car.direction);
        let angle = |a: &Vec3, b: &Vec3| libm::atan2(a.cross(b).norm(), a.dot(b));
        let turn =
            self.curve.turn_angle_between(&self.before.pose.at.place, &self.after.pose.at.place);
        let blur = if self.given.velocity {
            0.0
        } else {
            8.0 * self.noise.position / (to.norm() * self.dt)
        };
        let swerve = angle(&from, &to);
        let is_judged = self.steps <= 1.0 && !self.is_slow();
        let allowed = (SWERVE + blur).max(SWERVE_RATIO * turn);
        shown.insert_if(EventKind::Swerve, is_judged && swerve > allowed, swerve);
    }
}
