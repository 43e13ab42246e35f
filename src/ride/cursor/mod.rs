//! A position in a run, which advances a tick at a time. A clone is a checkpoint.
//!
//! The cursor is the only interface to a run, so all other code treats a solved ride and a trace
//! alike.

#[cfg(feature = "cli")]
mod inspect;

use std::sync::Arc;

#[cfg(feature = "cli")]
use super::Expression;
use super::events::detect::TickEvents;
use crate::audit::{ExactChecker, TraceAnalysis, TraceReplay};
use crate::solver::{Float, PhysicsStateV3};
use crate::tick::{
    CandidatePair, Column, DerivedValues, End, EventKind, Row, SeatReadout, TickReadout,
};
use crate::trace::Trace;
use crate::track::{Precision, Track};

/// Where the ticks come from.
#[derive(Clone, Debug)]
#[allow(
    clippy::large_enum_variant,
    reason = "the largest variant is the usual one, and is stepped in place"
)]
pub(super) enum TickSource {
    Double(PhysicsStateV3<f64>),
    Single(PhysicsStateV3<f32>),
    Trace(Box<TraceReplay>),
}

#[derive(Clone, Debug)]
pub struct RunCursor {
    pub(super) source: TickSource,
    pub track: Arc<Track>,
    /// The analysis of the trace, if the ticks come from one.
    pub analysis: Option<Arc<TraceAnalysis>>,
    /// Seconds from one tick to the next; for a trace, on average.
    pub dt: f64,
    /// The car's mass, kg.
    pub mass: f64,
    /// The tick at which a solved ride reaches its time limit.
    time_limit_tick: u64,
    /// The `s` of the first tick, m.
    first_s: f64,
    /// The expressions that fill the columns [`Column::PLOTS`].
    #[cfg(feature = "cli")]
    pub plots: Arc<[Expression]>,
    /// The values at the present tick.
    pub now: TickReadout,
    /// The events detected at the present tick.
    pub events: TickEvents,
}

impl RunCursor {
    /// A cursor at the start of a ride that is solved here.
    pub fn new(track: Arc<Track>) -> Self {
        let source = match track.settings.precision {
            Precision::Single => TickSource::Single(track.initial_state()),
            Precision::Double => TickSource::Double(track.initial_state()),
        };
        Self::at_start(source, track.settings.dt, track)
    }

    /// A cursor at the first row of a trace.
    pub fn from_trace(analysis: Arc<TraceAnalysis>) -> Self {
        let source = TickSource::Trace(Box::new(TraceReplay::new(analysis.clone())));
        let mut cursor = Self::at_start(source, analysis.mean_interval(), analysis.track.clone());
        cursor.analysis = Some(analysis);
        cursor.add_audit_events();
        cursor
    }

    /// Adds what an audit finds on the present tick, and what the solver printed there, to its
    /// events.
    fn add_audit_events(&mut self) {
        if let Some(broken_rules) = self.exact_checker().map(|checker| checker.broken_rules) {
            self.events.add_findings(&broken_rules);
        }
        let has_messages = self
            .trace()
            .is_some_and(|trace| !trace.messages.messages_at_row(self.now.index).is_empty());
        self.events.detected.insert_if(EventKind::Print, has_messages, 0.0);
        for finding in
            self.analysis.iter().flat_map(|analysis| analysis.findings_at(self.now.index))
        {
            self.events.detected.insert_if(finding.fault.event_kind(), true, 0.0);
        }
    }

    fn at_start(source: TickSource, dt: f64, track: Arc<Track>) -> Self {
        let now = match &source {
            TickSource::Double(state) => TickReadout::from_state(state),
            TickSource::Single(state) => TickReadout::from_state(state),
            TickSource::Trace(replay) => *replay.current_readout(),
        };
        // A time limit that is a whole number of ticks must not gain one by round-off.
        let time_limit_tick = (track.settings.max_time / dt - 1e-6).ceil().max(1.0) as u64;
        let mass = track.settings.mass;
        let events = TickEvents::at_start(&track, &now);
        let first_s = now.location.s;
        Self {
            source,
            track,
            analysis: None,
            dt,
            mass,
            time_limit_tick,
            first_s,
            #[cfg(feature = "cli")]
            plots: Arc::default(),
            now,
            events,
        }
    }

    /// The value on the charts' distance axis once the car has `travelled` this many metres.
    pub fn chart_distance_after(&self, travelled: f64) -> f64 {
        self.first_s + travelled
    }

    pub fn trace_replay(&self) -> Option<&TraceReplay> {
        if let TickSource::Trace(replay) = &self.source { Some(replay) } else { None }
    }

    /// The checker that holds our solver in the present row's state. Only a trace that is checked
    /// against our own method has one.
    pub fn exact_checker(&self) -> Option<&ExactChecker> {
        self.trace_replay()?.exact_checker()
    }

