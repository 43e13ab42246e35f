//! Slices a signal at evenly spaced levels, and times each unbroken interval beyond one.

use std::ops::Range;

use super::envelope::MIN_JUDGED_SECONDS;
use crate::tick::TickTimeAndPlace;

/// The number of levels. A signal beyond the top level is clamped to it.
const MAX_LEVELS: u32 = 5000;
/// A signal counts as reaching a level if it is within this fraction of the spacing between levels.
/// That allows for the filter's ripple.
const LEVEL_TOLERANCE: f64 = 0.1;

/// An unbroken interval at or beyond a level.
#[derive(Clone, Copy, Debug)]
pub struct LevelInterval {
    pub level: f64,
    /// Whether `level` is the highest that is tracked, so that the signal may be far beyond it.
    pub is_highest_level: bool,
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
    rise_times: Vec<TickTimeAndPlace>,
    /// The values that would cross no level.
    current_band: Range<f64>,
}

impl LevelCrossingTracker {
    pub fn new(levels_per_unit: f64) -> Self {
        Self { levels_per_unit, rise_times: Vec::new(), current_band: 0.0..0.0 }
    }

    /// Whether the next value would cross no level, and so need not be recorded. Most cross none.
    pub fn crosses_no_level(&self, value: f64) -> bool {
        self.current_band.contains(&value)
    }

    /// Records the next value. Calls `on_interval_end` with each interval that the value ends,
    /// highest level first, if the interval is long enough to be judged.
    pub fn record_crossings(
        &mut self,
        value: f64,
        now: &TickTimeAndPlace,
        mut on_interval_end: impl FnMut(LevelInterval),
    ) {
        let level_count = ((value * self.levels_per_unit + LEVEL_TOLERANCE) as u32).min(MAX_LEVELS);
        let threshold = |level: u32| (f64::from(level) - LEVEL_TOLERANCE) / self.levels_per_unit;
        let band_start = if level_count == 0 { f64::NEG_INFINITY } else { threshold(level_count) };
        self.current_band = band_start..threshold(level_count + 1);
        let level_count = level_count as usize;
        while self.rise_times.len() > level_count {
            let level = self.rise_times.len() as f64 / self.levels_per_unit;
            let is_highest_level = self.rise_times.len() == MAX_LEVELS as usize;
            if let Some(from) =
                self.rise_times.pop().filter(|from| now.t - from.t >= MIN_JUDGED_SECONDS)
            {
                on_interval_end(LevelInterval { level, is_highest_level, from, until: *now });
            }
        }
        while self.rise_times.len() < level_count {
            self.rise_times.push(*now);
        }
    }
}
