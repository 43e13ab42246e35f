//! Reduces part of a ride to a minimum and a maximum for each chart column, so that no spike is
//! lost.

use crate::ride::{MeasuredOverlay, RideHistory, RowStats, RunCursor};
use crate::tick::Column;

/// With at least this many blocks per bin, putting each block in one bin makes no visible error.
const BLOCKS_PER_BIN: usize = 2;
/// A window of up to this many ticks is replayed at once: about a millisecond's work.
const MAX_IMMEDIATE_REPLAY: u64 = 2048;

/// The visible range of a chart's x-axis, which is a column that never decreases, such as time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AxisWindow {
    pub axis: Column,
    pub from: f64,
    pub to: f64,
}

impl AxisWindow {
    pub fn contains(&self, value: f64) -> bool {
        (self.from..=self.to).contains(&value)
    }

    /// Which of `bins` equal parts holds `value`, clamped to the first and the last.
    pub fn bin_index(&self, value: f64, bins: usize) -> usize {
        let fraction = (value - self.from) / (self.to - self.from);
        ((fraction * bins as f64) as usize).min(bins.saturating_sub(1))
    }
}

pub struct ChartBins {
    pub window: AxisWindow,
    pub bins: Vec<RowStats>,
    /// The last tick that had been solved when the bins were made.
    last_solved_index: u64,
    /// Whether ticks solved since then could lie in the window.
    is_open_ended: bool,
    replay: Option<BinReplay>,
}

/// A replay in progress, which fills the bins with exact values.
struct BinReplay {
    bins: Vec<RowStats>,
    cursor: RunCursor,
    /// The tick at which the cursor stops.
    last_index: u64,
}

impl ChartBins {
    /// Creates bins that can be drawn at once. If the window is too narrow for whole blocks to draw
    /// it well, the bins show the blocks' ranges, which include every extreme, until
    /// [`Self::replay_next_tick`] has replayed the window.
    pub fn new(history: &RideHistory, window: AxisWindow, bins: usize) -> Self {
        let axis = window.axis;
        let blocks = &history.blocks;
        let first = blocks.partition_point(|block| block[axis].max < window.from);
        let end = blocks.partition_point(|block| block[axis].min <= window.to).max(first);
        let has_enough_blocks = end - first >= BLOCKS_PER_BIN * bins;
        let mut coarse = vec![RowStats::EMPTY; bins.max(1)];
        for block in &blocks[first..end] {
            let stats = block[axis];
            let bin = |value: f64| window.bin_index(value, bins);
            let covered = if has_enough_blocks {
                bin(stats.mean())..=bin(stats.mean())
            } else {
                bin(stats.min)..=bin(stats.max)
            };
            coarse[covered].iter_mut().for_each(|stats| stats.merge(block));
        }
        let last_solved_index = history.last_index();
        let ticks = first as u64 * history.ticks_per_block
            ..(end as u64 * history.ticks_per_block).min(last_solved_index + 1);
        let replay = (!has_enough_blocks && !ticks.is_empty()).then(|| BinReplay {
            bins: vec![RowStats::EMPTY; bins.max(1)],
            cursor: history.cursor_at(ticks.start),
            last_index: ticks.end - 1,
        });
        let mut chart_bins = Self {
            window,
            bins: coarse,
            last_solved_index,
            is_open_ended: end == blocks.len(),
            replay,
        };
        while ticks.end.saturating_sub(ticks.start) <= MAX_IMMEDIATE_REPLAY
            && chart_bins.replay_next_tick()
        {}
        chart_bins
    }

    /// Bins an overlay's samples. A recording has times but no distances, so on a distance axis
    /// only a telemetry log fills any bins.
    pub fn from_overlay(overlay: &MeasuredOverlay, window: AxisWindow, bins: usize) -> Self {
        let mut exact = vec![RowStats::EMPTY; bins.max(1)];
        let axis = window.axis;
        let from = if axis == Column::Time { window.from } else { f64::NEG_INFINITY };
        let rows = overlay.samples_from(from).map(|sample| sample.row);
        let rows = rows.take_while(|row| row[axis] <= window.to);
        for row in rows.filter(|row| row[axis] >= window.from) {
            exact[window.bin_index(row[axis], bins)].add(&row);
        }
        Self { window, bins: exact, last_solved_index: 0, is_open_ended: false, replay: None }
    }

    pub fn is_up_to_date(&self, history: &RideHistory) -> bool {
        !self.is_open_ended || self.last_solved_index == history.last_index()
    }

    pub fn is_exact(&self) -> bool {
        self.replay.is_none()
    }

    /// Replays one more tick, and says whether any are left.
    pub fn replay_next_tick(&mut self) -> bool {
        let Some(BinReplay { bins, cursor, last_index }) = &mut self.replay else { return false };
        let row = cursor.current_row();
        let axis_value = row[self.window.axis];
        let count = bins.len();
        if self.window.contains(axis_value) {
            bins[self.window.bin_index(axis_value, count)].add(&row);
        }
        if axis_value > self.window.to
            || cursor.now.index >= *last_index
            || cursor.advance().is_err()
        {
            self.bins = std::mem::take(bins);
            self.replay = None;
        }
        self.replay.is_some()
    }
}