    /// The candidates that the trace itself gives in the present row.
    fn printed_candidates(&self) -> Option<CandidatePair> {
        let trace = self.trace_with_candidates()?;
        let row = trace.to_standard_row(&trace.row_values(self.now.index)?);
        CandidatePair::from_trace_row(
            Column::CANDIDATES.map(|columns| row.vector(columns)),
            &self.now.com,
        )
    }

    pub fn trace(&self) -> Option<&Arc<Trace>> {
        self.analysis.as_ref().map(|analysis| analysis.trace())
    }

    /// Takes one tick, or stays on the last one and says how the run ended.
    pub fn advance(&mut self) -> Result<(), End> {
        let track = &self.track;
        let is_time_up = self.now.tick >= self.time_limit_tick;
        let now = match &mut self.source {
            TickSource::Double(state) => solve_tick(state, track, self.dt, is_time_up)?,
            TickSource::Single(state) => solve_tick(state, track, self.dt, is_time_up)?,
            TickSource::Trace(replay) => {
                replay.advance(track)?;
                *replay.current_readout()
            }
        };
        match &self.source {
            TickSource::Double(_) | TickSource::Single(_) => {
                self.events.update(track, &self.now, &now, 0.0);
                self.events.check_solver(track, &self.now, &now);
            }
            TickSource::Trace(replay) => {
                // Only an exact checker knows how much noise to expect in the roll rate. Without
                // one, any amount is allowed.
                let roll_noise =
                    replay.exact_checker().map_or(f64::INFINITY, |checker| checker.roll_noise);
                self.events.update(track, &self.now, &now, roll_noise);
            }
        }
        self.now = now;
        self.add_audit_events();
        Ok(())
    }

    fn trace_with_candidates(&self) -> Option<&Arc<Trace>> {
        self.trace().filter(|trace| trace.has_columns(Column::CANDIDATES.as_flattened()))
    }

    pub fn candidates(&self) -> Option<CandidatePair> {
        match &self.source {
            TickSource::Double(state) => CandidatePair::from_state(state),
            TickSource::Single(state) => CandidatePair::from_state(state),
            TickSource::Trace(replay) => replay
                .exact_checker()
                .map_or_else(|| self.printed_candidates(), ExactChecker::candidates),
        }
    }

    pub fn car_count(&self) -> usize {
        self.track.settings.cars as usize
    }

    /// The position and forces of one car's seat. `car` counts from 0 at the front.
    pub fn seat_readout(&self, car: usize) -> SeatReadout {
        // The selected seat is read from the tick, because a trace may print its own forces for it.
        let selected_seat =
            SeatReadout { s: self.now.location.s, heart: self.now.heart, g: self.now.g };
        if self.track.train.as_ref().is_none_or(|train| train.seat == car) {
            return selected_seat;
        }
        match &self.source {
            TickSource::Double(state) => state.seat_state(car).into(),
            TickSource::Single(state) => state.seat_state(car).into(),
            TickSource::Trace(replay) => replay.exact_checker().map_or(selected_seat, |checker| {
                checker.reconstructed_solver().seat_state(car).into()
            }),
        }
    }

    pub fn seat_readouts(&self) -> impl Iterator<Item = SeatReadout> {
        (0..self.car_count()).map(|car| self.seat_readout(car))
    }

    /// The present tick as a row. Values that a trace printed take precedence over derived ones.
    pub fn current_row(&self) -> Row {
        let derived = DerivedValues {
            front_and_back_g: [0, self.car_count() - 1].map(|car| self.seat_readout(car).g),
            candidates: self.candidates(),
            velocity: self.now.velocity(),
            angular_velocity: self.now.angular_velocity(),
            drift_step: self.events.drift_step,
            ground_y: self.track.ground,
            distance: self.chart_distance_after(self.now.travelled),
        };
        let mut row = Row::from_readout(&self.now, &derived);
        if let Some(replay) = self.trace_replay() {
            replay.fill_row(&mut row);
        }
        #[cfg(feature = "cli")]
        for (column, plot) in Column::PLOTS.into_iter().zip(self.plots.iter()) {
            row[column] = plot.evaluate(self, &row);
        }
        row
    }

    /// Simulates a bug: energy vanishes before the next tick, with no force to account for it.
    #[cfg(test)]
    #[cfg(feature = "cli")]
    pub fn inject_energy_leak(&mut self, joules: f64) {
        match &mut self.source {
            TickSource::Double(state) => state.reduce_energy_by(joules),
            TickSource::Single(state) => state.reduce_energy_by(Float::of(joules)),
            TickSource::Trace(_) => {}
        }
    }
}

/// Takes one tick with our own solver, in either number type.
fn solve_tick<T: Float>(
    state: &mut PhysicsStateV3<T>,
    track: &Track,
    dt: f64,
    is_time_up: bool,
) -> Result<TickReadout, End> {
    if is_time_up {
        // A ride that ends by itself on the very last tick allowed has not run out of time.
        state.plan_step(T::of(dt), &track.curve).map_err(End::Halt)?;
        return Err(End::TimeLimit);
    }
    state.step_with_observer(dt, &track.curve, |_, _| {}).map_err(End::Halt)?;
    Ok(TickReadout::from_state(state))
}
