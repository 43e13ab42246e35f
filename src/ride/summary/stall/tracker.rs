//! Records the ledger at a car's first stop, and where zones last acted before it.

use crate::ride::RunCursor;
use crate::ride::summary::ROLLBACK_FRACTION;
use crate::solver::Ledger;
use crate::tick::{EventKind, TickReadout};

/// The ledger at a place, which is in metres from the start of the lap.
#[derive(Clone, Copy, Debug)]
pub struct LedgerSnapshot {
    pub ledger: Ledger,
    pub on_lap: f64,
}

impl LedgerSnapshot {
    pub fn from_readout(now: &TickReadout) -> Self {
        Self { ledger: now.ledger, on_lap: now.location.s_on_lap }
    }
}

/// A tick on which the car stops, with the last ticks before it on which it was driven and braked.
#[derive(Clone, Copy, Debug)]
pub struct CarStop {
    pub now: TickReadout,
    pub last_driven: Option<LedgerSnapshot>,
    pub last_braked: Option<LedgerSnapshot>,
}

#[derive(Clone, Debug, Default)]
pub struct StopTracker {
    /// The first stop that the car has not since got past, as it may with a second run at a launch.
    pub first_stop: Option<CarStop>,
    last_driven: Option<LedgerSnapshot>,
    last_braked: Option<LedgerSnapshot>,
}

impl StopTracker {
    pub fn record(&mut self, cursor: &RunCursor) {
        let now = &cursor.now;
        if now.ledger.drive != self.last_driven.map_or(0.0, |snapshot| snapshot.ledger.drive) {
            self.last_driven = Some(LedgerSnapshot::from_readout(now));
        }
        if now.ledger.brake != self.last_braked.map_or(0.0, |snapshot| snapshot.ledger.brake) {
            self.last_braked = Some(LedgerSnapshot::from_readout(now));
        }
        let margin = ROLLBACK_FRACTION * cursor.track.length();
        if self
            .first_stop
            .as_ref()
            .is_some_and(|stop| now.location.s > stop.now.location.s + margin)
        {
            self.first_stop = None;
        }
        let events = &cursor.events.detected;
        let stops = events.contains(EventKind::Stall) || events.contains(EventKind::Rollback);
        if stops && self.first_stop.is_none() {
            self.first_stop = Some(self.stop_at(now));
        }
    }

    pub fn stop_at(&self, now: &TickReadout) -> CarStop {
        CarStop { now: *now, last_driven: self.last_driven, last_braked: self.last_braked }
    }
}
