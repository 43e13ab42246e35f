//! A place in a run, which moves on a tick at a time. A clone is a checkpoint.
//!
//! This is the one interface to a run: all else is the same for a solved ride and for a trace.

use std::sync::Arc;

use super::Expression;
use super::events::detect::TickEvents;
use super::expression::Context;
use crate::files::FileError;
use crate::solver::{Float, Method, PhysicsStateV3};
use crate::tick::{Candidates, Column, Derived, End, EventKind, Readout, Row, SeatReadout};
use crate::trace::{Follower, Trace};
use crate::track::{Precision, Track};

/// Where the ticks come from.
#[derive(Clone, Debug)]
#[allow(
    clippy::large_enum_variant,
    reason = "the larger is the usual one, and is stepped in place"
)]
pub(super) enum Ticks {
    Double(PhysicsStateV3<f64>),
    Single(PhysicsStateV3<f32>),
    Trace(Box<Follower>),
}

/// Runs the same generic code on whichever number type the solver has, or other code on a trace.
macro_rules! with_solver {
    ($ticks:expr, $state:ident => $solved:expr, $follower:pat => $traced:expr) => {
        match $ticks {
            $crate::ride::cursor::Ticks::Double($state) => $solved,
            $crate::ride::cursor::Ticks::Single($state) => $solved,
            $crate::ride::cursor::Ticks::Trace($follower) => $traced,
        }
    };
}
pub(super) use with_solver;

#[derive(Clone, Debug)]
pub struct Cursor {
    pub(super) ticks: Ticks,
    pub track: Arc<Track>,
    /// Seconds from one tick to the next; for a trace, on average.
    pub dt: f64,
    /// kg.
    pub mass: f64,
    last_tick: u64,
    /// What fills the columns [`Column::PLOTS`].
    pub plots: Arc<[Expression]>,
    pub now: Readout,
    pub events: TickEvents,
}

impl Cursor {
    /// At the start of a ride that is solved here.
    pub fn new(track: Arc<Track>) -> Self {
        let ticks = match track.settings.precision {
            Precision::Single => Ticks::Single(track.start()),
            Precision::Double => Ticks::Double(track.start()),
        };
        Self::at_start(ticks, track.settings.dt, track)
    }

    /// At the first row of a trace.
    pub fn on_trace(track: Arc<Track>, trace: Arc<Trace>) -> Result<Self, FileError> {
        let follower = Follower::new(&track, trace)?;
        let dt = follower.mean_interval();
        let mut cursor = Self::at_start(Ticks::Trace(Box::new(follower)), dt, track);
        if let Ticks::Trace(follower) = &cursor.ticks {
            cursor.events.add(&follower.findings);
        }
        Ok(cursor)
    }

    fn at_start(ticks: Ticks, dt: f64, track: Arc<Track>) -> Self {
        let now = with_solver!(&ticks, state => Readout::of(state), follower => follower.now);
        let last_tick = (track.settings.max_time / dt - 1e-6).ceil().max(1.0) as u64;
        let (mass, events) = (track.settings.mass, TickEvents::at_start(&track, &now));
        Self { ticks, track, dt, mass, last_tick, plots: Arc::default(), now, events }
    }

    /// The index of the tick nearest a time, which may lie past the end.
    pub fn index_at_time(&self, seconds: f64) -> u64 {
        let Some(follower) = self.follower() else { return (seconds / self.dt).round() as u64 };
        let (mut early, mut late) = (0, follower.trace.rows());
        while early < late {
            let middle = early + (late - early) / 2;
            match follower.time_at(middle).is_some_and(|t| t < seconds - 0.5 * self.dt) {
                true => early = middle + 1,
                false => late = middle,
            }
        }
        early
    }

    pub fn follower(&self) -> Option<&Follower> {
        if let Ticks::Trace(follower) = &self.ticks { Some(follower) } else { None }
    }

    /// The solver's, or the one whose law a trace is nearer.
    pub fn method(&self) -> Method {
        self.follower().map_or(self.track.settings.solver, |follower| follower.state().model.method)
    }

