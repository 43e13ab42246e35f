//! User-facing text for why a track cannot be optimised.

use crate::optimise::{MAX_BYTES, MAX_SECONDS, OptimiseError};
use crate::text::format_compact;
use std::fmt;

impl fmt::Display for OptimiseError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::MaxMoveOutOfRange { given, allowed } => write!(
                f,
                "the track cannot be moved by {} m; give a distance from {} m to under {} m",
                format_compact(*given, 6),
                allowed.start,
                allowed.end
            ),
            Self::FixedRangeOffTrack { kept, length } => write!(
                f,
                "the stretch to keep from {} m is off the track; keep it between 0 and {length:.1} \
                 m",
                format_compact(kept.start, 6)
            ),
            Self::TooLarge(workload) => {
                let requirement = if workload.estimated_bytes() > MAX_BYTES {
                    format!(
                        "{} GB, and the limit is {}",
                        format_compact(workload.estimated_bytes() / 1e9, 2),
                        MAX_BYTES / 1e9
                    )
                } else {
                    format!(
                        "{:.0} minutes on two cores, and the limit is {}",
                        (workload.estimated_min_seconds() / 60.0).ceil(),
                        MAX_SECONDS / 60.0
                    )
                };
                let fix = match workload.variables > 0.0 {
                    true => {
                        "optimise one part at a time, with --keep FROM..TO for the rest, or ride \
                         fewer --cars or --laps, or a longer --dt"
                    }
                    false => "split it into shorter tracks, or give --scale if it is not in metres",
                };
                write!(f, "optimising this track would take at least {requirement}; {fix}")
            }
            Self::Cancelled => f.write_str("the search was stopped before its first ride ended"),
            Self::Track(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for OptimiseError {}
