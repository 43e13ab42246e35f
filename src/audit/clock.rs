//! A trace's ticks and times, from whichever of the two it gives.

use super::rows::{PROBE_COUNT, cell_value, probe_row_indices, row_at};
use crate::text::round_to_significant;
use crate::tick::{Column, Row};
use crate::trace::Trace;

/// The clock is steady if this many of the probed rows are on time.
const MIN_ROWS_ON_TIME: u64 = PROBE_COUNT * 9 / 10;

#[derive(Clone, Copy, Debug)]
pub struct TraceClock {
    /// The seconds in a tick, if the clock keeps to that within its digits.
    pub steady_dt: Option<f64>,
    /// The seconds from one row to the next, on average.
    pub mean_interval: f64,
    /// How far rounding may have moved the time from one row to another, s.
    pub noise: f64,
}

impl TraceClock {
    /// A trace with no time of its own is given ticks of `assumed_dt` seconds.
    pub fn from_trace(trace: &Trace, assumed_dt: f64) -> Self {
        let mut clock = Self { steady_dt: Some(assumed_dt), mean_interval: assumed_dt, noise: 0.0 };
        let last = trace.row_count() - 1;
        if let Some(row) = row_at(trace, last).filter(|_| trace.has_columns(&[Column::Time])) {
            let round_off = 4.0 * f64::EPSILON * row[Column::Time].abs();
            clock.noise = 2.0 * trace.rounding_error_norm(&[Column::Time], &row) + round_off;
            clock.steady_dt = clock.find_steady_dt(trace, assumed_dt);
        }
        let seconds = |index: u64| clock.tick_and_time_at(trace, index).map_or(0.0, |(_, t)| t);
        let mean = (seconds(last) - seconds(0)) / last as f64;
        if (1e-9..1e9).contains(&mean) {
            clock.mean_interval = mean;
        }
        clock
    }

    /// The constant time step, if there is one. The last row is left out, as its tick may have been
    /// shortened to land on the track's end.
    fn find_steady_dt(&self, trace: &Trace, assumed_dt: f64) -> Option<f64> {
        let end = trace.row_count().checked_sub(2).filter(|&end| end > 0)?;
        let (first_tick, start) = self.tick_and_time_at(trace, 0)?;
        let (last_tick, finish) = self.tick_and_time_at(trace, end)?;
        let ticks = last_tick.checked_sub(first_tick).filter(|&ticks| ticks > 0)? as f64;
        let mean = (finish - start) / ticks;

        // A clock that adds up its ticks also adds up their round-off.
        let tolerance = self.noise + 1e-9 * (finish - start);
        let is_on_time = |(tick, t): &(u64, f64)| {
            (t - start - mean * (*tick as f64 - first_tick as f64)).abs() <= tolerance
        };
        let probed = probe_row_indices(end).filter_map(|index| self.tick_and_time_at(trace, index));
        let on_time = probed.filter(is_on_time).count() as u64;
        let is_steady = mean > 0.0 && on_time >= MIN_ROWS_ON_TIME;

        let matches_mean = |dt: &f64| (dt - mean).abs() <= self.noise / ticks + 1e-12 * mean;
        let round_candidates =
            [assumed_dt, round_to_significant(mean, 4), 1.0 / mean.recip().round()];
        is_steady.then(|| round_candidates.into_iter().find(matches_mean).unwrap_or(mean))
    }

    /// The tick and the time of the row at `index`.
    pub fn tick_and_time_at(&self, trace: &Trace, index: u64) -> Option<(u64, f64)> {
        Some(self.tick_and_time_of_row(index, &row_at(trace, index)?))
    }

    /// The tick and the time of a row that has already been read.
    pub fn tick_and_time_of_row(&self, index: u64, row: &Row) -> (u64, f64) {
        let tick = cell_value(row, Column::Tick).map_or(index, |tick| tick.min(1e15) as u64);
        let time_from_ticks = tick as f64 * self.steady_dt.unwrap_or(0.0);
        (tick, cell_value(row, Column::Time).unwrap_or(time_from_ticks))
    }

    /// The exact duration of `ticks` steady ticks, if the printed `seconds` agree with it.
    pub fn snap_to_steady_duration(&self, seconds: f64, ticks: f64) -> Option<f64> {
        let steady = self.steady_dt? * ticks;
        ((seconds - steady).abs() <= self.noise + 1e-9 * steady).then_some(steady)
    }
}
