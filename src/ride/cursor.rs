//! One car riding one track, tick by tick. A clone is a checkpoint.

use std::sync::Arc;

use super::tick_events::TickEvents;
use super::{End, Row};

use super::{Candidates, Readout};
use crate::solver::{Float, PhysicsStateV3};
use crate::track::{Precision, Track};

#[derive(Clone, Debug)]
#[allow(
    clippy::large_enum_variant,
    reason = "the larger is the usual one, and is stepped in place"
)]
pub(super) enum Car {
    Double(PhysicsStateV3<f64>),
    Single(PhysicsStateV3<f32>),
}

/// Runs the same generic code on whichever number type the car has.
macro_rules! with_car {
    ($cars:expr, $car:ident => $body:expr) => {
        match $cars {
            $crate::ride::cursor::Car::Double($car) => $body,
            $crate::ride::cursor::Car::Single($car) => $body,
        }
    };
}
pub(super) use with_car;

#[derive(Clone, Debug)]
pub struct Cursor {
    pub(super) car: Car,
    pub track: Arc<Track>,
    /// Seconds per tick.
    pub dt: f64,
    /// kg.
    pub mass: f64,
    last_tick: u64,
    pub now: Readout,
    pub events: TickEvents,
}

impl Cursor {
    pub fn new(track: Arc<Track>) -> Self {
        let settings = &track.settings;
        let car = match settings.precision {
            Precision::Single => Car::Single(track.start()),
            Precision::Double => Car::Double(track.start()),
        };
        let (now, dt) = (with_car!(&car, car => Readout::of(car)), settings.dt);
        let last_tick = (settings.max_time / dt - 1e-6).ceil().max(1.0) as u64;
        let (mass, events) = (settings.mass, TickEvents::at_start(&track, &now));
        Self { car, track, dt, mass, last_tick, now, events }
    }

    /// Takes one tick, or stays on the last one and says how the ride ended.
    pub fn advance(&mut self) -> Result<(), End> {
        if self.now.tick >= self.last_tick {
            return Err(with_car!(&self.car, car => end_at_time_limit(car, &self.track, self.dt)));
        }
        let now = with_car!(&mut self.car, car => {
            car.step_watched(self.dt, &self.track.curve, |_, _| {}).map_err(End::Halt)?;
            Readout::of(car)
        });
        self.events.update(&self.track, &self.now, &now);
        self.now = now;
        Ok(())
    }

    /// Goes on to `tick`, or as far as the ride does.
    pub fn advance_to(&mut self, tick: u64) {
        while self.now.tick < tick && self.advance().is_ok() {}
    }

    pub fn candidates(&self) -> Option<Candidates> {
        with_car!(&self.car, car => Candidates::of(car))
    }

    pub fn row(&self) -> Row {
        Row::of(self)
    }

    /// Every state variable, by name.
    pub fn variables(&self) -> Vec<(&'static str, f64)> {
        with_car!(&self.car, car => car.variables())
    }

    /// The state as readable text.
    pub fn description(&self) -> String {
        with_car!(&self.car, car => car.description())
    }

    /// Plants a bug: energy vanishes before the next tick, with no force to account for it.
    #[cfg(test)]
    pub fn leak(&mut self, joules: f64) {
        with_car!(&mut self.car, car => car.reduce_energy_by(Float::of(joules)));
    }
}

/// A ride that ends of itself on the very last tick allowed has not run out of time.
fn end_at_time_limit<T: Float>(car: &PhysicsStateV3<T>, track: &Track, dt: f64) -> End {
    car.plan_step(T::of(dt), &track.curve).map_or_else(End::Halt, |_| End::TimeLimit)
}
