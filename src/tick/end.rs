//! How a ride ends.

use super::Readout;
use crate::solver::Halt;
use crate::text::brief;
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

    /// What happened after `last`, the ride's last tick.
    pub fn message(self, track: &Track, last: &Readout) -> String {
        let (tick, s) = (last.tick, last.place.s);
        let along = track.units().distance(s, 1);
        let halt = match self {
            Self::FINISHED => return format!("finished {along} in {:.2} s", last.t),
            Self::Break => {
                return format!("stopped by the breakpoint at tick {tick}, {along} along");
            }
            Self::TimeLimit => {
                return format!("still going after {} s, {along} along", brief(last.t, 6));
            }
            Self::LastRow => return format!("the trace ends at tick {tick}, {along} along"),
            Self::Halt(halt) => halt,
        };
        let near = if self.is_fault() {
            // It is the front car that meets a fault.
            let front =
                track.train.as_ref().map(|train| track.curve.u_at(train.place(train.seat, s, 0)));
            format!(", near {}", track.nearest_key(front.unwrap_or(last.u)))
        } else {
            String::new()
        };
        format!("{halt} at tick {tick}, {along} along{near}")
    }
}
