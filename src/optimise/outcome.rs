//! The result of optimising a track.

use std::ops::Range;

use super::Workload;
use super::runner::Cancelled;
use crate::curve::Vec3;
use crate::files::FileError;
use crate::ride::Ride;
use crate::track::Track;

/// A track before and after, each ridden to its end with its own settings.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct OptimiseResult {
    pub before: Ride,
    pub after: Ride,
    /// How far the heartline was allowed to move, m.
    pub max_move: f64,
    /// `None` if no better track was found, so that `after` is the original.
    pub largest_move: Option<HeartlineDisplacement>,
    /// `None` if the result finishes and passes.
    pub obstacle: Option<OptimiseObstacle>,
    /// The number of rides that were simulated, both quick and full.
    pub ride_count: usize,
    pub was_cancelled: bool,
}

impl OptimiseResult {
    /// The best track that was found.
    pub fn track(&self) -> &Track {
        &self.after.cursor.track
    }

    #[cfg(feature = "cli")]
    pub fn is_changed(&self) -> bool {
        self.largest_move.is_some()
    }
}

/// The move of one place on the heartline.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct HeartlineDisplacement {
    /// Metres along the original.
    pub s: f64,
    pub vector: Vec3,
    /// The index of the nearest point, if the points moved one by one.
    pub point: Option<usize>,
}

/// What keeps a result from finishing within the limits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OptimiseObstacle {
    /// Even after the best moves, the car lacks the energy for this many metres of height.
    MissingHeight(f64),
    /// The ride ends early for another reason, which its ending gives.
    EndsEarly,
    /// The forces are over the limits in a stretch that must keep its shape.
    OverLimitsInFixedRange,
    /// The ride would pass with the `auto` bank in place of its own.
    NeedsAutoBank,
    /// The forces are over the limits, and no allowed move was found that fixes them.
    OverLimits,
    /// The ride has something that is not modelled.
    NoVerdict,
}

#[derive(Clone, Debug)]
pub enum OptimiseError {
    /// The maximum move is outside the allowed range. Both are in metres.
    MaxMoveOutOfRange {
        given: f64,
        allowed: Range<f64>,
    },
    /// A range to keep fixed starts past the track's `length`. Both are in metres.
    FixedRangeOffTrack {
        kept: Range<f64>,
        length: f64,
    },
    TooLarge(Workload),
    /// The search was cancelled before the original had been ridden.
    Cancelled,
    /// The track cannot be built from points.
    Track(FileError),
}

impl From<Cancelled> for OptimiseError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<FileError> for OptimiseError {
    fn from(error: FileError) -> Self {
        Self::Track(error)
    }
}
