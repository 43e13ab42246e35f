//! A trace's forces, rotation and energy ledger, worked out from the shape of its own path.

use super::TraceAnalysis;
use super::finding::ForceIntervalKind;
use super::fit::{SolverFit, StepAccelerations};
use super::on_track::{earliest_point_on_tube, project_onto_curve};
use super::path::PathPoint;
use super::rows::{cell_values_or, row_at};
use super::step::{REVERSAL_MARGIN, TraceStep};
use crate::curve::{CurvePoint, Vec3, parallel_transport, unit_perpendicular};
use crate::solver::{Ledger, ONE_G};
use crate::tick::{Column, Row, TickReadout};

/// A car with no printed up vector banks toward its load while that is over this many g, and
/// otherwise holds its bank.
const BANKING_LOAD: f64 = 0.5;

/// The readout of a trace that the exact check does not apply to, updated a step at a time.
#[derive(Clone, Debug)]
pub struct PathReadout {
    /// The fitted gravity, or else the one that is assumed, m/s².
    gravity: f64,
    /// The nearest place on the track that the trace is drawn on.
    track_point: CurvePoint,
    pub now: TickReadout,
}

/// What a step did, and what the trace's own method should have done. Each pair is in that order.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct StepComparison {
    pub dt: f64,
    /// The distances are in metres, and the speeds in m/s.
    pub distance: [f64; 2],
    pub speed_before: f64,
    pub speed_after: [f64; 2],
    /// The fitted accelerations, present only if the rows tell the forces apart.
    pub accelerations: Option<StepAccelerations>,
}

impl StepComparison {
    /// The comparison for a step, if the step is fast enough to be checked.
    pub fn from_step(step: &TraceStep, fit: &SolverFit) -> Option<Self> {
        if !step.is_fast_enough || fit.forces.misfit.is_infinite() {
            return None;
        }
        let accelerations = fit.forces.accelerations(step);
        Some(Self {
            dt: step.dt,
            distance: [step.distance, step.distance - fit.step_error(step)],
            speed_before: step.from.speed,
            speed_after: [step.to.speed, step.from.speed + accelerations.total() * step.dt],
            accelerations: fit.separates_forces().then_some(accelerations),
        })
    }

    /// `step_error` (m) and `force_error` (m/s²).
    pub fn residuals(&self) -> [f64; 2] {
        [self.distance[0] - self.distance[1], (self.speed_after[0] - self.speed_after[1]) / self.dt]
    }
}

impl PathReadout {
    pub fn new(analysis: &TraceAnalysis, first: &PathPoint) -> Self {
        let up = unit_perpendicular(&Vec3::y(), &first.tangent, 1e-6).unwrap_or_else(Vec3::x);
        let mut readout = Self {
            gravity: analysis.fitted_settings().gravity.map_or(analysis.energy.gravity, f64::abs),
            track_point: earliest_point_on_tube(&analysis.track.curve, &first.position, 0.0),
            now: TickReadout { up, tangent: first.tangent, ..TickReadout::default() },
        };
        readout.update_readout(first, None, analysis);
        readout.now.ledger.initial = readout.now.ledger.total_energy();
        readout
    }

    pub fn apply_step(&mut self, step: &TraceStep, analysis: &TraceAnalysis) {
        self.track_point =
            project_onto_curve(&analysis.track.curve, &step.to.position, self.track_point);
        self.now.dt = step.dt;
        self.now.travelled += step.distance.abs();
        if analysis.can_attribute_energy() && step.dt > 0.0 {
            self.add_work(step, analysis);
        }
        self.update_readout(&step.to, Some(step), analysis);
        let discomfort =
            (self.now.g[0] - 1.0).powi(2) + Vec3::from(self.now.turn_rates).norm_squared();
        self.now.cost += step.dt.max(0.0) * discomfort;
    }

