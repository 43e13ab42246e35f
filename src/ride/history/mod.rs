//! A solved ride with every tick reachable, in bounded memory.
//!
//! Any tick is replayed from the checkpoint before it, so it is bit for bit what the first pass
//! saw. Charts use the minimum and maximum of each block of ticks. Checkpoints and blocks both
//! become coarser as the ride grows.
//!
//! For drawing, the history keeps `stats` that are cut into `bins`, a `track_profile`,
//! and a `force_map`.

pub mod bins;
pub mod force_map;
pub mod stats;
#[cfg(test)]
mod tests;
pub mod track_profile;

use std::sync::Arc;

use crate::ride::{ForceMap, Ride, RowStats, RunCursor, Summary};
use crate::tick::{Column, End};
use crate::track::Track;
use track_profile::TrackProfile;

const MAX_CHECKPOINTS: usize = 1 << 16;
const MAX_BLOCKS: usize = 1 << 12;

pub struct RideHistory {
    ride: Ride,
    checkpoints: Vec<RunCursor>,
    ticks_per_checkpoint: u64,
    /// The last block may be incomplete.
    pub(in crate::ride) blocks: Vec<RowStats>,
    pub(in crate::ride) ticks_per_block: u64,
    pub force_map: ForceMap,
    pub profile: TrackProfile,
    /// While a trace grows, the history as it was before its provisional ticks, whose values may
    /// change when more rows arrive.
    snapshot: Option<Box<HistorySnapshot>>,
}

/// The state needed to undo the last ticks of a [`RideHistory`].
struct HistorySnapshot {
    ride: Ride,
    checkpoint_count: usize,
    block_count: usize,
    last_block: Option<RowStats>,
    forces: ForceMap,
    profile: TrackProfile,
}

impl RideHistory {
    pub fn new(start: RunCursor) -> Self {
        let mut history = Self {
            ride: Ride::new(start),
            checkpoints: Vec::new(),
            ticks_per_checkpoint: 128,
            blocks: Vec::new(),
            ticks_per_block: 16,
            force_map: ForceMap::default(),
            profile: TrackProfile::default(),
            snapshot: None,
        };
        history.record_latest_tick();
        history
    }

    /// Solves one more tick, if there is one.
    pub fn solve_next_tick(&mut self) -> bool {
        if self.snapshot.is_none() && self.latest_cursor().is_provisional() {
            self.snapshot = Some(Box::new(HistorySnapshot {
                ride: self.ride.clone(),
                checkpoint_count: self.checkpoints.len(),
                block_count: self.blocks.len(),
                last_block: self.blocks.last().cloned(),
                forces: self.force_map.clone(),
                profile: self.profile.clone(),
            }));
        }
        let has_stepped = self.ride.step().is_ok();
        if has_stepped {
            self.record_latest_tick();
        }
        has_stepped
    }

    /// Undoes and redoes the provisional ticks after the trace has grown, so that more can follow.
    pub fn resume_grown_trace(&mut self) {
        let Some(snapshot) = self.snapshot.take() else { return };
        let last = self.last_index();
        self.ride = snapshot.ride;
        self.checkpoints.truncate(snapshot.checkpoint_count);
        self.blocks.truncate(snapshot.block_count.saturating_sub(1));
        self.blocks.extend(snapshot.last_block);
        self.force_map = snapshot.forces;
        self.profile = snapshot.profile;
        while self.last_index() < last && self.solve_next_tick() {}
    }

    fn record_latest_tick(&mut self) {
        // Thinning could not be undone, so it waits until no tick is provisional.
        let may_thin = self.snapshot.is_none();
        let cursor = &self.ride.cursor;
        let index = cursor.now.index;
        if index.is_multiple_of(self.ticks_per_checkpoint) {
            if may_thin && self.checkpoints.len() == MAX_CHECKPOINTS {
                self.ticks_per_checkpoint *= 2;
                self.checkpoints
                    .retain(|kept| kept.now.index.is_multiple_of(self.ticks_per_checkpoint));
            }
            self.checkpoints.push(cursor.clone());
        }
        if index.is_multiple_of(self.ticks_per_block) {
            if may_thin && self.blocks.len() == MAX_BLOCKS {
                self.ticks_per_block *= 2;
                for index in 0..MAX_BLOCKS / 2 {
                    let mut pair = self.blocks[2 * index].clone();
                    pair.merge(&self.blocks[2 * index + 1]);
                    self.blocks[index] = pair;
                }
                self.blocks.truncate(MAX_BLOCKS / 2);
            }
            self.blocks.push(RowStats::EMPTY);
        }
        if let Some(block) = self.blocks.last_mut() {
            block.add(&cursor.current_row());
        }
        self.force_map.record(cursor);
        self.profile.record(cursor);
    }

    pub fn track(&self) -> &Arc<Track> {
        &self.latest_cursor().track
    }

    /// The last tick solved so far.
    pub fn latest_cursor(&self) -> &RunCursor {
        &self.ride.cursor
    }

    pub fn last_index(&self) -> u64 {
        self.latest_cursor().now.index
    }

    pub fn end(&self) -> Option<End> {
        self.ride.end
    }

    /// Whether the run is a trace whose solver may yet add rows.
    pub fn is_growing(&self) -> bool {
        self.latest_cursor().trace().is_some_and(|trace| trace.is_growing())
    }

    /// Whether the last tick is known, and no other will ever follow it.
    pub fn is_complete(&self) -> bool {
        self.end().is_some() && !self.is_growing()
    }

    pub fn summary(&self) -> Summary {
        self.ride.summary()
    }

    /// The cursor at `index`, or at the last one solved.
    pub fn cursor_at(&self, index: u64) -> RunCursor {
        let index = index.min(self.last_index());
        let mut cursor = self.checkpoints[(index / self.ticks_per_checkpoint) as usize].clone();
        cursor.advance_to(index);
        cursor
    }

    /// The tick nearest a time, which may lie past the end.
    pub fn index_at_time(&self, seconds: f64) -> u64 {
        self.latest_cursor().index_at_time(seconds)
    }

    /// The first tick solved so far at which `column` is `value` or more.
    pub fn first_tick_reaching(&self, column: Column, value: f64) -> Option<u64> {
        let block = self.blocks.iter().position(|block| block[column].max >= value)?;
        let mut cursor = self.cursor_at(block as u64 * self.ticks_per_block);
        while cursor.current_row()[column] < value && cursor.advance().is_ok() {}
        Some(cursor.now.index)
    }

    /// The exact minimum, maximum and mean of the ticks from `first` to `last`, both included.
    pub fn stats_between(&self, first: u64, last: u64) -> RowStats {
        let mut stats = RowStats::EMPTY;
        let last = last.min(self.last_index());
        let whole_blocks = first.div_ceil(self.ticks_per_block)..(last + 1) / self.ticks_per_block;
        let partial_blocks = if whole_blocks.is_empty() {
            [first..last + 1, 0..0]
        } else {
            [
                first..whole_blocks.start * self.ticks_per_block,
                whole_blocks.end * self.ticks_per_block..last + 1,
            ]
        };
        whole_blocks.for_each(|block| stats.merge(&self.blocks[block as usize]));
        for ticks in partial_blocks.into_iter().filter(|ticks| !ticks.is_empty()) {
            let mut cursor = self.cursor_at(ticks.start);
            for index in ticks {
                cursor.advance_to(index);
                stats.add(&cursor.current_row());
            }
        }
        stats
    }
}
