//! Events: streaks of like ticks, each with a message.

use crate::ride::{Cursor, Largest};
use crate::solver::ZoneKind;
use crate::text::{brief, length, quoted, signed};
use crate::tick::{EventKind, Moment};

/// Like ticks less than this far apart (s) are one event.
const SAME_STREAK: f64 = 0.25;
/// Keeps memory bounded on any ride, and one kind from crowding out the others.
const MAX_PER_KIND: usize = 200;

#[derive(Clone, Debug)]
pub struct Event {
    pub kind: EventKind,
    pub at: Moment,
    pub last: Moment,
    pub message: String,
}

impl Event {
    /// How the message of a peak begins if it is outside the limits, but too brief to be judged.
    pub const NOT_JUDGED: &str = "not judged";

    pub fn holds(&self, index: u64) -> bool {
        (self.at.index..=self.last.index).contains(&index)
    }

    pub fn is_unjudged_peak(&self) -> bool {
        self.message.starts_with(Self::NOT_JUDGED)
    }

    pub fn instant(kind: EventKind, at: Moment, message: String) -> Self {
        Self { kind, at, last: at, message }
    }
}

#[derive(Clone, Copy, Debug)]
struct Streak {
    first: Moment,
    last: Moment,
    ticks: u64,
    /// The largest size, in the kind's own unit.
    worst: f64,
    zone: usize,
    /// At its worst.
    is_inverted: bool,
}

#[derive(Clone, Debug, Default)]
pub struct EventLog {
    streaks: [Vec<Streak>; EventKind::LIVE.len()],
    /// Ticks of each kind that there was no room for.
    dropped: [u64; EventKind::LIVE.len()],
    /// By [`Largest::KINDS`], in a trace.
    largest: [Option<Largest>; 3],
}

impl EventLog {
    pub fn record(&mut self, cursor: &Cursor) {
        let (now, is_trace) = (&cursor.now, cursor.trace().is_some());
        for (kind, size) in cursor.events.shown.iter() {
            let (at, streaks) = (Moment::from(now), &mut self.streaks[kind as usize]);
            if let Some(index) = Largest::KINDS.iter().position(|it| is_trace && *it == kind) {
                self.largest[index].get_or_insert(Largest::new(kind)).record(at, size);
            }
            let continues = |streak: &&mut Streak| {
                match kind {
                    EventKind::Section | EventKind::Zone => false,
                    _ if at.index == streak.last.index + 1 => true,
                    // Each place where a trace breaks a rule may be another bug.
                    _ if is_trace
                        && kind.is_finding()
                        && !matches!(kind, EventKind::Jitter | EventKind::BranchFlip) =>
                    {
                        false
                    }
                    _ => at.t - streak.last.t <= SAME_STREAK,
                }
            };
            if let Some(streak) = streaks.last_mut().filter(continues) {
                let (worst, is_inverted) = if size.abs() > streak.worst.abs() {
                    (size, now.up.y < 0.0)
                } else {
                    (streak.worst, streak.is_inverted)
                };
                *streak =
                    Streak { last: at, ticks: streak.ticks + 1, worst, is_inverted, ..*streak };
            } else if streaks.len() < MAX_PER_KIND {
                streaks.push(Streak {
                    first: at,
                    last: at,
                    ticks: 1,
                    worst: size,
                    zone: cursor.events.entered,
                    is_inverted: now.up.y < 0.0,
                });
            } else {
                self.dropped[kind as usize] += 1;
            }
        }
    }

    pub fn events(&self, cursor: &Cursor) -> Vec<Event> {
        let of_kind = |kind: EventKind| {
            self.streaks[kind as usize].iter().map(move |streak| {
                let spread = match streak.ticks {
                    1 => String::new(),
                    _ if kind.is_highlight() => String::new(),
                    ticks => {
                        format!(
                            " ({ticks} ticks over {} s)",
                            brief(streak.last.t - streak.first.t, 3)
                        )
                    }
                };
                Event {
                    kind,
                    at: streak.first,
                    last: streak.last,
                    message: describe(kind, streak, cursor) + &spread,
                }
            })
        };
        EventKind::LIVE.into_iter().flat_map(of_kind).collect()
    }