    fn add_work(&mut self, step: &TraceStep, analysis: &TraceAnalysis) {
        let fit = &analysis.fit;
        let mass = analysis.track.settings.mass;
        let accelerations = fit.forces.accelerations(step);
        let distance = if step.is_fast_enough { step.nominal_distance() } else { step.distance };
        let energy_gain =
            step.to.specific_energy(self.gravity) - step.from.specific_energy(self.gravity);
        let gain_beyond_resistance =
            energy_gain - (accelerations.friction + accelerations.drag) * distance;
        let (method_drift, drive_work) = if step.is_fast_enough && step.has_curvature() {
            (fit.method_energy_drift(step), fit.forces.force_error(step) * distance)
        } else {
            // The fitted update rules do not hold where the car may turn round. The energy that it
            // gains there is attributed to the method, unless that is more than a step of gravity
            // could give it.
            let max_method_drift = REVERSAL_MARGIN
                * self.gravity
                * step.dt
                * (step.mean_speed() + self.gravity * step.dt);
            let is_driven = analysis.force_interval_at(step.to.index).is_some();
            if gain_beyond_resistance.abs() <= max_method_drift && !is_driven {
                (gain_beyond_resistance, 0.0)
            } else {
                (0.0, gain_beyond_resistance)
            }
        };

        let ledger = &mut self.now.ledger;
        // Where the two cannot be told apart, their sum counts as friction.
        let drag = if analysis.separates_resistance { accelerations.drag } else { 0.0 };
        ledger.friction -= mass * (accelerations.friction + accelerations.drag - drag) * distance;
        ledger.drag -= mass * drag * distance;
        ledger.explained += mass * method_drift;
        let drive = analysis.force_interval_at(step.to.index).filter(|interval| interval.is_steady);
        match drive.map(|interval| interval.kind) {
            Some(ForceIntervalKind::Lift | ForceIntervalKind::Launch) => {
                ledger.drive += mass * drive_work
            }
            Some(ForceIntervalKind::Brake) => ledger.brake -= mass * drive_work,
            Some(ForceIntervalKind::Unsteady) | None => {}
        }
    }

    /// Updates the readout for the row `point`. `step` is the step that led to that row.
    fn update_readout(
        &mut self,
        point: &PathPoint,
        step: Option<&TraceStep>,
        analysis: &TraceAnalysis,
    ) {
        let track = &analysis.track;
        let forces = &analysis.fit.forces;
        let heading = if step.is_some_and(|step| step.is_backward) { -1.0 } else { 1.0 };
        // The rider faces along the track, also when rolling back.
        let is_tangent_reliable =
            point.has_curvature && (point.tangent * heading).dot(&self.now.tangent) > -0.5;
        let tangent = if is_tangent_reliable || self.now.tangent == Vec3::zeros() {
            point.tangent * heading
        } else {
            self.now.tangent
        };
        let load = PathPoint { tangent, ..*point }.normal_load(self.gravity) / ONE_G;
        let up = self.choose_up_vector(point.up, &tangent, &load);
        let left = up.cross(&tangent);
        let acceleration =
            step.filter(|step| step.dt > 0.0).map(|step| heading * step.speed_change() / step.dt);
        let forward = acceleration
            .map_or(0.0, |acceleration| (acceleration + self.gravity * tangent.y) / ONE_G);
        let heart_speed = heading * point.speed;

        let row = row_at(&analysis.path.trace, point.index).unwrap_or(Row::EMPTY);

        let has_bank = point.up != Vec3::zeros() && self.now.dt > 0.0;
        let roll = if has_bank { -(up - self.now.up).dot(&left) / self.now.dt } else { 0.0 };
        let turn_rates = [
            roll,
            point.curvature.dot(&up) * heart_speed,
            point.curvature.dot(&left) * heart_speed,
        ];
        let mass = track.settings.mass;
        self.now = TickReadout {
            index: point.index,
            tick: point.tick,
            t: point.t,
            u: track.curve.u_at_location(&self.track_point.location),
            location: self.track_point.location,
            heart: point.position,
            com: point.position,
            up,
            tangent,
            curvature: point.curvature,
            direction: tangent * heading,
            speed: point.speed,
            heart_speed,
            g: cell_values_or(&row, Column::FORCES, [load.dot(&up), load.dot(&left), forward]),
            turn_rates: cell_values_or(&row, Column::TURN_RATES, turn_rates),
            ledger: Ledger {
                kinetic: 0.5 * mass * point.speed.powi(2),
                potential: mass
                    * (analysis.energy.gravity * point.position.y
                        - forces.gravity_times_offset * point.up.y),
                rotational: 0.5 * mass * forces.inertia * point.angular_speed_squared,
                ..self.now.ledger
            },
            substeps: point.substeps as u32,
            slow: heart_speed * self.now.heart_speed <= 0.0,
            stretch_factor: 1.0,
            ..self.now
        };
    }

    /// The printed up vector, or else the one that leaves no lateral force.
    fn choose_up_vector(&self, printed: Vec3, tangent: &Vec3, load: &Vec3) -> Vec3 {
        let transported_up = parallel_transport(&self.now.up, &self.now.tangent, tangent);
        let preferred_up = match printed {
            _ if printed != Vec3::zeros() => printed,
            _ if load.dot(&transported_up) > BANKING_LOAD => *load,
            _ => transported_up,
        };
        unit_perpendicular(&preferred_up, tangent, 1e-9)
            .filter(|up| up.sum().is_finite())
            .unwrap_or(self.now.up)
    }
}
