//! A run of ticks, taken in one tight loop.

use super::signs::Signs;
use crate::curve::{Arithmetic, Plain, put_down};
use crate::solver::{Float, Halt, PhysicsStateV3, Readout};
use crate::track::Track;

/// Something that takes note of every tick. The `u` that it is shown may be an earlier tick's.
pub trait Watcher {
    fn see(&mut self, math: impl Arithmetic, now: &Readout, signs: &Signs);
}

impl Watcher for () {
    #[inline(always)]
    fn see(&mut self, _: impl Arithmetic, _: &Readout, _: &Signs) {}
}

#[derive(Clone, Copy)]
pub struct Leg<'t> {
    pub track: &'t Track,
    /// Seconds per tick.
    pub dt: f64,
    /// kg.
    pub mass: f64,
    /// The tick to stop on.
    pub until: u64,
}

pub enum Stop {
    /// On the last tick asked for, or on one that shows signs.
    Arrived,
    Halted(Halt),
    /// This tick has numbers that are not finite.
    Astray(u64),
}

impl Leg<'_> {
    /// Takes at least one tick, unless the car halts.
    #[inline(always)]
    pub fn ride<T: Float>(
        self,
        math: impl Arithmetic,
        car: &mut PhysicsStateV3<T>,
        signs: &mut Signs,
        watcher: &mut impl Watcher,
    ) -> Stop {
        let mut cruise = car.cruise(math, &self.track.curve, self.dt);
        loop {
            if !car.step_whole(math, &mut cruise)
                && let Err(halt) = self.step_in_parts(car, signs)
            {
                return Stop::Halted(halt);
            }
            put_down(&mut *car);
            if !car.is_finite() {
                return Stop::Astray(car.tick());
            }
            // The guess is slow to come, so it is begun first, and the judging fills the wait.
            if car.tick() < self.until {
                car.guess(math, &mut cruise);
                put_down(&mut *car);
            }
            signs.update(math, self.track, self.mass, car);
            put_down((&mut *car, &mut *signs));
            watcher.see(math, &car.readout(math), signs);
            if car.tick() >= self.until || signs.any() {
                return Stop::Arrived;
            }
        }
    }

    /// Takes a tick that is not ordinary, and judges what only such a tick can show.
    #[cold]
    fn step_in_parts<T: Float>(
        self,
        car: &mut PhysicsStateV3<T>,
        signs: &mut Signs,
    ) -> Result<(), Halt> {
        let before = car.readout(Plain);
        car.step_in_parts(self.dt, &self.track.curve, &mut |_, _| {})?;
        signs.update_unusual(self.track, &before, &car.readout(Plain));
        Ok(())
    }
}
