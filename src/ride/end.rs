//! How a ride ends, and what to try if it ends badly.

use super::Readout;
use crate::solver::{Halt, ONE_G};
use crate::text::brief;
use crate::track::Track;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    Halt(Halt),
    TimeLimit,
    Break,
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
        }
    }

    pub fn is_fault(self) -> bool {
        matches!(self, Self::Halt(Halt::Gap | Halt::Corner | Halt::TooTight | Halt::NoSolution))
    }

    /// What happened after `last`, the ride's last tick, and what to try.
    pub(super) fn message(self, track: &Track, last: &Readout) -> String {
        let (tick, s) = (last.tick, last.place.s);
        let halt = match self {
            Self::FINISHED => return format!("finished {s:.1} m in {:.2} s", last.t),
            Self::Break => {
                return format!("stopped by the breakpoint at tick {tick}, {s:.1} m along");
            }
            Self::TimeLimit => {
                return format!(
                    "still going after {} s, {s:.1} m along; raise --max-time to ride on",
                    brief(last.t, 6)
                );
            }
            Self::Halt(halt) => halt,
        };
        let near = if self.is_fault() {
            format!(", near {}", track.nearest_key(last.u))
        } else {
            String::new()
        };
        format!("{halt} at tick {tick}, {s:.1} m along{near}; {}", advice(halt, track, last))
    }
}

fn advice(halt: Halt, track: &Track, last: &Readout) -> String {
    match halt {
        Halt::Gap => "a `step` key jumps to another place: give it another interpolation".into(),
        Halt::Corner if track.settings.corner_radius == 0.0 && track.has_keys() => {
            "try --corner-radius 5".into()
        }
        Halt::Corner => "it doubles back too sharply to round: move or remove that point".into(),
        Halt::TooTight => advice_on_a_fold(track),
        Halt::NoSolution => "try a smaller --dt, --precision f64, or --smooth 2".into(),
        Halt::Finished | Halt::Stalled | Halt::RolledBack => {
            let rubs = last.ledger.friction > 0.0 || last.tick == 0;
            let advice =
                format!("try a higher --speed{}", if rubs { " or a lower --friction" } else { "" });
            // A metre of height is enough to decide whether a car clears a hill.
            match -last.ledger.explained / track.settings.mass {
                lost if lost > ONE_G => format!(
                    "{advice}; v3's drift took {} J/kg, which --solver verlet would keep",
                    brief(lost, 3)
                ),
                _ => advice,
            }
        }
    }
}

/// Each number leaves the tightest bend of the whole track a good margin, whatever the bank.
fn advice_on_a_fold(track: &Track) -> String {
    let settings = &track.settings;
    let curvature = track.curve.survey().map(|at| at.curvature.norm()).fold(0.0, f64::max);
    let offset = brief((0.6 / curvature * 1000.0).floor() / 1000.0, 2);
    let scale = track.flags.scale.unwrap_or(1.0);
    // Rounded corners keep their radius when the track is scaled.
    let otherwise = match track.curve.rounding().arcs {
        0 => format!(
            "--scale {} if it is not in metres",
            (2.0 * settings.offset * curvature * scale).ceil()
        ),
        _ => "a larger --corner-radius".into(),
    };
    format!(
        "its tightest radius is {} m: try --offset {offset}, or {otherwise}",
        brief(1.0 / curvature, 2)
    )
}
