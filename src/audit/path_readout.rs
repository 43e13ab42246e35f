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

/// A car with no up of its own banks toward its load while that is over this many g, and
/// otherwise holds its bank.
const BANKING_LOAD: f64 = 0.5;

#[derive(Clone, Debug)]
pub struct PathReadout {
    /// The fitted gravity, or else the one that is assumed, m/s².
    gravity: f64,
    /// The nearest place on the track that the trace is drawn on.
    at: CurvePoint,
    pub now: TickReadout,
}

/// What a step did, and what the trace's own method should have done. Each pair is in that order.
#[derive(Clone, Copy, Debug)]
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
        let pulls = fit.forces.accelerations(step);
        Some(Self {
            dt: step.dt,
            distance: [step.distance, step.distance - fit.step_error(step)],
            speed_before: step.from.speed,
            speed_after: [step.to.speed, step.from.speed + pulls.total() * step.dt],
            accelerations: fit.separates_forces().then_some(pulls),
        })
    }

    /// `step_error` (m) and `force_error` (m/s²).
    pub fn residuals(&self) -> [f64; 2] {
        [self.distance[0] - self.distance[1], (self.speed_after[0] - self.speed_after[1]) / self.dt]
    }
}

impl PathReadout {
    pub fn new(study: &TraceAnalysis, first: &PathPoint) -> Self {
        let up = unit_perpendicular(&Vec3::y(), &first.tangent, 1e-6).unwrap_or_else(Vec3::x);
        let mut readout = Self {
            gravity: study.fitted_settings().gravity.map_or(study.energy.gravity, f64::abs),
            at: earliest_point_on_tube(&study.track.curve, &first.position, 0.0),
            now: TickReadout { up, tangent: first.tangent, ..TickReadout::default() },
        };
        readout.update_readout(first, None, study);
        readout.now.ledger.initial = readout.now.ledger.total_energy();
        readout
    }

    pub fn apply_step(&mut self, step: &TraceStep, study: &TraceAnalysis) {
        self.at = project_onto_curve(&study.track.curve, &step.to.position, self.at);
        self.now.dt = step.dt;
        self.now.travelled += step.distance.abs();
        if study.can_attribute_energy() && step.dt > 0.0 {
            self.add_work(step, study);
        }
        self.update_readout(&step.to, Some(step), study);
        let discomfort = (self.now.g[0] - 1.0).powi(2) + Vec3::from(self.now.w).norm_squared();
        self.now.cost += step.dt.max(0.0) * discomfort;
    }

    fn add_work(&mut self, step: &TraceStep, study: &TraceAnalysis) {
        let fit = &study.fit;
        let mass = study.track.settings.mass;
        let pulls = fit.forces.accelerations(step);
        let metres = if step.is_fast_enough { step.nominal_distance() } else { step.distance };
        let gained =
            step.to.specific_energy(self.gravity) - step.from.specific_energy(self.gravity);
        let unforced = gained - (pulls.friction + pulls.drag) * metres;
        let (of_method, of_drive) = if step.is_fast_enough && step.has_curvature() {
            (fit.method_energy_drift(step), fit.forces.force_error(step) * metres)
        } else {
            // The rules do not hold where the car may turn round. What it gains there is the
            // method's, unless that is more than a step of gravity could give it.
            let most = REVERSAL_MARGIN
                * self.gravity
                * step.dt
                * (step.mean_speed() + self.gravity * step.dt);
            let is_driven = study.force_interval_at(step.to.index).is_some();
            if unforced.abs() <= most && !is_driven { (unforced, 0.0) } else { (0.0, unforced) }
        };

        let ledger = &mut self.now.ledger;
        // Where the two cannot be told apart, their sum counts as friction.
        let drag = if study.separates_resistance { pulls.drag } else { 0.0 };
        ledger.friction -= mass * (pulls.friction + pulls.drag - drag) * metres;
        ledger.drag -= mass * drag * metres;
        ledger.explained += mass * of_method;
        let drive = study.force_interval_at(step.to.index).filter(|stretch| stretch.is_steady);
        match drive.map(|stretch| stretch.kind) {
            Some(ForceIntervalKind::Lift | ForceIntervalKind::Launch) => {
                ledger.drive += mass * of_drive
            }
            Some(ForceIntervalKind::Brake) => ledger.brake -= mass * of_drive,
            Some(ForceIntervalKind::Unsteady) | None => {}
        }
    }

    /// Updates the readout for the row `here`. `step` is the step that led to that row.
    fn update_readout(
        &mut self,
        here: &PathPoint,
        step: Option<&TraceStep>,
        study: &TraceAnalysis,
    ) {
        let track = &study.track;
        let forces = &study.fit.forces;
        let heading = if step.is_some_and(|step| step.is_backward) { -1.0 } else { 1.0 };
        // The rider faces along the track, also when rolling back.
        let is_sure = here.has_curvature && (here.tangent * heading).dot(&self.now.tangent) > -0.5;
        let tangent = if is_sure || self.now.tangent == Vec3::zeros() {
            here.tangent * heading
        } else {
            self.now.tangent
        };
        let load = PathPoint { tangent, ..*here }.normal_load(self.gravity) / ONE_G;
        let up = self.choose_up_vector(here.up, &tangent, &load);
        let left = up.cross(&tangent);
        let gain =
            step.filter(|step| step.dt > 0.0).map(|step| heading * step.speed_change() / step.dt);
        let forward = gain.map_or(0.0, |gain| (gain + self.gravity * tangent.y) / ONE_G);
        let heart_speed = heading * here.speed;

        let row = row_at(&study.path.trace, here.index).unwrap_or(Row::EMPTY);

        let has_bank = here.up != Vec3::zeros() && self.now.dt > 0.0;
        let roll = if has_bank { -(up - self.now.up).dot(&left) / self.now.dt } else { 0.0 };
        let turning =
            [roll, here.curvature.dot(&up) * heart_speed, here.curvature.dot(&left) * heart_speed];
        let mass = track.settings.mass;
        self.now = TickReadout {
            index: here.index,
            tick: here.tick,
            t: here.t,
            u: track.curve.u_at_location(&self.at.place),
            place: self.at.place,
            heart: here.position,
            com: here.position,
            up,
            tangent,
            curvature: here.curvature,
            direction: tangent * heading,
            speed: here.speed,
            heart_speed,
            g: cell_values_or(&row, Column::FORCES, [load.dot(&up), load.dot(&left), forward]),
            w: cell_values_or(&row, Column::TURN_RATES, turning),
            ledger: Ledger {
                kinetic: 0.5 * mass * here.speed.powi(2),
                potential: mass
                    * (study.energy.gravity * here.position.y - forces.lever * here.up.y),
                rotational: 0.5 * mass * forces.inertia * here.spin,
                ..self.now.ledger
            },
            substeps: here.substeps as u32,
            slow: heart_speed * self.now.heart_speed <= 0.0,
            stretch: 1.0,
            ..self.now
        };
    }

    /// The printed up, or else the one that leaves no force sideways.
    fn choose_up_vector(&self, printed: Vec3, tangent: &Vec3, load: &Vec3) -> Vec3 {
        let held = parallel_transport(&self.now.up, &self.now.tangent, tangent);
        let wanted = match printed {
            _ if printed != Vec3::zeros() => printed,
            _ if load.dot(&held) > BANKING_LOAD => *load,
            _ => held,
        };
        unit_perpendicular(&wanted, tangent, 1e-9)
            .filter(|up| up.sum().is_finite())
            .unwrap_or(self.now.up)
    }
}
