//! Where the energy went between two rows, by our solver's own ledger.

use super::row_pair::RowPair;
use crate::solver::{FrictionModel, Zone, ZoneKind, felt_across, predicted_drift, rotation, work};

/// Any sound solver's searches may leave this much in a tick's energy, beyond rounding, J/kg.
pub const ENERGY_SLACK: f64 = 1e-8;
/// Another solver's friction and drag may differ from ours by this share of a tick's work.
pub const FRICTION_SHARE: f64 = 0.25;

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

impl RowPair<'_> {
    /// What our solver's forces would do between the two rows, and what is left over.
    pub fn account(&self) -> Account {
        let Self { model, before, after, dt, .. } = *self;
        let moved = after.position - before.position;
        let law = predicted_drift(model, dt) / self.steps.max(1.0);
        let spin = [before, after].map(|car| car.motion.rotational_energy(model));
        let unaided =
            0.5 * before.motion.speed.powi(2) + model.gravity.dot(&moved) - (spin[1] - spin[0]);
        let explained = if self.is_slow() { 0.0 } else { law };

        let distance = self.distance(unaided + explained);
        let translation = rotation(model, &after.pose, 0.0).without_inertia();
        let done = work(&self.start(), &after.pose, &translation, unaided + explained, distance);

        let own_friction =
            self.friction_by_its_own_path().map_or(done.friction, |it| it * distance);
        let rubbing = (done.friction.max(own_friction) + done.drag)
            .max((after.forces.friction + after.forces.drag) * distance);
        let mut leeway = FRICTION_SHARE * rubbing
            + (own_friction - done.friction).abs()
            + self.zone_leeway(distance);
        if model.is_second_order() {
            // A second-order solver takes the friction from between the rows.
            leeway += (after.forces.friction - before.forces.friction).abs() * distance;
        }
        if !self.is_one_step() {
            leeway += predicted_drift(model, dt).abs() + rubbing;
        }
        if !self.given.any_rotation() {
            // A rotation that was derived is not held against the solver.
            leeway += spin[0] + spin[1];
        }
        let surplus = 0.5 * after.motion.speed.powi(2) - done.remaining;
        Account {
            friction: done.friction,
            drag: done.drag,
            brake: done.brake,
            drive: done.drive,
            explained,
            surplus,
            noise: self.energy_noise(),
            leeway,
        }
    }

    /// The metres over which the forces work, if the flight leaves this `kinetic` energy, J/kg.
    fn distance(&self, kinetic: f64) -> f64 {
        let Self { before, after, dt, .. } = *self;
        let chord = (after.position - before.position).norm();
        if self.steps > 1.0 {
            chord.max(0.5 * (before.motion.speed + after.motion.speed) * dt)
        } else if self.is_slow() {
            chord.max(0.0)
        } else {
            let speed = (2.0 * kinetic).max(0.0).sqrt();
            (speed + 0.5 * before.forces.push * dt).max(0.0) * dt
        }
    }

    /// How much energy rounding could make in this tick, J/kg.
    fn energy_noise(&self) -> f64 {
        let Self { model, before, after, dt, noise, .. } = *self;
        let weight = model.gravity.norm();
        let speed = before.motion.speed.max(after.motion.speed);
        let turning = after.motion.spin_squared().max(before.motion.spin_squared()).sqrt();
        let of_one_row = speed * noise.speed
            + weight * noise.position
            + model.inertia_per_kg() * turning * noise.rotation;
        let of_clock = (weight * weight * dt + before.forces.push.abs() * speed) * noise.dt;
        ENERGY_SLACK + 2.0 * of_one_row + of_clock
    }

    /// The friction of a solver that takes the load from how its velocity turned, jolts and all, m/s².
    fn friction_by_its_own_path(&self) -> Option<f64> {
        let model = self.model;
        let speed = self.before.motion.speed;
        let [from, to] = [self.before, self.after].map(|car| car.direction.normalize());
        let curvature = (to - from) / (speed * self.dt);
        let load = felt_across(&to, &curvature, speed * speed, &model.gravity).norm();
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
