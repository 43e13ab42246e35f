//! Slices a signal at evenly spaced levels, and times each unbroken interval beyond one.

use std::ops::Range;

use super::envelope::MIN_JUDGED_SECONDS;
use crate::tick::TickTimeAndPlace;

/// Anything beyond the top level counts as at it.
const LEVELS: u32 = 5000;
/// A signal that is short of a level by this share of one, as by the filter's ripple, is at it.
const LEVEL_TOLERANCE: f64 = 0.1;

/// An unbroken interval at or beyond a level.
#[derive(Clone, Copy, Debug)]
pub struct LevelInterval {
    pub level: f64,
    /// Whether `level` is the highest that is tracked, so that the signal may be far beyond it.
    pub is_top: bool,
    pub from: TickTimeAndPlace,
    pub until: TickTimeAndPlace,
}

impl LevelInterval {
    pub fn seconds(&self) -> f64 {
        self.until.t - self.from.t
    }
}

#[derive(Clone, Debug)]
pub struct LevelCrossingTracker {
    levels_per_unit: f64,
    /// When the signal rose through each level that it is now beyond, lowest first.
    open: Vec<TickTimeAndPlace>,
    /// The values that would cross no level.
    current_band: Range<f64>,
}

impl LevelCrossingTracker {
    pub fn new(levels_per_unit: f64) -> Self {
        Self { levels_per_unit, open: Vec::new(), current_band: 0.0..0.0 }
    }

    /// Whether the next value would cross no level, and so need not be taken. Most do not.
    pub fn crosses_no_level(&self, value: f64) -> bool {
        self.current_band.contains(&value)
    }

    /// Takes the next value, and hands over each stretch that it ends, highest first, if that is
    /// long enough to be judged.
    pub fn record_crossings(
        &mut self,
        value: f64,
        now: &TickTimeAndPlace,
        mut ended: impl FnMut(LevelInterval),
    ) {
        let reached = ((value * self.levels_per_unit + LEVEL_TOLERANCE) as u32).min(LEVELS);
        let edge = |level: u32| (f64::from(level) - LEVEL_TOLERANCE) / self.levels_per_unit;
        let lowest = if reached == 0 { f64::NEG_INFINITY } else { edge(reached) };
        self.current_band = lowest..edge(reached + 1);
        let reached = reached as usize;
        while self.open.len() > reached {
            let level = self.open.len() as f64 / self.levels_per_unit;
            let is_top = self.open.len() == LEVELS as usize;
            if let Some(from) = self.open.pop().filter(|from| now.t - from.t >= MIN_JUDGED_SECONDS)
            {
                ended(LevelInterval { level, is_top, from, until: *now });
            }
        }
        while self.open.len() < reached {
            self.open.push(*now);
        }
    }
}
