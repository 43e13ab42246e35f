//! Events: runs of like ticks, each with a message.

use super::Cursor;
use super::EventKind;
use super::Readout;
use crate::solver::ZoneKind;
use crate::text::{brief, length, quoted, signed};

/// Like ticks less than this far apart (s) are one event.
const SAME_RUN: f64 = 0.25;
/// Keeps memory bounded on any ride, and one kind from crowding out the others.
const MAX_PER_KIND: usize = 200;

/// When and where something happens.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub index: u64,
    pub tick: u64,
    pub t: f64,
    pub s: f64,
    /// Metres covered so far, forward or back.
    pub travelled: f64,
}

impl From<&Readout> for Moment {
    fn from(now: &Readout) -> Self {
        Self {
            index: now.index,
            tick: now.tick,
            t: now.t,
            s: now.place.s,
            travelled: now.travelled,
        }
    }
}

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
struct Run {
    first: Moment,
    last: Moment,
    ticks: u64,
    /// The largest size, in the kind's own unit.
    worst: f64,
    zone: usize,
}

#[derive(Clone, Debug, Default)]
pub struct EventLog {
    runs: [Vec<Run>; EventKind::LIVE.len()],
    /// Ticks of each kind that there was no room for.
    dropped: [u64; EventKind::LIVE.len()],
}

impl EventLog {
    pub fn record(&mut self, cursor: &Cursor) {
        let (now, is_trace) = (&cursor.now, cursor.trace().is_some());
        for (kind, size) in cursor.events.shown.iter() {
            let (at, runs) = (Moment::from(now), &mut self.runs[kind as usize]);
            let continues = |run: &&mut Run| {
                match kind {
                    EventKind::Section | EventKind::Zone => false,
                    _ if at.index == run.last.index + 1 => true,
                    // Each place where a trace breaks a rule may be another bug.
                    _ if is_trace
                        && kind.is_finding()
                        && !matches!(kind, EventKind::Jitter | EventKind::BranchFlip) =>
                    {
                        false
                    }
                    _ => at.t - run.last.t <= SAME_RUN,
                }
            };
            if let Some(run) = runs.last_mut().filter(continues) {
                let worst = if size.abs() > run.worst.abs() { size } else { run.worst };
                *run = Run { last: at, ticks: run.ticks + 1, worst, ..*run };
            } else if runs.len() < MAX_PER_KIND {
                runs.push(Run {
                    first: at,
                    last: at,
                    ticks: 1,
                    worst: size,
                    zone: cursor.events.entered,
                });
            } else {
                self.dropped[kind as usize] += 1;
            }
        }
    }

    pub fn events(&self, cursor: &Cursor) -> Vec<Event> {
        let of_kind = |kind: EventKind| {
            self.runs[kind as usize].iter().map(move |run| {
                let spread = match run.ticks {
                    1 => String::new(),
                    _ if kind.is_highlight() => String::new(),
                    ticks => {
                        format!(" ({ticks} ticks over {} s)", brief(run.last.t - run.first.t, 3))
                    }
                };
                Event {
                    kind,
                    at: run.first,
                    last: run.last,
                    message: describe(kind, run, cursor) + &spread,
                }
            })
        };
        EventKind::LIVE.into_iter().flat_map(of_kind).collect()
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

fn describe(kind: EventKind, run: &Run, cursor: &Cursor) -> String {
    let (size, degrees) = (run.worst, brief(run.worst.to_degrees(), 3));
    let units = cursor.track.units();
    let lasting = || {
        format!(
            "for {:.2} s, {}",
            run.last.t - run.first.t + cursor.dt,
            units.distance(run.last.travelled - run.first.travelled, 1)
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
            "the car is {} {} the sphere that its speed reaches, so it is neither candidate",
            length(size.abs()),
            if size > 0.0 { "outside" } else { "inside" }
        ),
        EventKind::Swerve => {
            format!("the velocity turns by {degrees}° in one tick, far more than the track does")
        }
        EventKind::BadTime => format!("time does not advance: it changes by {} s", brief(size, 3)),
        EventKind::Stall => format!("the car stops, at a height of {}", units.distance(size, 1)),
        EventKind::Section => {
            format!("enters {}", quoted(&cursor.track.sections()[size as usize].name))
        }
        EventKind::Airtime => format!("down to {} g {}", signed(size, 2), lasting()),
        EventKind::Intense => format!("up to {size:.2} g {}", lasting()),
        EventKind::Rollback => "the car starts to roll back".into(),
        _ => {
            let zone = &cursor.track.zones()[run.zone];
            let ((unit, factor), name) = (units.of("m/s"), zone.kind.name());
            let (now, speed) =
                (units.speed(size), format!("{} {unit}", brief(zone.speed * factor, 4)));
            match zone.kind {
                ZoneKind::Lift if size < 0.99 * zone.speed => {
                    format!("the lift takes the car from {:.1} to {speed} at once", size * factor)
                }
                ZoneKind::Lift => format!("enters the {speed} lift at {now}"),
                _ => format!("enters the {name} at {now}, toward {speed}"),
            }
        }
    }
}
