//! Where the energy went between two rows, by our solver's own ledger.

use super::row_pair::RowPair;
use crate::audit::tolerance::SEARCH_ENERGY_ERROR;
use crate::solver::{
    FrictionModel, Zone, ZoneKind, felt_normal_force, kinetic_energy_terms, predicted_drift,
    work_over_distance,
};

/// The load that is rebuilt from two rows may be off by this fraction of itself, or of the weight.
/// The error depends on the roll and the couplings between rows. Heartline's trains reach 1.2%.
const LOAD_ERROR: f64 = 0.02;

/// How a solver's friction and drag differ from the track's, fitted once for the whole ride. Each
/// coefficient multiplies one of [`TickEnergyAccount::resistance_terms`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ResistanceFit(pub [f64; 3]);

/// Where one tick's energy went, J/kg.
#[derive(Clone, Copy, Debug, Default)]
pub struct TickEnergyAccount {
    pub friction: f64,
    pub drag: f64,
    pub brake: f64,
    pub drive: f64,
    /// The change of energy that the method's drift law predicts.
    pub explained: f64,
    /// The energy gained beyond all that our model expects.
    pub surplus: f64,
    /// The work of the track's friction, that of its drag, and how much more friction would take if
    /// its load came from the turning of the velocity.
    pub resistance_terms: [f64; 3],
    /// How much of the surplus rounding could make, and how much the method's own error could.
    pub noise: f64,
    pub method_tolerance: f64,
}

impl TickEnergyAccount {
    pub fn is_coasting(&self) -> bool {
        self.drive == 0.0 && self.brake == 0.0
    }

    /// Attributes as much of the surplus to the forces as `method_tolerance` allows, so that
    /// another solver's friction is not counted as drift.
    pub fn absorb_surplus_into_forces(mut self) -> Self {
        let absorbed = if self.surplus.abs() <= self.noise + self.method_tolerance {
            self.surplus.clamp(-self.method_tolerance, self.method_tolerance)
        } else {
            0.0
        };
        let resistance = self.friction + self.drag;
        if self.drive != 0.0 {
            self.drive += absorbed;
        } else if self.brake != 0.0 {
            self.brake -= absorbed;
        } else if resistance > 0.0 {
            let scale = (1.0 - absorbed / resistance).max(0.0);
            self.friction *= scale;
            self.drag *= scale;
        }
        self
    }
}