    /// Of each kind that more than one tick shows.
    pub fn largest(&self) -> Vec<Largest> {
        self.largest.into_iter().flatten().filter(|it| it.ticks > 1).collect()
    }

    /// What was left off the list.
    pub fn notices(&self) -> impl Iterator<Item = String> {
        let full =
            EventKind::LIVE.into_iter().zip(self.dropped).filter(|(_, dropped)| *dropped > 0);
        full.map(|(kind, dropped)| {
            format!("only the first {MAX_PER_KIND} {} events are listed; {dropped} later ticks show it too", kind.name())
        })
    }
}

fn describe(kind: EventKind, streak: &Streak, cursor: &Cursor) -> String {
    let (size, degrees) = (streak.worst, brief(streak.worst.to_degrees(), 3));
    let units = cursor.track.units();
    let lasting = || {
        format!(
            "for {:.2} s, {}",
            streak.last.t - streak.first.t + cursor.dt,
            units.distance(streak.last.travelled - streak.first.travelled, 1)
        )
    };
    match kind {
        EventKind::Jitter => {
            format!("the roll rate swings to and fro by up to {degrees}°/s a tick")
        }
        EventKind::BranchFlip => {
            "the choice jumps to the other candidate, which is far from the first".into()
        }
        EventKind::Substep => {
            format!("dt is too long here, and a tick is split into up to {size} steps")
        }
        EventKind::UnreachableNormal => {
            format!("the target normal is out of reach, by up to {degrees}°")
        }
        EventKind::CurvatureJump => {
            format!("the felt force jumps by {size:.2} g")
        }
        EventKind::EnergyJump => {
            format!("{} J/kg in one tick that no force or method explains", brief(size, 3))
        }
        EventKind::OffTube => {
            format!("the centre of mass is {} from where the offset puts it", length(size))
        }
        EventKind::OffSphere => format!(
            "the car moved {} {} than its speed allows, so it is on neither candidate",
            length(size.abs()),
            if size > 0.0 { "farther" } else { "less far" }
        ),
        EventKind::Swerve => {
            format!("the velocity turns by {degrees}° in one tick, far more than the track does")
        }
        EventKind::BadTime => format!("time does not advance: it changes by {} s", brief(size, 3)),
        EventKind::Stall => format!("the car stops, at a height of {}", units.distance(size, 1)),
        EventKind::Section => {
            format!("enters {}", quoted(&cursor.track.sections()[size as usize].name))
        }
        EventKind::Airtime if streak.is_inverted => {
            format!("hangtime, {} g {}", signed(size, 2), lasting())
        }
        EventKind::Airtime => format!("down to {} g {}", signed(size, 2), lasting()),
        EventKind::Intense => format!("{size:.2} g in all {}", lasting()),
        EventKind::Rollback => "the car starts to roll back".into(),
        _ => {
            let zone = &cursor.track.zones()[streak.zone];
            let ((unit, factor), name) = (units.of("m/s"), zone.kind.name());
            let (now, speed) =
                (units.speed(size), format!("{} {unit}", brief(zone.speed * factor, 3)));
            match zone.kind {
                ZoneKind::Lift if size < 0.99 * zone.speed => {
                    format!("the lift takes the car from {:.1} to {speed} at once", size * factor)
                }
                ZoneKind::Lift => format!("enters the {speed} lift at {now}"),
                ZoneKind::Launch if size >= zone.speed => {
                    format!("enters the launch at {now}, already over its {speed}")
                }
                _ => format!("enters the {name} at {now}, toward {speed}"),
            }
        }
    }
}
