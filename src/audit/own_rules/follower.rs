//! Following a trace along the tube, row by row, as if our own solver had made it.

use std::sync::Arc;

use super::account::Account;
use super::derive::{self, Given, Placed};
use super::law::Evidence;
use super::row_pair::{Noise, RowPair, check_tube};
use crate::audit::clock::Clock;
use crate::audit::rows::printed_or;
use crate::solver::{Car, Halt, MAX_TURN, Method, PhysicsStateV3};
use crate::tick::{Candidates, Column, End, EventKind, EventSet, Readout, Row};
use crate::trace::Trace;
use crate::track::{Precision, Track};

/// A trace that ends this near the end of the track (m), or within a tick of it, has finished.
const AT_THE_END: f64 = 0.01;

/// This many rows tell whether our rules hold at all.
const SCOUTED: u64 = 20_000;
/// No more rows than this are searched for evidence of the drift law.
const SEARCHED: u64 = 200_000;

#[derive(Clone, Debug)]
pub struct TubeFollower {
    pub trace: Arc<Trace>,
    pub(super) given: Given,
    /// Whether the state's method is the law that the rows follow; `None` if they cannot tell.
    pub law_holds: Option<bool>,
    /// The number type's gap between 1 and the next number.
    epsilon: f64,
    clock: Clock,
    /// Our solver, put in the present row's state.
    state: PhysicsStateV3<f64>,
    cells: Vec<f64>,
    noise: Noise,
    /// The present tick's `step_error` (m) and `force_error` (m/s²), or NaN where they are not judged.
    errors: [f64; 2],
    pub now: Readout,
    pub findings: EventSet,
    /// How far rounding could move a change in the roll rate, rad/s.
    pub roll_noise: f64,
}

impl TubeFollower {
    pub fn new(track: &Track, trace: Arc<Trace>, clock: Clock) -> Self {
        let given = Given::of(&trace);
        let is_single = trace.is_single() || track.settings.precision == Precision::Single;
        let state = track.start().with_method(Method::V3);
        let mut follower = Self {
            given,
            law_holds: None,
            epsilon: if is_single { f32::EPSILON.into() } else { f64::EPSILON },
            clock,
            cells: trace.cells(0).unwrap_or_default(),
            now: Readout::of(&state),
            state,
            noise: Noise::default(),
            errors: [f64::NAN; 2],
            findings: EventSet::default(),
            roll_noise: 0.0,
            trace,
        };
        follower.take_first_row(track);

        let mut scout = follower.clone();
        let mut evidence = Evidence::default();
        while !evidence.is_enough()
            && scout.now.index < SEARCHED
            && scout.take_row(track, Some(&mut evidence))
        {}
        let verdict = evidence.verdict();
        Arc::make_mut(&mut follower.state.model).method =
            verdict.map_or(track.settings.solver, |(method, _)| method);
        follower.law_holds = verdict.map(|(_, holds)| holds);
        follower
    }

    /// The share of the first rows that are off the tube, the sphere or the drift law, beyond the
    /// three that one bug can disturb.
    pub fn broken_share(&self, track: &Track) -> f64 {
        let mut scout = self.clone();
        let mut broken = 0.0;
        while scout.now.index < SCOUTED && scout.take_row(track, None) {
            let rules = [EventKind::OffTube, EventKind::OffSphere, EventKind::EnergyJump];
            broken += f64::from(rules.into_iter().any(|rule| scout.findings.has(rule)));
        }
        (broken - 3.0) / scout.now.index.max(1) as f64
    }

    /// The drift law that the rows follow, if either.
    pub fn law(&self) -> Option<Method> {
        (self.law_holds != Some(false)).then_some(self.state.model.method)
    }

    pub fn state(&self) -> &PhysicsStateV3<f64> {
        &self.state
    }

