//! A trace's ticks and times, from whichever of the two it gives.

use super::Follower;
use crate::tick::{Column, Row};
use crate::trace::Trace;

impl Follower {
    /// Seconds from one row to the next, on average.
    pub fn mean_interval(&self) -> f64 {
        let last = self.trace.rows() - 1;
        let seconds = self.time_at(last).unwrap_or(0.0) - self.time_at(0).unwrap_or(0.0);
        Some(seconds / last as f64)
            .filter(|dt| (1e-9..1e9).contains(dt))
            .unwrap_or(self.steady_dt.unwrap_or(1e-3))
    }

    pub fn time_at(&self, index: u64) -> Option<f64> {
        Some(self.clock(index, &self.trace.row(&self.trace.cells(index)?)).1)
    }

    /// A row's tick and time, with the one that it lacks worked out.
    pub(super) fn clock(&self, index: u64, row: &Row) -> (u64, f64) {
        let tick =
            if row[Column::Tick].is_nan() { index } else { row[Column::Tick].min(1e15) as u64 };
        let t = if row[Column::Time].is_nan() {
            tick as f64 * self.steady_dt.unwrap_or(0.0)
        } else {
            row[Column::Time]
        };
        (tick, t)
    }
}

/// The setting's `dt`, if the trace's clock keeps to it or has none; or else its own mean tick.
pub fn steady_dt(trace: &Trace, setting: f64) -> Option<f64> {
    if !trace.gives(&[Column::Time]) {
        return Some(setting);
    }
    let end = trace.rows().checked_sub(2).filter(|&end| end > 0)?;
    let [first, last] = [trace.row(&trace.cells(0)?), trace.row(&trace.cells(end)?)];
    let ticks = Some(last[Column::Tick] - first[Column::Tick])
        .filter(|ticks| *ticks > 0.0)
        .unwrap_or(end as f64);
    let mean = (last[Column::Time] - first[Column::Time]) / ticks;
    let error = 2.0 * trace.rounding(&[Column::Time], &last) / ticks + 1e-12 * mean;
    let round = crate::text::rounded_to(mean, 4);
    [setting, round]
        .into_iter()
        .find(|dt| (dt - mean).abs() <= error)
        .or((error < 1e-7 * mean).then_some(mean))
}
