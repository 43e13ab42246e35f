//! How a ride ends.

use crate::solver::Halt;
use crate::track::{Settings, Track};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    Halt(Halt),
    TimeLimit,
    Break,
    /// A trace has no more rows, short of the end of the track.
    LastRow,
}

impl End {
    pub const FINISHED: Self = Self::Halt(Halt::Finished);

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

    pub fn is_fault(self) -> bool {
        matches!(self, Self::Halt(Halt::Gap | Halt::Corner | Halt::TooTight | Halt::NoSolution))
    }

    /// Whether the user asked for it. The default time limit is only a guard.
    pub fn is_users_cut(self, track: &Track) -> bool {
        let is_chosen = track.flags.max_time.is_some()
            || track.settings.max_time != Settings::default().max_time;
        matches!(self, Self::Break | Self::LastRow) || (self == Self::TimeLimit && is_chosen)
    }
}