    fn noise(&self, row: &Row, placed: &Placed, track: &Track) -> Noise {
        let of = |columns: &[Column], size: f64| {
            self.trace.rounding(columns, row) + 8.0 * self.epsilon * size
        };
        let du = self.trace.rounding(&[Column::U], row);
        let u = row[Column::U];
        let along = |u: f64| (track.curve.position(u) - placed.pose.at.position).norm();
        let size = |columns: [Column; 3]| {
            Some(row.vector(columns).norm()).filter(|it| !it.is_nan()).unwrap_or(0.0)
        };
        Noise {
            position: of(&Column::COM, placed.com.norm() + 1.0).max(of(&Column::HEART, 0.0)),
            place: if du > 0.0 { along(u - du).max(along(u + du)) } else { of(&[Column::S], 0.0) },
            up: of(&Column::UP, 1.0),
            speed: if self.given.speed {
                of(&[Column::Speed], row[Column::Speed].abs())
            } else {
                of(&Column::VELOCITY, size(Column::VELOCITY))
            },
            rotation: of(&Column::TURN_RATES, size(Column::TURN_RATES))
                .max(of(&Column::ANGULAR_VELOCITY, size(Column::ANGULAR_VELOCITY))),
            dt: 2.0 * self.trace.rounding(&[Column::Time], row)
                + 4.0 * f64::EPSILON * self.now.t.abs(),
        }
    }

    /// How far rounding and a sound search could move what each stage comes to, in a step of `dt`.
    pub fn stage_noise(&self, dt: f64) -> [f64; 7] {
        let car = &self.state.car;
        let model = &self.state.model;
        let noise = self.noise;
        let metres = 1e-6 + 4.0 * noise.position + noise.speed * dt;
        let roll = 1e-5 + 4.0 * (noise.up + noise.position / model.offset.max(0.01));
        let spin = model.inertia * (car.motion.spin_squared().sqrt() + 1.0) * roll / dt;
        [
            metres,
            metres,
            metres,
            roll,
            1e-6 + 4.0 * noise.position / dt,
            spin,
            1e-5 + 4.0 * noise.speed,
        ]
    }

    fn take_first_row(&mut self, track: &Track) {
        let row = self.trace.row(&self.cells);
        let offset = track.settings.offset;
        let (tick, t) = self.clock.of_row(0, &row);
        let own = derive::place(&track.curve, offset, self.given, &row, None);
        let second = self.trace.cells(1).map_or(row, |cells| self.trace.row(&cells));
        let next = derive::place(&track.curve, offset, self.given, &second, Some(&own.pose.at));
        let (_, next_t) = self.clock.of_row(1, &second);
        let model = &self.state.model;
        self.state.car = derive::car(model, self.given, &row, &own, [&own, &next], next_t - t);
        self.noise = self.noise(&row, &own, track);

        check_tube(&mut self.findings, offset, self.given, &row, &self.state.car, &self.noise);
        let ledger = self.state.ledger();
        self.state.work.initial = ledger.energy();
        self.now = Readout { index: 0, tick, t, ..self.readout(track, &row) };
    }

    pub fn advance(&mut self, track: &Track) -> Result<(), End> {
        if self.take_row(track, None) {
            return Ok(());
        }
        let left = track.distance() - self.now.place.s;
        let has_finished =
            self.trace.broken.is_none() && left <= AT_THE_END.max(self.now.speed * self.now.dt);
        Err(if has_finished { End::Halt(Halt::Finished) } else { End::LastRow })
    }