    pub fn trace(&self) -> Option<&Arc<Trace>> {
        self.follower().map(|follower| &follower.trace)
    }

    /// Takes one tick, or stays on the last one and says how the run ended.
    pub fn advance(&mut self) -> Result<(), End> {
        let Self { track, dt, .. } = self;
        let now = with_solver!(&mut self.ticks, state => {
            if self.now.tick >= self.last_tick {
                return Err(end_at_time_limit(state, track, *dt));
            }
            state.step_watched(*dt, &track.curve, |_, _| {}).map_err(End::Halt)?;
            let now = Readout::of(state);
            self.events.update(track, &self.now, &now, 0.0);
            self.events.check_solver(track, &self.now, &now);
            now
        }, follower => {
            follower.advance(track)?;
            self.events.update(track, &self.now, &follower.now, follower.roll_noise);
            self.events.add(&follower.findings);
            follower.now
        });
        self.now = now;
        Ok(())
    }

    /// Goes on to the tick at `index`, or as far as the run does.
    pub fn advance_to(&mut self, index: u64) {
        while self.now.index < index && self.advance().is_ok() {}
    }

    pub fn candidates(&self) -> Option<Candidates> {
        with_solver!(&self.ticks, state => Candidates::of(state), follower => follower.candidates())
    }

    pub fn cars(&self) -> usize {
        self.track.settings.cars as usize
    }

    /// A car by its index from the front.
    pub fn seat(&self, car: usize) -> SeatReadout {
        // A trace may give forces of its own for the seat in view.
        if self.track.train.as_ref().is_none_or(|train| train.seat == car) {
            return SeatReadout { s: self.now.place.s, heart: self.now.heart, g: self.now.g };
        }
        with_solver!(&self.ticks, state => state.seat(car).into(), follower => follower.state().seat(car).into())
    }

    pub fn seats(&self) -> impl Iterator<Item = SeatReadout> {
        (0..self.cars()).map(|car| self.seat(car))
    }

    /// A trace's own numbers stand in place of any that could be worked out.
    pub fn row(&self) -> Row {
        let worked = Derived {
            ends: [0, self.cars() - 1].map(|car| self.seat(car).g),
            candidates: self.candidates(),
            velocity: self.now.velocity(),
            angular_velocity: self.now.angular_velocity(),
            drift_step: self.events.drift_step,
            ground: self.track.ground,
        };
        let mut row = Row::of(&self.now, &worked);
        if let Some(follower) = self.follower() {
            follower.overwrite(&mut row);
        }
        for (column, plot) in Column::PLOTS.into_iter().zip(self.plots.iter()) {
            row[column] = plot.value(self, &row);
        }
        row
    }

    /// Every state variable, by name.
    pub fn variables(&self) -> Vec<(&'static str, f64)> {
        with_solver!(&self.ticks, state => state.variables(), follower => {
            let (row, names) = (self.row(), follower.state().variables());
            names.into_iter().map(|(name, ours)| (name, Column::named(name).map_or(ours, |it| row[it]))).collect()
        })
    }

    /// The state as readable text.
    pub fn description(&self) -> String {
        with_solver!(&self.ticks, state => state.description(), follower => follower.state().description())
    }

    /// Plants a bug: energy vanishes before the next tick, with no force to account for it.
    #[cfg(test)]
    pub fn leak(&mut self, joules: f64) {
        with_solver!(&mut self.ticks, state => state.reduce_energy_by(Float::of(joules)), _ => {});
    }
}

impl Context for Cursor {
    fn mass(&self) -> f64 {
        self.mass
    }

    fn extra(&self, name: &str) -> f64 {
        self.follower().map_or(f64::NAN, |follower| follower.extra(name))
    }

    fn shows(&self, kind: EventKind) -> bool {
        self.events.shown.has(kind)
    }
}

/// A ride that ends of itself on the very last tick allowed has not run out of time.
fn end_at_time_limit<T: Float>(state: &PhysicsStateV3<T>, track: &Track, dt: f64) -> End {
    state.plan_step(T::of(dt), &track.curve).map_or_else(End::Halt, |_| End::TimeLimit)
}
