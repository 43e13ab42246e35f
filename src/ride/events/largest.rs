//! The largest of a trace's findings of one kind, which many small ones would hide.
//!
//! A solver with other settings breaks our rules a little on most ticks. Its bug is where it breaks
//! them far more than usual.

use crate::tick::{EventKind, TickTimeAndPlace};

/// A rule that is broken on more than this many ticks, and on more than this fraction of all ticks,
/// counts as widespread.
const WIDESPREAD_TICKS: u64 = 20;
const WIDESPREAD_FRACTION: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub struct LargestFinding {
    pub kind: EventKind,
    pub at: TickTimeAndPlace,
    /// The size is in the kind's own unit.
    pub size: f64,
    /// How many ticks have a finding of this kind, and the sum of the logarithms of their sizes.
    pub ticks: u64,
    log_sum: f64,
}

impl LargestFinding {
    /// The kinds whose sizes are worth comparing, most informative first.
    pub const KINDS: [EventKind; 3] =
        [EventKind::EnergyJump, EventKind::OffSphere, EventKind::OffTube];

    pub fn new(kind: EventKind) -> Self {
        Self { kind, at: TickTimeAndPlace::default(), size: 0.0, ticks: 0, log_sum: 0.0 }
    }

    pub fn record(&mut self, at: TickTimeAndPlace, size: f64) {
        if size.abs() > self.size.abs() {
            self.at = at;
            self.size = size;
        }
        self.ticks += 1;
        self.log_sum += libm::log(size.abs());
    }

    pub fn is_widespread(&self, rows: u64) -> bool {
        self.ticks > WIDESPREAD_TICKS && self.ticks as f64 > WIDESPREAD_FRACTION * rows as f64
    }

    /// The largest size over the geometric mean of all sizes, which a few outliers hardly move.
    pub fn ratio_to_geometric_mean(&self) -> f64 {
        self.size.abs() / libm::exp(self.log_sum / self.ticks as f64)
    }
}
