//! Keeping the ledger at a car's first stop, and where zones last acted before it.

use crate::ride::RunCursor;
use crate::ride::summary::ROLLED_BACK;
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
        Self { ledger: now.ledger, on_lap: now.place.on_lap }
    }
}

/// A tick on which the car stops, with the last ticks before it on which it was driven and braked.
#[derive(Clone, Copy, Debug)]
pub struct CarStop {
    pub now: TickReadout,
    pub driven: Option<LedgerSnapshot>,
    pub braked: Option<LedgerSnapshot>,
}

#[derive(Clone, Debug, Default)]
pub struct StopTracker {
    /// The first stop that the car has not since got past, as it may with a second run at a launch.
    pub first: Option<CarStop>,
    driven: Option<LedgerSnapshot>,
    braked: Option<LedgerSnapshot>,
}

impl StopTracker {
    pub fn record(&mut self, cursor: &RunCursor) {
        let now = &cursor.now;
        if now.ledger.drive != self.driven.map_or(0.0, |driven| driven.ledger.drive) {
            self.driven = Some(LedgerSnapshot::from_readout(now));
        }
        if now.ledger.brake != self.braked.map_or(0.0, |braked| braked.ledger.brake) {
            self.braked = Some(LedgerSnapshot::from_readout(now));
        }
        let slack = ROLLED_BACK * cursor.track.length();
        if self.first.as_ref().is_some_and(|stop| now.place.s > stop.now.place.s + slack) {
            self.first = None;
        }
        let shown = &cursor.events.shown;
        let stops = shown.contains(EventKind::Stall) || shown.contains(EventKind::Rollback);
        if stops && self.first.is_none() {
            self.first = Some(self.stop_at(now));
        }
    }

    pub fn stop_at(&self, now: &TickReadout) -> CarStop {
        CarStop { now: *now, driven: self.driven, braked: self.braked }
    }
}
