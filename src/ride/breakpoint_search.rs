//! The search for breakpoints, which can be done a tick at a time between other work.

use super::{Breakpoint, RunCursor};

/// The most hits that are kept, so that memory is bounded even if a condition fires on every other
/// tick.
const MAX_HITS: usize = 1 << 20;

/// Every tick at which a breakpoint fires.
pub struct BreakpointSearch {
    pub breakpoints: Vec<Breakpoint>,
    /// Each hit's tick index, in ascending order, with the index of the first breakpoint that fires
    /// there.
    hits: Vec<(u64, usize)>,
    /// A cursor at the next tick to test, or `None` once the search is over.
    cursor: Option<RunCursor>,
    /// For a growing trace, the state of the search at the first provisional row, which is one that
    /// may read differently once more rows arrive.
    snapshot: Option<(RunCursor, Vec<Breakpoint>)>,
}

impl BreakpointSearch {
    pub fn new(start: RunCursor, mut breakpoints: Vec<Breakpoint>) -> Self {
        breakpoints.iter_mut().for_each(Breakpoint::reset);
        let cursor = (!breakpoints.is_empty()).then_some(start);
        Self { breakpoints, hits: Vec::new(), cursor, snapshot: None }
    }

    /// Goes back to test the last ticks again, now that the trace has grown.
    pub fn resume_grown_trace(&mut self) {
        let Some((cursor, breakpoints)) = self.snapshot.take() else { return };
        self.hits.truncate(self.hits.partition_point(|hit| hit.0 < cursor.now.index));
        self.breakpoints = breakpoints;
        self.cursor = Some(cursor);
    }

    /// The index of the first untested tick. Every hit before it is known.
    pub fn next_untested_index(&self) -> u64 {
        self.cursor.as_ref().map_or(u64::MAX, |cursor| cursor.now.index)
    }

    /// Whether the search gave up before the end of the ride.
    pub fn hit_limit_reached(&self) -> bool {
        self.hits.len() == MAX_HITS
    }

    /// Tests one more tick, and says whether any are left.
    pub fn test_next_tick(&mut self) -> bool {
        let Some(cursor) = &mut self.cursor else { return false };
        if self.snapshot.is_none() && cursor.is_provisional() {
            self.snapshot = Some((cursor.clone(), self.breakpoints.clone()));
        }
        let row = cursor.current_row();
        let mut fired = None;
        for (index, breakpoint) in self.breakpoints.iter_mut().enumerate() {
            if breakpoint.check_triggered(cursor, &row) {
                fired.get_or_insert((cursor.now.index, index));
            }
        }
        self.hits.extend(fired);
        if cursor.advance().is_err() || self.hits.len() == MAX_HITS {
            self.cursor = None;
        }
        self.cursor.is_some()
    }

    /// The nearest known hit after `index` if `forward`, and otherwise before it.
    pub fn nearest_hit_from(&self, index: u64, forward: bool) -> Option<(u64, usize)> {
        if forward {
            self.hits.get(self.hits.partition_point(|hit| hit.0 <= index)).copied()
        } else {
            self.hits[..self.hits.partition_point(|hit| hit.0 < index)].last().copied()
        }
    }
}
