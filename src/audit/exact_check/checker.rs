//! The exact checker, which puts our own solver in the state of each of a trace's rows in turn.

use std::sync::Arc;

use super::energy_account::{ResistanceFit, TickEnergyAccount};
use super::reconstruct::{self, ProvidedColumns, RowPlacement};
use super::row_pair::{CheckedTick, RowPair, check_row_on_tube};
use crate::audit::path::TracePath;
use crate::audit::rounding::RoundingError;
use crate::audit::rows::{cell_values_or, row_at};
use crate::audit::step::TraceStep;
use crate::audit::verdict::AuditSensitivity;
use crate::solver::{CarState, MAX_TURN_PER_SUB_STEP, Method, PhysicsStateV3};
use crate::tick::{CandidatePair, Column, EventSet, Row, TickReadout};
use crate::trace::Trace;
use crate::track::{Precision, Track};

/// A value is this many roundings of its number type from exact, after a step's arithmetic.
const ROUNDINGS_PER_STEP: f64 = 8.0;

/// Checks a trace from a solver of Heartline's own kind against the known track, row by row.
#[derive(Clone, Debug)]
pub struct ExactChecker {
    pub trace: Arc<Trace>,
    pub(super) provided: ProvidedColumns,
    /// Whether the state's method is the law that the rows follow; `None` if they do not show it.
    pub law_holds: Option<bool>,
    pub(super) resistance: ResistanceFit,
    pub sensitivity: AuditSensitivity,
    /// Whether our rules hold on nearly all of the surveyed rows.
    pub(super) rules_mostly_hold: bool,
    /// The machine epsilon of the solver's number type.
    epsilon: f64,
    pub(super) state: PhysicsStateV3<f64>,
    row: Row,
    rounding: RoundingError,
    /// The present tick's `step_error` (m) and `force_error` (m/s²), or NaN where they are not
    /// judged.
    pub residuals: [f64; 2],
    pub now: TickReadout,
    /// The rules that the present tick breaks.
    pub broken_rules: EventSet,
    /// How far rounding could move a change in the roll rate, rad/s.
    pub roll_noise: f64,
}

impl ExactChecker {
    /// A checker at the first row, with `v3`'s law and the track's own friction.
    pub(super) fn new(path: &TracePath, track: &Track) -> Self {
        let is_single_precision = track.settings.precision == Precision::Single;
        let state = track.initial_state().with_method(Method::V3);
        let mut checker = Self {
            trace: path.trace.clone(),
            provided: ProvidedColumns::from_trace(&path.trace),
            law_holds: None,
            resistance: ResistanceFit::default(),
            rules_mostly_hold: false,
            sensitivity: AuditSensitivity::default(),
            epsilon: if is_single_precision { f32::EPSILON.into() } else { path.epsilon },
            row: row_at(&path.trace, 0).unwrap_or(Row::EMPTY),
            now: TickReadout::from_state(&state),
            state,
            rounding: RoundingError::default(),
            residuals: [f64::NAN; 2],
            broken_rules: EventSet::default(),
            roll_noise: 0.0,
        };
        checker.load_first_row(path, track);
        checker
    }

    /// Whether the rows give all that the energy check needs, so that it leaves no wide margin.
    pub fn knows_rotation(&self) -> bool {
        self.provided.has_rotation() || self.state.model.inertia == 0.0
    }

    /// The drift law that the rows follow, if either.
    pub fn drift_law(&self) -> Option<Method> {
        (self.law_holds != Some(false)).then_some(self.state.model.method)
    }

    /// Our own solver, in the state that was reconstructed from the current row.
    pub fn reconstructed_solver(&self) -> &PhysicsStateV3<f64> {
        &self.state
    }

    fn row_rounding_error(&self, row: &Row, track: &Track) -> RoundingError {
        let relative = ROUNDINGS_PER_STEP * self.epsilon;
        let rounding = RoundingError::from_row(&self.trace, row, relative, Some(&track.curve));
        // The offset from the heartline is about a metre long, and has its round-off even at the
        // origin.
        RoundingError { position: rounding.position + relative, ..rounding }
    }

    /// How far rounding and a sound search could move each stage's result, in a step of `dt`. The
    /// stages are free fall, sphere, candidates, choice, velocity, rotation and energy.
    #[cfg(feature = "cli")]
    pub fn stage_noise(&self, dt: f64) -> [f64; 7] {
        let car = &self.state.car;
        let model = &self.state.model;
        let noise = self.rounding;
        let distance = 1e-6 + 4.0 * noise.position + noise.speed * dt;
        let roll = 1e-5 + 4.0 * (noise.up + noise.position / model.offset.max(0.01));
        let rotational_energy =
            model.inertia * (car.motion.angular_speed_squared().sqrt() + 1.0) * roll / dt;
        [
            distance,
            distance,
            distance,
            roll,
            1e-6 + 4.0 * noise.position / dt,
            rotational_energy,
            1e-5 + 4.0 * noise.speed,
        ]
    }

    fn load_first_row(&mut self, path: &TracePath, track: &Track) {
        let row = self.row;
        let offset = track.settings.offset;
        let (tick, t) = path.clock.tick_and_time_of_row(0, &row);
        let placement =
            reconstruct::place_row_on_track(&track.curve, offset, self.provided, &row, None);
        let second = row_at(&self.trace, 1).unwrap_or(row);
        let next = reconstruct::place_row_on_track(
            &track.curve,
            offset,
            self.provided,
            &second,
            Some(&placement.pose.point),
        );
        let (_, next_t) = path.clock.tick_and_time_of_row(1, &second);
        let model = &self.state.model;
        self.state.car = reconstruct::car_state_from_row(
            model,
            self.provided,
            &row,
            &placement,
            [&placement, &next],
            next_t - t,
        );
        self.rounding = self.row_rounding_error(&row, track);

        check_row_on_tube(
            &mut self.broken_rules,
            offset,
            self.provided,
            &row,
            &self.state.car,
            &self.rounding,
        );
        self.state.work.initial = self.state.ledger().total_energy();
        self.now = TickReadout { index: 0, tick, t, ..self.build_readout(track, &row) };
    }

