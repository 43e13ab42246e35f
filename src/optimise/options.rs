//! What the user asks of the optimiser.

use std::ops::Range;

use super::OptimiseError;
use crate::track::Track;

/// The valid range of the maximum move, m. It must exceed round-off, and no track has room for
/// more.
const MAX_MOVE_RANGE: Range<f64> = 1e-6..1e4;

#[derive(Clone, Debug, Default)]
pub struct OptimiseOptions {
    /// How far any part of the heartline may move, m. The default suits the track's size.
    pub max_move: Option<f64>,
    /// The ranges of the original track that must not move, in metres along it.
    pub fixed_ranges: Vec<Range<f64>>,
    /// Move only as far as it takes to finish within the limits.
    pub until_pass: bool,
}

impl OptimiseOptions {
    pub(super) fn validate(&self, track: &Track) -> Result<(), OptimiseError> {
        if let Some(within) = self.max_move.filter(|within| !MAX_MOVE_RANGE.contains(within)) {
            return Err(OptimiseError::MaxMoveOutOfRange {
                given: within,
                allowed: MAX_MOVE_RANGE,
            });
        }
        let length = track.length();
        match self.fixed_ranges.iter().find(|kept| kept.start >= length) {
            Some(kept) => Err(OptimiseError::FixedRangeOffTrack { kept: kept.clone(), length }),
            None => Ok(()),
        }
    }
}
