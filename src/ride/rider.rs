//! One car riding one track, tick by tick. A clone is a checkpoint.

use std::sync::Arc;

use super::leg::{Leg, Stop, Watcher};
use super::signs::Signs;
use super::{End, Row};
use crate::curve::{Plain, fastest};
use crate::solver::{Candidates, Float, Halt, PhysicsStateV3, Readout};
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
            $crate::ride::rider::Car::Double($car) => $body,
            $crate::ride::rider::Car::Single($car) => $body,
        }
    };
}
pub(super) use with_car;

#[derive(Clone, Debug)]
pub struct Rider {
    pub(super) car: Car,
    pub track: Arc<Track>,
    /// Seconds per tick.
    pub dt: f64,
    /// kg.
    pub mass: f64,
    last_tick: u64,
    pub now: Readout,
    pub signs: Signs,
}

impl Rider {
    pub fn new(track: Arc<Track>) -> Self {
        let settings = &track.settings;
        let car = match settings.precision {
            Precision::Single => Car::Single(track.start()),
            Precision::Double => Car::Double(track.start()),
        };
        let (now, dt) = (with_car!(&car, car => car.readout(Plain)), settings.dt);
        let last_tick = (settings.max_time / dt - 1e-6).ceil().max(1.0) as u64;
        let (mass, signs) = (settings.mass, Signs::at_start(&track, &now));
        Self { car, track, dt, mass, last_tick, now, signs }
    }

    /// Takes one tick, or stays on the last one and says how the ride ended.
    pub fn advance(&mut self) -> Result<(), End> {
        self.advance_watched(self.now.tick + 1, &mut ())
    }

    /// Goes on to `tick`, or as far as the ride does.
    pub fn advance_to(&mut self, tick: u64) {
        while self.now.tick < tick && self.advance_watched(tick, &mut ()).is_ok() {}
    }

    /// Takes at least one tick, and goes on to `tick` unless one shows signs or the ride ends.
    ///
    /// `watcher` sees every tick. Only the last is kept in full, which saves much of the cost.
    pub(super) fn advance_watched(
        &mut self,
        tick: u64,
        watcher: &mut impl Watcher,
    ) -> Result<(), End> {
        if self.now.tick >= self.last_tick {
            return Err(with_car!(&self.car, car => end_at_time_limit(car, &self.track, self.dt)));
        }
        let start = (tick > self.now.tick + 1).then(|| self.clone());
        let Self { car, track, dt, mass, last_tick, now, signs } = self;
        let leg = Leg { track, dt: *dt, mass: *mass, until: tick.min(*last_tick) };
        let shown = std::mem::take(&mut signs.shown);
        let stop = with_car!(car, car => fastest!(math => {
            let stop = leg.ride(math, car, signs, watcher);
            if car.tick() > now.tick && !matches!(stop, Stop::Astray(_)) {
                car.locate(&track.curve);
                *now = car.readout(math);
            } else {
                signs.shown = shown;
            }
            stop
        }));
        match stop {
            Stop::Arrived => Ok(()),
            Stop::Halted(halt) => Err(End::Halt(halt)),
            Stop::Astray(tick) => {
                // The last sound tick was not kept, so it is ridden to again.
                if let Some(start) = start {
                    *self = start;
                    self.advance_to(tick - 1);
                }
                Err(End::Halt(Halt::NoSolution))
            }
        }
    }

    pub fn candidates(&self) -> Option<Candidates> {
        with_car!(&self.car, car => car.candidates())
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
#[cold]
fn end_at_time_limit<T: Float>(car: &PhysicsStateV3<T>, track: &Track, dt: f64) -> End {
    car.plan_step(T::of(dt), &track.curve).map_or_else(End::Halt, |_| End::TimeLimit)
}
