//! Reading an event.

use crate::ride::Event;
use crate::tick::EventKind;

impl Event {
    /// The kind of event.
    pub fn kind(&self) -> EventKind {
        self.kind
    }

    /// Whether the event means that something is wrong. A small jump in curvature does not.
    pub fn is_alarm(&self) -> bool {
        self.kind.is_alarm() && !self.is_minor()
    }

    /// The tick at which the event begins.
    pub fn tick(&self) -> u64 {
        self.at.tick
    }

    /// The time at which the event begins, s.
    pub fn time(&self) -> f64 {
        self.at.t
    }

    /// The metres along the heartline at which the event begins.
    pub fn distance(&self) -> f64 {
        self.at.s
    }
}