    /// Moves to the row that a step ends on, and checks it. Returns `None` if the step takes no
    /// time.
    pub fn check_step(&mut self, step: &TraceStep, track: &Track) -> Option<CheckedTick> {
        let row = row_at(&self.trace, step.to.index)?;
        let dt = step.dt;
        let model = self.state.model.clone();
        let before = self.state.car;
        let placement = reconstruct::place_row_on_track(
            &track.curve,
            model.offset,
            self.provided,
            &row,
            Some(&before.pose.point),
        );
        let from = RowPlacement { pose: before.pose, com: before.position };
        let mut after = reconstruct::car_state_from_row(
            &model,
            self.provided,
            &row,
            &placement,
            [&from, &placement],
            dt,
        );

        let previous_rounding = self.rounding;
        self.rounding = self.row_rounding_error(&row, track);
        let rounding = self.rounding.max(previous_rounding);
        self.row = row;
        self.broken_rules.clear();
        self.residuals = [f64::NAN; 2];
        self.state.last_sphere = None;
        check_row_on_tube(
            &mut self.broken_rules,
            model.offset,
            self.provided,
            &row,
            &after,
            &rounding,
        );

        let mut steps = step.tick_count();
        let mut tick = None;
        if dt > 0.0 {
            steps = steps.max(min_substeps(track, &before, &after, dt));
            let pair = RowPair {
                model: &model,
                curve: &track.curve,
                provided: self.provided,
                resistance: self.resistance,
                before: &before,
                after: &after,
                dt,
                dt_noise: step.dt_noise,
                steps,
                noise: rounding,
            };
            let checked = pair.check_tick(&mut self.broken_rules);
            let distance = (after.position - before.position).norm();
            let force_error =
                if distance > 0.0 { checked.account.surplus / distance } else { f64::NAN };
            self.residuals = [checked.sphere_miss.unwrap_or(f64::NAN), force_error];
            self.state.last_sphere = pair.is_one_step().then(|| pair.reachable_sphere());
            self.add_work(&checked.account.absorb_surplus_into_forces());
            tick = Some(checked);

            let heart_acceleration = (after.motion.heart_speed - before.motion.heart_speed) / dt;
            after.forces = after.forces.with_heart_accel(&model, &after.pose, heart_acceleration);
            let derived_roll_noise =
                4.0 * (rounding.up + 2.0 * rounding.position / model.offset.max(0.01)) / dt;
            self.roll_noise = if self.provided.has_rotation() {
                2.0 * rounding.rotation
            } else {
                derived_roll_noise
            };
        }

        after.time = step.to.t;
        after.steering.desired_rate = after.motion.roll_rate;
        self.state.car = after;
        self.state.travelled += (after.pose.s() - before.pose.s()).abs();
        let readout = self.build_readout(track, &row);
        self.state.cost +=
            dt.max(0.0) * ((readout.g[0] - 1.0).powi(2) + after.motion.angular_speed_squared());
        let has_turned = before.motion.heading != after.motion.heading;
        self.now = TickReadout {
            index: step.to.index,
            tick: step.to.tick,
            t: step.to.t,
            dt,
            slow: has_turned || tick.is_some_and(|tick| tick.is_slow),
            substeps: steps as u32,
            cost: self.state.cost,
            ..readout
        };
        tick
    }

    fn add_work(&mut self, account: &TickEnergyAccount) {
        let mass = self.state.model.mass;
        let work = &mut self.state.work;
        work.friction += mass * account.friction;
        work.drag += mass * account.drag;
        work.brake += mass * account.brake;
        work.drive += mass * account.drive;
        work.explained += mass * account.explained;
    }

    fn build_readout(&self, track: &Track, row: &Row) -> TickReadout {
        let readout = TickReadout::from_state(&self.state);
        let g = cell_values_or(row, Column::FORCES, readout.g);
        TickReadout {
            u: track.curve.u_at_location(&readout.location),
            g,
            epsilon: self.epsilon,
            ..readout
        }
    }

    /// The candidates that the trace gives, or else those of the sphere from the row before.
    pub fn candidates(&self) -> Option<CandidatePair> {
        let [first, second] = Column::CANDIDATES.map(|columns| self.row.vector(columns));
        match (first + second).sum().is_nan() {
            true => CandidatePair::from_state(&self.state),
            false => Some(CandidatePair::from_positions(
                [first, second],
                &self.state,
                self.now.sphere_radius,
            )),
        }
    }
}

/// The fewest sub-steps between two rows. Our solver splits a tick in which the track turns far,
/// and a trace may not say that it did.
fn min_substeps(track: &Track, before: &CarState<f64>, after: &CarState<f64>, dt: f64) -> f64 {
    let turn =
        track.curve.turn_angle_between(&before.pose.point.location, &after.pose.point.location);
    let is_plausible = (after.position - before.position).norm()
        < 2.0 * before.motion.speed.max(after.motion.speed) * dt;
    if is_plausible { (turn / MAX_TURN_PER_SUB_STEP).ceil() } else { 1.0 }
}
