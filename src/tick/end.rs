//! How a ride ends.

use crate::solver::Halt;
use crate::track::{Settings, Track};

/// How a ride ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// The car goes no farther: it has finished, stopped, or met a fault.
    Halt(Halt),
    /// The setting `max_time` ran out.
    TimeLimit,
    /// A breakpoint fired.
    Break,
    /// A trace has no more rows, short of the end of the track.
    LastRow,
}

impl End {
    /// The car reached the end of the track, or of its last lap.
    pub const FINISHED: Self = Self::Halt(Halt::Finished);

    /// The ending's name in JSON, such as `finished` or `rolled_back`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Halt(Halt::Finished) => "finished",
            Self::Halt(Halt::Stalled) => "stalled",
            Self::Halt(Halt::RolledBack) => "rolled_back",
            Self::Halt(Halt::Gap) => "gap",
            Self::Halt(Halt::Corner) => "corner",
            Self::Halt(Halt::TooTight) => "too_tight",
            Self::Halt(Halt::NoSolution) => "no_solution",
            Self::TimeLimit => "time_limit",
            Self::Break => "break",
            Self::LastRow => "last_row",
        }
    }

    /// Whether the track or the solver failed, as opposed to a car that merely stops.
    pub fn is_fault(self) -> bool {
        matches!(self, Self::Halt(Halt::Gap | Halt::Corner | Halt::TooTight | Halt::NoSolution))
    }

    /// Whether the user asked for the ride to stop here. The default time limit is only a
    /// safeguard.
    pub(crate) fn is_requested_by_user(self, track: &Track) -> bool {
        let has_custom_time_limit = track.flags.max_time.is_some()
            || track.settings.max_time != Settings::default().max_time;
        matches!(self, Self::Break | Self::LastRow)
            || (self == Self::TimeLimit && has_custom_time_limit)
    }
}
