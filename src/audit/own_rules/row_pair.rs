//! Holding one row against the row before it and the track, by our solver's own geometry.

use super::account::Account;
use super::derive::Given;
use crate::audit::fit::SPHERE_SLACK;
use crate::curve::{Curve, Vec3};
use crate::solver::{Car, Model, Sphere, Start, free_fall, is_slow};
use crate::tick::{Column, EventKind, EventSet, Row};

/// Any sound solver's searches may leave the car this far off the tube, beyond rounding, m.
const TUBE_SLACK: f64 = 1e-6;
/// A swerve turns the velocity by more than this (rad), and this many times as far as the track.
const SWERVE: f64 = 20.0_f64.to_radians();
const SWERVE_RATIO: f64 = 3.0;

/// How far rounding may have moved a row's numbers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Noise {
    /// These are the metres of the centre of mass, and of the heartline's point at the row's `u`.
    pub position: f64,
    pub place: f64,
    pub up: f64,
    /// These are in m/s, rad/s and s.
    pub speed: f64,
    pub rotation: f64,
    pub dt: f64,
}

impl Noise {
    pub fn or_worse(self, other: Self) -> Self {
        Self {
            position: self.position.max(other.position),
            place: self.place.max(other.place),
            up: self.up.max(other.up),
            speed: self.speed.max(other.speed),
            rotation: self.rotation.max(other.rotation),
            dt: self.dt.max(other.dt),
        }
    }
}

/// Two neighbouring rows.
pub struct RowPair<'a> {
    pub model: &'a Model<f64>,
    pub curve: &'a Curve,
    pub given: Given,
    pub before: &'a Car<f64>,
    pub after: &'a Car<f64>,
    pub dt: f64,
    /// The steps that the solver says it took between them.
    pub steps: f64,
    pub noise: Noise,
}

/// Marks a row that is not where the tube, and any normal or heart that it gives, put it.
pub fn check_tube(
    shown: &mut EventSet,
    offset: f64,
    given: Given,
    row: &Row,
    car: &Car<f64>,
    noise: &Noise,
) {
    let at = &car.pose.at;
    let up = if given.up { row.vector(Column::UP) } else { car.pose.up };
    let square = (at.position - car.position).dot(&at.tangent).abs();
    let com =
        if given.com { (at.position - up * offset - car.position).norm().max(square) } else { 0.0 };
    let heart = if given.heart { (at.position - row.vector(Column::HEART)).norm() } else { 0.0 };
    let stretch = 1.0 + offset * at.curvature.norm();
    let allowed = TUBE_SLACK + 2.0 * noise.position + stretch * noise.place + offset * noise.up;
    let miss = com.max(heart);
    shown.mark(EventKind::OffTube, miss > allowed, miss);
}

impl RowPair<'_> {
    pub fn start(&self) -> Start<'_, f64> {
        Start { model: self.model, curve: self.curve, car: self.before, seconds: self.dt }
    }

    /// Whether the sphere may miss the tube, so that a solver must find some other way.
    pub fn is_slow(&self) -> bool {
        let margin = 1.001 * self.dt + self.noise.dt;
        is_slow(&self.start().lasting(margin))
    }

    /// Whether it is one step on one sphere, with all that is needed to check that.
    pub fn is_one_step(&self) -> bool {
        self.given.any_speed() && self.steps <= 1.0 && !self.is_slow()
    }

    pub fn sphere(&self) -> Sphere<f64> {
        Sphere {
            from: self.before.position,
            fall: free_fall(self.model, self.dt),
            radius: self.before.motion.speed * self.dt,
        }
    }

    /// Metres outside the sphere, and how many may be put down to rounding.
    pub fn off_sphere(&self) -> Option<(f64, f64)> {
        let Noise { position, speed, dt, .. } = self.noise;
        let allowed =
            SPHERE_SLACK + 2.0 * position + speed * self.dt + self.before.motion.speed * dt;
        let is_judged = self.is_one_step()
            && (self.given.com || (self.given.heart && self.model.offset == 0.0));
        let head_start = if self.model.is_second_order() { self.head_start() } else { 0.0 };
        is_judged.then(|| (self.sphere().clearance(&self.after.position), allowed + head_start))
    }

    /// The most by which a second-order solver's head start may change the sphere's radius, m.
    pub fn head_start(&self) -> f64 {
        let sphere = self.sphere();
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

    pub fn check(&self, shown: &mut EventSet, account: &Account) {
        if let Some((miss, allowed)) = self.off_sphere() {
            shown.mark(EventKind::OffSphere, miss.abs() > allowed, miss);
        }
        let is_jump =
            self.given.any_speed() && account.surplus.abs() > account.noise + account.leeway;
        shown.mark(EventKind::EnergyJump, is_jump, account.surplus);

        let [from, to] = [self.before, self.after].map(|car| car.direction);
        let angle = |a: &Vec3, b: &Vec3| libm::atan2(a.cross(b).norm(), a.dot(b));
        let turn = self.curve.turn_between(&self.before.pose.at.place, &self.after.pose.at.place);
        let blur = if self.given.velocity {
            0.0
        } else {
            8.0 * self.noise.position / (to.norm() * self.dt)
        };
        let swerve = angle(&from, &to);
        let is_judged = self.steps <= 1.0 && !self.is_slow();
        let allowed = (SWERVE + blur).max(SWERVE_RATIO * turn);
        shown.mark(EventKind::Swerve, is_judged && swerve > allowed, swerve);
    }
}
