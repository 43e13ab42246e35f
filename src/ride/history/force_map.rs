//! The combinations of forces that the rider felt, on a grid of bounded size.

use std::collections::BTreeSet;

use crate::ride::RunCursor;
use crate::ride::limits::AXIS_PAIRS;

/// The resolution of the grid.
const CELLS_PER_G: f64 = 20.0;

#[derive(Default, Clone)]
pub struct ForceMap {
    /// For each pair of axes, the cells that the forces have been in.
    pairs: [BTreeSet<[i16; 2]>; 3],
    latest_cell: Option<[i16; 3]>,
    /// Whether any force was beyond [`Self::MAX_G`], and so is not among the pairs.
    pub overflowed: bool,
}

impl ForceMap {
    /// The map reaches this many g each way.
    pub const MAX_G: f64 = 12.0;

    pub(in crate::ride) fn record(&mut self, cursor: &RunCursor) {
        let g = cursor.now.g;

        let cell = g.map(|g| (g * CELLS_PER_G + 0.5_f64.copysign(g)) as i16);
        if self.latest_cell.replace(cell) != Some(cell) {
            for (visited, [a, b]) in self.pairs.iter_mut().zip(AXIS_PAIRS) {
                if g[a].abs().max(g[b].abs()) <= Self::MAX_G {
                    visited.insert([cell[a], cell[b]]);
                } else {
                    self.overflowed = true;
                }
            }
        }
    }

    /// Every combination felt on one of [`AXIS_PAIRS`], in g.
    pub fn visited_force_pairs(&self, pair: usize) -> impl Iterator<Item = [f64; 2]> + Clone {
        self.pairs[pair].iter().map(|cell| cell.map(|g| f64::from(g) / CELLS_PER_G))
    }
}