    /// Moves on to the next row and judges it, and says whether there was one.
    fn take_row(&mut self, track: &Track, evidence: Option<&mut Evidence>) -> bool {
        let index = self.now.index + 1;
        let Some(cells) = self.trace.cells(index) else { return false };
        let row = self.trace.row(&cells);
        let last = self.now;
        let before = self.state.car;
        let (tick, t) = self.clock.of_row(index, &row);
        self.cells = cells;
        self.findings.clear();
        self.errors = [f64::NAN; 2];
        let model = self.state.model.clone();
        let ticks = tick.saturating_sub(last.tick).max(1) as f64;
        let own =
            derive::place(&track.curve, model.offset, self.given, &row, Some(&before.pose.at));
        let earlier = self.noise;
        self.noise = self.noise(&row, &own, track);
        let mut noise = self.noise.or_worse(earlier);
        let mut dt = t - last.t;
        // The last tick may have been shortened to land on the end.
        let is_last = index + 1 == self.trace.rows();
        if let Some(steady) = self.clock.exactly(dt, ticks).filter(|_| !is_last) {
            dt = steady;
            noise.dt = 0.0;
        }
        let from = Placed { pose: before.pose, com: before.position };
        let mut after = derive::car(&model, self.given, &row, &own, [&from, &own], dt);
        check_tube(&mut self.findings, model.offset, self.given, &row, &after, &noise);
        let is_last_sliver =
            dt == 0.0 && is_last && noise.dt > 0.0 && own.pose.s() >= track.distance() - AT_THE_END;
        self.findings.mark(EventKind::BadTime, dt <= 0.0 && !is_last_sliver, dt);

        let mut account = Account::default();
        let mut slow = false;
        let mut steps = ticks;
        self.state.last_sphere = None;
        if dt > 0.0 {
            steps = steps.max(row[Column::Substeps]).max(least_steps(track, &before, &after, dt));
            let pair = RowPair {
                model: &model,
                curve: &track.curve,
                given: self.given,
                before: &before,
                after: &after,
                dt,
                steps,
                noise,
            };
            account = pair.account();
            pair.check(&mut self.findings, &account);
            let miss = pair.off_sphere().map_or(f64::NAN, |(miss, _)| miss);
            let metres = (after.position - before.position).norm();
            self.errors = [miss, if metres > 0.0 { account.surplus / metres } else { f64::NAN }];
            if let Some(evidence) = evidence {
                evidence.see(&pair, &account);
            }
            slow = pair.is_slow();
            self.state.last_sphere = pair.is_one_step().then(|| pair.sphere());
            let jolt = (after.motion.heart_speed - before.motion.heart_speed) / dt;
            after.forces = after.forces.with_heart_accel(&model, &after.pose, jolt);
            let derived = 4.0 * (noise.up + 2.0 * noise.position / model.offset.max(0.01)) / dt;
            self.roll_noise =
                if self.given.any_rotation() { 2.0 * noise.rotation } else { derived };
        }

        self.add_work(&account.settled());

        after.time = t;
        after.steering.wanted = after.motion.roll_rate;
        self.state.car = after;
        self.state.travelled += (after.pose.s() - before.pose.s()).abs();
        let g_vert = self.readout(track, &row).g[0];
        self.state.cost += dt.max(0.0) * ((g_vert - 1.0).powi(2) + after.motion.spin_squared());
        let now = self.readout(track, &row);
        let turned = before.motion.heading != after.motion.heading;
        self.now =
            Readout { index, tick, t, dt, slow: slow || turned, substeps: steps as u32, ..now };
        true
    }

    fn add_work(&mut self, account: &Account) {
        let mass = self.state.model.mass;
        let work = &mut self.state.work;
        work.friction += mass * account.friction;
        work.drag += mass * account.drag;
        work.brake += mass * account.brake;
        work.drive += mass * account.drive;
        work.explained += mass * account.explained;
    }

    fn readout(&self, track: &Track, row: &Row) -> Readout {
        let ours = Readout::of(&self.state);
        let g = printed_or(row, Column::FORCES, ours.g);
        Readout { u: track.curve.u_of(&ours.place), g, epsilon: self.epsilon, ..ours }
    }

    /// The candidates that the trace gives, or else those of the sphere from the row before.
    pub fn candidates(&self) -> Option<Candidates> {
        let row = self.trace.row(&self.cells);
        let [first, second] = Column::CANDIDATES.map(|columns| row.vector(columns));
        match (first + second).sum().is_nan() {
            true => Candidates::of(&self.state),
            false => Some(Candidates::among([first, second], &self.state, self.now.radius)),
        }
    }

    /// Puts the residuals and the trace's own numbers in a row.
    pub fn complete(&self, row: &mut Row) {
        [row[Column::StepError], row[Column::ForceError]] = self.errors;
        for (field, cell) in self.trace.fields.iter().zip(&self.cells) {
            if let Some(column) = field.column {
                row[column] = *cell;
            }
        }
    }
}

/// Our solver splits a tick in which the track turns far. A trace may not say that it did.
fn least_steps(track: &Track, before: &Car<f64>, after: &Car<f64>, dt: f64) -> f64 {
    let turn = track.curve.turn_between(&before.pose.at.place, &after.pose.at.place);
    let is_plausible = (after.position - before.position).norm()
        < 2.0 * before.motion.speed.max(after.motion.speed) * dt;
    if is_plausible { (turn / MAX_TURN).ceil() } else { 1.0 }
}
