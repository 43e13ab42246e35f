//! Searches through a whole ride, which can be done a tick at a time between other work.

use std::sync::Arc;

use super::{Breakpoint, Cursor};
use crate::track::Track;

/// Keeps memory bounded if a condition fires on every other tick of a long ride.
const MAX_HITS: usize = 1 << 20;
/// Two runs have parted when they are this far apart along the track (m), or in bank (rad).
pub const PARTED_DISTANCE: f64 = 0.01;
pub const PARTED_BANK: f64 = 1.0_f64.to_radians();

/// Every tick at which a breakpoint fires.
pub struct BreakSearch {
    pub breakpoints: Vec<Breakpoint>,
    /// The ticks, rising, each with the first breakpoint that fires there.
    pub hits: Vec<(u64, usize)>,
    /// At the next tick to test, while there is one.
    cursor: Option<Cursor>,
}

impl BreakSearch {
    pub fn new(track: &Arc<Track>, mut breakpoints: Vec<Breakpoint>) -> Self {
        breakpoints.iter_mut().for_each(Breakpoint::rewind);
        let cursor = (!breakpoints.is_empty()).then(|| Cursor::new(track.clone()));
        Self { breakpoints, hits: Vec::new(), cursor }
    }

    /// Every hit before this tick is known.
    pub fn searched(&self) -> u64 {
        self.cursor.as_ref().map_or(u64::MAX, |cursor| cursor.now.tick)
    }

    /// Whether the search gave up before the end of the ride.
    pub fn overflowed(&self) -> bool {
        self.hits.len() == MAX_HITS
    }

    /// Tests one more tick, and says whether any are left.
    pub fn extend(&mut self) -> bool {
        let Some(cursor) = &mut self.cursor else { return false };
        let (row, mut fired) = (cursor.row(), None);
        for (index, breakpoint) in self.breakpoints.iter_mut().enumerate() {
            if breakpoint.fires(cursor, &row) {
                fired.get_or_insert((cursor.now.tick, index));
            }
        }
        self.hits.extend(fired);
        if cursor.advance().is_err() || self.hits.len() == MAX_HITS {
            self.cursor = None;
        }
        self.cursor.is_some()
    }

    /// The nearest known hit after `tick`, or before it.
    pub fn next_from(&self, tick: u64, forward: bool) -> Option<(u64, usize)> {
        if forward {
            self.hits.get(self.hits.partition_point(|hit| hit.0 <= tick)).copied()
        } else {
            self.hits[..self.hits.partition_point(|hit| hit.0 < tick)].last().copied()
        }
    }
}

/// Where two runs first part.
pub struct PartingSearch {
    cursors: [Cursor; 2],
    /// Once it is known: the first run's tick, or `None` if they never part.
    pub found: Option<Option<u64>>,
}

impl PartingSearch {
    pub fn new(tracks: [&Arc<Track>; 2]) -> Self {
        Self { cursors: tracks.map(|track| Cursor::new(track.clone())), found: None }
    }

    /// Compares one more tick, and says whether the search goes on.
    pub fn extend(&mut self) -> bool {
        if self.found.is_some() {
            return false;
        }
        let [first, second] = &mut self.cursors;
        // The run with the finer ticks is carried to the other's time by its own speed.
        let lag = first.now.t - second.now.t;
        if lag.abs() <= 0.5 * first.dt.min(second.dt) {
            let apart = second.now.place.s + second.now.heart_speed * lag - first.now.place.s;
            if apart.abs() > PARTED_DISTANCE || (first.now.up - second.now.up).norm() > PARTED_BANK
            {
                self.found = Some(Some(first.now.tick));
                return false;
            }
        }
        let (behind, other) = if lag > 0.0 { (second, first) } else { (first, second) };
        if behind.advance().is_err() {
            let stopped_at = behind.now.place.s;
            while (other.now.place.s - stopped_at).abs() <= PARTED_DISTANCE
                && other.advance().is_ok()
            {}
            let parted = (other.now.place.s - stopped_at).abs() > PARTED_DISTANCE;
            self.found = Some(parted.then_some(self.cursors[0].now.tick));
        }
        self.found.is_none()
    }
}