impl RowPair<'_> {
    /// What our solver's forces would do between the two rows, and what is left over.
    pub fn energy_account(&self) -> TickEnergyAccount {
        let Self { model, before, after, dt, .. } = *self;
        let displacement = after.position - before.position;
        let law_drift = predicted_drift(model, dt) / self.steps.max(1.0);
        let rotational_energies = [before, after].map(|car| car.motion.rotational_energy(model));
        let free_flight_kinetic = 0.5 * before.motion.speed.powi(2)
            + model.gravity.dot(&displacement)
            - (rotational_energies[1] - rotational_energies[0]);
        let explained = if self.is_slow() { 0.0 } else { law_drift };

        let distance = self.work_distance(free_flight_kinetic + explained);
        let [friction, drag] = [before.forces.friction, before.forces.drag];
        let turn_friction_excess = self
            .friction_from_velocity_turn()
            .map_or(0.0, |turn_friction| turn_friction - friction);
        let resistance_terms = [friction, drag, turn_friction_excess].map(|force| force * distance);
        let [extra_friction, extra_drag, extra_turn_friction]: [f64; 3] =
            std::array::from_fn(|term| self.resistance.0[term] * resistance_terms[term]);
        let kinetic =
            free_flight_kinetic + explained - (extra_friction + extra_drag + extra_turn_friction);
        let translation = kinetic_energy_terms(model, &after.pose, 0.0).without_inertia();
        let work = work_over_distance(
            &self.sub_step_start(),
            &after.pose,
            &translation,
            kinetic,
            distance,
        );

        // A method may take the resistance anywhere in the step, and over the distance that the
        // speed of either end would cover.
        let resistance_work =
            (friction + drag).max(after.forces.friction + after.forces.drag) * distance;
        let resistance_change =
            (after.forces.friction - friction).abs() + (after.forces.drag - drag).abs();
        let [slower, faster] =
            [f64::min, f64::max].map(|pick| pick(before.motion.speed, after.motion.speed));
        let distance_allowance = resistance_work * (1.0 - slower / faster.max(f64::MIN_POSITIVE));
        let weight_friction =
            model.friction.value(before.pose.point.location.s_on_lap) * model.gravity.norm();
        let load_allowance = LOAD_ERROR * resistance_work.max(weight_friction * distance);
        let mut method_tolerance = load_allowance
            + resistance_change * distance
            + distance_allowance
            + extra_turn_friction.abs()
            + self.zone_energy_tolerance(distance);
        if !self.is_one_step() {
            // The rows do not show the load between them, nor how many steps drifted.
            method_tolerance += predicted_drift(model, dt).abs() + resistance_work;
        }
        if !self.provided.has_rotation() {
            // A rotation that was derived, and not printed, must not cause a finding.
            method_tolerance += rotational_energies[0] + rotational_energies[1];
        }
        let surplus = 0.5 * after.motion.speed.powi(2) - work.remaining_energy;
        TickEnergyAccount {
            friction: work.friction + extra_friction + extra_turn_friction,
            drag: work.drag + extra_drag,
            brake: work.brake,
            drive: work.drive,
            explained,
            surplus,
            resistance_terms,
            noise: self.energy_noise(),
            method_tolerance,
        }
    }

    /// The metres over which the forces work, if free flight leaves this `kinetic` energy, J/kg.
    fn work_distance(&self, kinetic: f64) -> f64 {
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
        let angular_speed =
            after.motion.angular_speed_squared().max(before.motion.angular_speed_squared()).sqrt();
        let row_noise = speed * noise.speed
            + weight * noise.position
            + model.inertia_per_kg() * angular_speed * noise.rotation;
        let clock_noise = (weight * weight * dt + before.forces.push.abs() * speed) * self.dt_noise;
        SEARCH_ENERGY_ERROR + 2.0 * row_noise + clock_noise
    }

    /// The friction of a solver that takes the load from how its velocity turned, jolts and all,
    /// m/s².
    fn friction_from_velocity_turn(&self) -> Option<f64> {
        let model = self.model;
        let speed = self.before.motion.speed;
        let [from, to] = [self.before, self.after].map(|car| car.direction.normalize());
        let curvature = (to - from) / (speed * self.dt);
        let load = felt_normal_force(&to, &curvature, speed * speed, &model.gravity).norm();
        let applies = model.friction_model == FrictionModel::Load
            && model.train.is_none()
            && self.is_one_step()
            && load.is_finite();
        applies.then(|| model.friction.value(self.before.pose.point.location.s_on_lap) * load)
    }

    /// Solvers differ in the distance over which a zone works, and in the tick on which it begins.
    fn zone_energy_tolerance(&self, distance: f64) -> f64 {
        let to = self.after.pose.point.location.s_on_lap;
        let from = to - (self.after.pose.s() - self.before.pose.s());
        let distance_variation =
            (self.model.gravity.norm() + self.before.forces.push.abs()) * self.dt * self.dt;
        let position_noise = self.noise.along_track + 2.0 * self.noise.position;
        let passed = from.min(to) - position_noise..=from.max(to) + position_noise;
        let zone_tolerance = |zone: &Zone| {
            let is_at_edge = passed.contains(&zone.from) || passed.contains(&zone.to);
            let is_whole_step = !is_at_edge && self.steps <= 1.0 && zone.onset == 0.0;
            match zone.kind {
                _ if !is_at_edge && !zone.contains(to) => 0.0,
                ZoneKind::Lift if is_whole_step => 0.0,
                ZoneKind::Lift => 0.5 * zone.speed.powi(2) + self.model.gravity.norm() * distance,
                _ => zone.accel * if is_whole_step { distance_variation } else { distance },
            }
        };
        self.model.zones.iter().map(zone_tolerance).sum()
    }
}
