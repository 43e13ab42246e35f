//! Holding one row against the row before it and the track, by the solver's own geometry and ledger.

use super::derive::Given;
use crate::audit::fit::SPHERE_SLACK;
use crate::curve::{Curve, Vec3};
use crate::solver::{
    Car, FrictionModel, Model, Sphere, Start, Zone, ZoneKind, felt_across, free_fall, is_slow,
    predicted_drift, rotation, work,
};
use crate::tick::{Column, EventKind, EventSet, Row};

/// What any sound solver's searches may leave, beyond rounding: off the tube (m), and in a tick's
/// energy (J/kg).
const TUBE_SLACK: f64 = 1e-6;
pub const ENERGY_SLACK: f64 = 1e-8;
/// Another solver's friction and drag may differ from ours by this share of a tick's work.
pub const FRICTION_SHARE: f64 = 0.25;
/// A swerve turns the velocity by more than this (rad), and this many times as far as the track.
const SWERVE: f64 = 20.0_f64.to_radians();
const SWERVE_RATIO: f64 = 3.0;

/// How far rounding may have moved a row's numbers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Noise {
    /// Metres: of the centre of mass, and of the heartline's point at the row's `u`.
    pub position: f64,
    pub place: f64,
    pub up: f64,
    /// m/s, rad/s and s.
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

/// Where one tick's energy went, J/kg.
#[derive(Clone, Copy, Debug, Default)]
pub struct Account {
    pub friction: f64,
    pub drag: f64,
    pub brake: f64,
    pub drive: f64,
    pub explained: f64,
    /// What appeared beyond all that our model expects.
    pub surplus: f64,
    /// How much of that rounding could make, and how much another model of the forces could.
    pub noise: f64,
    pub leeway: f64,
}

/// How far a row's position is from where the tube, and any normal or heart that it gives, put it.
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
    shown.mark(EventKind::OffTube, com.max(heart) > allowed, com.max(heart));
}

impl RowPair<'_> {
    fn start(&self) -> Start<'_, f64> {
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
        shown.mark(
            EventKind::Swerve,
            self.steps <= 1.0
                && !self.is_slow()
                && swerve > (SWERVE + blur).max(SWERVE_RATIO * turn),
            swerve,
        );
    }

    /// What our solver's forces would do between the two rows, and what is left over.
    pub fn account(&self) -> Account {
        let model = self.model;
        let before = self.before;
        let after = self.after;
        let dt = self.dt;
        let moved = after.position - before.position;
        let weight = model.gravity.norm();
        let law = predicted_drift(model, dt) / self.steps.max(1.0);
        let spin = [before, after].map(|car| car.motion.rotational_energy(model));
        let unaided =
            0.5 * before.motion.speed.powi(2) + model.gravity.dot(&moved) - (spin[1] - spin[0]);
        let explained = if self.is_slow() { 0.0 } else { law };

        let distance = if self.is_slow() || self.steps > 1.0 {
            moved.norm().max(
                0.5 * (before.motion.speed + after.motion.speed) * dt * f64::from(self.steps > 1.0),
            )
        } else {
            ((2.0 * (unaided + explained)).max(0.0).sqrt() + 0.5 * before.forces.push * dt).max(0.0)
                * dt
        };
        let translation = rotation(model, &after.pose, 0.0).without_inertia();
        let done = work(&self.start(), &after.pose, &translation, unaided + explained, distance);

        let speed = before.motion.speed.max(after.motion.speed);
        let turning = after.motion.spin_squared().max(before.motion.spin_squared()).sqrt();
        let noise = ENERGY_SLACK
            + 2.0
                * (speed * self.noise.speed
                    + weight * self.noise.position
                    + model.inertia_per_kg() * turning * self.noise.rotation)
            + (weight * weight * dt + before.forces.push.abs() * speed) * self.noise.dt;
        let own_friction =
            self.friction_by_its_own_path().map_or(done.friction, |it| it * distance);
        let rubbing = (done.friction.max(own_friction) + done.drag)
            .max((after.forces.friction + after.forces.drag) * distance);
        let leeway = FRICTION_SHARE * rubbing + (own_friction - done.friction).abs()
            + self.zone_leeway(distance)
            // A second-order solver takes the friction from between the rows.
            + if model.is_second_order() { (after.forces.friction - before.forces.friction).abs() * distance } else { 0.0 }
            + if self.is_one_step() { 0.0 } else { predicted_drift(model, dt).abs() + rubbing }
            // A rotation that was derived is not held against the solver.
            + if self.given.any_rotation() { 0.0 } else { spin[0] + spin[1] };
        let surplus = 0.5 * after.motion.speed.powi(2) - done.remaining;
        Account {
            friction: done.friction,
            drag: done.drag,
            brake: done.brake,
            drive: done.drive,
            explained,
            surplus,
            noise,
            leeway,
        }
    }

    /// A solver may take the load from how its velocity turned, jolts and all. In m/s².
    fn friction_by_its_own_path(&self) -> Option<f64> {
        let model = self.model;
        let speed = self.before.motion.speed;
        let [from, to] = [self.before, self.after].map(|car| car.direction.normalize());
        let load =
            felt_across(&to, &((to - from) / (speed * self.dt)), speed * speed, &model.gravity)
                .norm();
        let applies = model.friction_model == FrictionModel::Load
            && model.train.is_none()
            && self.is_one_step()
            && load.is_finite();
        applies.then(|| model.friction.value(self.before.pose.at.place.on_lap) * load)
    }

    /// Solvers differ in the distance over which a zone works, and in the tick on which it begins.
    fn zone_leeway(&self, distance: f64) -> f64 {
        let to = self.after.pose.at.place.on_lap;
        let from = to - (self.after.pose.s() - self.before.pose.s());
        let swing = (self.model.gravity.norm() + self.before.forces.push.abs()) * self.dt * self.dt;
        let blur = self.noise.place + 2.0 * self.noise.position;
        let passed = from.min(to) - blur..=from.max(to) + blur;
        let of_zone = |zone: &Zone| {
            let is_at_edge = passed.contains(&zone.from) || passed.contains(&zone.to);
            let is_whole_step = !is_at_edge && self.steps <= 1.0 && zone.onset == 0.0;
            match zone.kind {
                _ if !is_at_edge && !zone.contains(to) => 0.0,
                ZoneKind::Lift if is_whole_step => 0.0,
                ZoneKind::Lift => 0.5 * zone.speed.powi(2) + self.model.gravity.norm() * distance,
                _ => zone.accel * if is_whole_step { swing } else { distance },
            }
        };
        self.model.zones.iter().map(of_zone).sum()
    }
}

impl Account {
    /// Puts as much of the surplus down to the forces as their leeway allows, so that another
    /// solver's friction is not counted as drift.
    pub fn settled(mut self) -> Self {
        let share = if self.surplus.abs() <= self.noise + self.leeway {
            self.surplus.clamp(-self.leeway, self.leeway)
        } else {
            0.0
        };
        let rubbing = self.friction + self.drag;
        if self.drive != 0.0 {
            self.drive += share;
        } else if self.brake != 0.0 {
            self.brake -= share;
        } else if rubbing > 0.0 {
            let scale = (1.0 - share / rubbing).max(0.0);
            self.friction *= scale;
            self.drag *= scale;
        }
        self
    }
}
