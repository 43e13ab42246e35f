//! Reading a ride's summary.

use std::fmt;

use super::Forces;
use crate::ride::limits::Verdict;
use crate::ride::{Event, Summary};
use crate::solver::Ledger;
use crate::tick::End;

impl Summary {
    /// How the ride ended, or `None` if it is still under way.
    pub fn end(&self) -> Option<End> {
        self.end
    }

    /// The time of the ride's last tick, s.
    pub fn duration(&self) -> f64 {
        self.last.t
    }

    /// The top speed of the centre of mass, m/s.
    pub fn top_speed(&self) -> f64 {
        self.figures.top_speed.value
    }

    /// The height of the largest drop, m.
    pub fn largest_drop(&self) -> f64 {
        self.figures.largest_drop.value
    }

    /// The seconds spent below 0 g.
    pub fn airtime(&self) -> f64 {
        self.figures.airtime
    }

    /// How many times the rider is turned upside down.
    pub fn inversions(&self) -> u32 {
        self.figures.inversions
    }

    /// The minimum force along each axis. The three may come from different ticks.
    pub fn least_forces(&self) -> Forces {
        Forces::new(self.figures.g.map(|[least, _]| least.value))
    }

    /// The maximum force along each axis. The three may come from different ticks.
    pub fn most_forces(&self) -> Forces {
        Forces::new(self.figures.g.map(|[_, most]| most.value))
    }

    /// The energies, the work and the drift at the last tick.
    pub fn ledger(&self) -> Ledger {
        self.last.ledger
    }

    /// The ride's events, in order of tick.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The ride's verdict against the acceleration limits.
    pub fn verdict(&self) -> &Verdict {
        &self.limits
    }

    /// What was assumed or left out, each as a line for people.
    pub fn notices(&self) -> impl Iterator<Item = impl fmt::Display> {
        self.notices.iter()
    }
}
