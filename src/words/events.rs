//! User-facing text for each event, and the one layout of a row of events.

use std::fmt;

use super::Audience;
use super::limits::{car_suffix_text, describe_smallest_margin};
use crate::ride::{Event, EventDetail, ExtremeKind, LargestFinding, RideEnding};
use crate::solver::{Halt, Zone, ZoneKind};
use crate::text::{DisplayUnits, format_compact, format_length, format_signed, quote_for_message};
use crate::tick::{End, EventKind, TickTimeAndPlace};

/// One event as a row of a table, which the command line, the inspector and the report all show.
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct EventRow {
    /// The event's tick, time and distance, under [`Self::headings`].
    pub place: [String; 3],
    pub kind: &'static str,
    pub message: String,
}

impl EventRow {
    #[cfg(feature = "cli")]
    pub fn headings(units: DisplayUnits) -> [String; 3] {
        let (unit, _) = units.unit_and_factor_for("m");
        ["tick".into(), "time s".into(), format!("along {unit}")]
    }

    /// A row's place, or the headings, in the columns of a terminal.
    #[cfg(feature = "cli")]
    pub fn align_columns([tick, time, along]: &[String; 3]) -> String {
        format!("{tick:>8} {time:>7} {along:>8}")
    }

    /// The kind and the message together.
    pub fn text(&self) -> String {
        format!("{}: {}", self.kind, self.message)
    }
}

impl Event {
    pub(crate) fn table_row(&self, units: DisplayUnits) -> EventRow {
        let (_, factor) = units.unit_and_factor_for("m");
        let TickTimeAndPlace { tick, t, s, .. } = self.at;
        let time = format!("{t:.*}", units.time_decimals(2));
        let along = format!("{:.*}", units.distance_decimals(1), s * factor);
        EventRow {
            place: [tick.to_string(), time, along],
            kind: self.kind.name(),
            message: self.message(units),
        }
    }

    pub(crate) fn message(&self, units: DisplayUnits) -> String {
        self.message_for(Audience::Terminal, units)
    }

    pub(crate) fn message_for(&self, audience: Audience, units: DisplayUnits) -> String {
        match &self.detail {
            EventDetail::Ticks { count: 1, worst, .. } => {
                describe_tick_event(self.kind, *worst, units)
            }
            EventDetail::Ticks { count, worst, worst_tick } => {
                let description = describe_tick_event(self.kind, *worst, units);
                let seconds = format_compact(self.last.t - self.at.t, 3);
                let has_size = !matches!(
                    self.kind,
                    EventKind::BranchFlip | EventKind::SideChange | EventKind::Rollback
                );
                let place = if has_size && *worst_tick != self.at.tick {
                    format!(", the worst at tick {worst_tick}")
                } else {
                    String::new()
                };
                format!("{description} ({count} ticks over {seconds} s{place})")
            }
            EventDetail::Highlight { g, seconds, metres, is_inverted } => {
                let force = match self.kind {
                    EventKind::Intense => format!("{g:.2} g in total"),
                    _ if *is_inverted => format!("hangtime, {} g", format_signed(*g, 2)),
                    _ => format!("down to {} g", format_signed(*g, 2)),
                };
                format!("{force} for {seconds:.2} s, {}", units.format_distance(*metres, 1))
            }
            EventDetail::Section(name) => format!("enters {}", quote_for_message(name)),
            EventDetail::Zone { zone, speed, .. } => describe_zone_entry(zone, *speed, units),
            EventDetail::Extreme { kind, value, remark } => {
                let remark = remark.as_ref().map(|remark| format!(" ({remark})"));
                describe_extreme(*kind, *value, units) + &remark.unwrap_or_default()
            }
            EventDetail::Excess(check, car) => format!("{check}{}", car_suffix_text(*car)),
            EventDetail::SmallestMargin(check, car) => {
                describe_smallest_margin(check) + &car_suffix_text(*car)
            }
            EventDetail::BriefPeak(peak, car) => format!("{peak}{}", car_suffix_text(*car)),
            EventDetail::Fault(fault) => fault.to_string(),
            EventDetail::ForceInterval(interval) => interval.to_string(),
            EventDetail::LargestFinding(largest) => format!("the largest {largest}"),
            EventDetail::TraceCrash(crash) => crash.to_string(),
            EventDetail::Print(text) => text.clone(),
            EventDetail::RunUpToFold => {
                "the run-up to the fold: the heartline speed spikes, so peaks and chart scales \
                 exclude it"
                    .into()
            }
            EventDetail::End(ending) => {
                let advice =
                    ending.advice.as_ref().map(|advice| format!("; {}", advice.describe(audience)));
                ending.describe_without_advice(self.at, units) + &advice.unwrap_or_default()
            }
        }
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.table_row(DisplayUnits::default()).text())
    }
}

/// Describes a tick's event of this `kind`. `size` is in that kind's own unit.
fn describe_tick_event(kind: EventKind, size: f64, units: DisplayUnits) -> String {
    let degrees = format_compact(size.to_degrees(), 3);
    match kind {
        EventKind::Jitter => {
            format!("the roll rate oscillates by up to {degrees}°/s a tick")
        }
        EventKind::BranchFlip => {
            "the choice jumps to the other candidate, which is far from the first".into()
        }
        EventKind::SideChange if size == 0.0 => "the car changes to the other candidate".into(),
        EventKind::SideChange => {
            let rate = format_compact(size.abs().to_degrees(), 3);
            let side = if size > 0.0 { "right" } else { "left" };
            format!(
                "the other candidate is taken, as a roll of up to {rate}°/s {side} has reversed"
            )
        }
        EventKind::Substep => {
            format!("dt is too long here, and a tick is split into up to {size} steps")
        }
        EventKind::UnreachableNormal => {
            format!("the target normal is out of reach, by up to {degrees}°")
        }
        EventKind::CurvatureJump => format!("the g-force jumps by {size:.2} g"),
        EventKind::EnergyJump => {
            format!("{} J/kg in one tick that no force or method explains", format_compact(size, 3))
        }
        EventKind::OffTube => {
            format!("the centre of mass is {} from where the offset puts it", format_length(size))
        }
        EventKind::OffSphere => {
            let miss = format_length(size.abs());
            let comparison = if size > 0.0 { "farther" } else { "less far" };
            format!(
                "the car moved {miss} {comparison} than its speed allows, so it is on neither \
                 candidate"
            )
        }
        EventKind::Swerve => {
            format!("the velocity turns by {degrees}° in one tick, far more than the track does")
        }
        EventKind::BadTime => {
            format!("time does not advance: it changes by {} s", format_compact(size, 3))
        }
        EventKind::Stall => {
            format!(
                "the car stops, {} above the track's lowest point",
                units.format_distance(size, 1)
            )
        }
        EventKind::Rollback => "the car starts to roll back".into(),
        // Every other kind has a detail of its own.
        _ => kind.name().into(),
    }
}

fn describe_zone_entry(zone: &Zone, speed: f64, units: DisplayUnits) -> String {
    let (unit, factor) = units.unit_and_factor_for("m/s");
    let entry_speed = units.format_speed(speed);
    let target = format!("{} {unit}", format_compact(zone.speed * factor, 3));
    match zone.kind {
        ZoneKind::Lift if speed < 0.99 * zone.speed => {
            format!("the lift takes the car from {:.1} to {target} at once", speed * factor)
        }
        ZoneKind::Lift => format!("enters the {target} lift at {entry_speed}"),
        ZoneKind::Launch if (speed - zone.speed).abs() < 0.01 * zone.speed => {
            format!("enters the {target} launch at {entry_speed}")
        }
        ZoneKind::Launch if speed >= zone.speed => {
            format!("enters the launch at {entry_speed}, already over its {target}")
        }
        kind => format!("enters the {} at {entry_speed}, toward {target}", kind.name()),
    }
}

fn describe_extreme(kind: ExtremeKind, value: f64, units: DisplayUnits) -> String {
    let name = match kind {
        ExtremeKind::TopSpeed => return format!("top speed, {}", units.format_speed(value)),
        ExtremeKind::MaxVertical => "highest vertical",
        ExtremeKind::MinVertical => "lowest vertical",
        ExtremeKind::MaxLateral => "largest lateral",
    };
    format!("{name} force, {} g", format_signed(value, 2))
}

impl RideEnding {
    /// What happened after the ride's `last` tick.
    pub fn describe_without_advice(&self, last: TickTimeAndPlace, units: DisplayUnits) -> String {
        let tick = last.tick;
        let along = units.format_distance(last.s, 1);
        let near = self.nearest_key.as_ref().map(|key| format!(", near {key}")).unwrap_or_default();
        let turning_point =
            |farthest| format!(", having got to {}", units.format_distance(farthest, 1));
        let turning_point = self.turned_at.map(turning_point).unwrap_or_default();
        match self.end {
            End::Halt(Halt::Finished) => match self.finish_line {
                Some(line) => {
                    let line = units.format_distance(line, 1);
                    format!("finished in {:.2} s, with the front car at {line}", last.t)
                }
                None => format!(
                    "finished {} in {:.2} s",
                    units.format_distance(self.full_distance, 1),
                    last.t
                ),
            },
            End::Halt(halt) => format!("{halt} at tick {tick}, {along} along{near}{turning_point}"),
            End::Break => format!("stopped by the breakpoint at tick {tick}, {along} along"),
            End::TimeLimit => {
                format!("still going after {} s, {along} along", format_compact(last.t, 6))
            }
            End::LastRow => format!("the trace ends at tick {tick}, {along} along"),
        }
    }
}

impl fmt::Display for LargestFinding {
    /// Formats a phrase that follows "the largest".
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let size = match self.kind {
            EventKind::EnergyJump => format!("{} J/kg", format_compact(self.size, 3)),
            _ => format_length(self.size.abs()),
        };
        let kind = self.kind.name();
        let ratio = format_compact(self.ratio_to_geometric_mean(), 2);
        write!(
            f,
            "{kind} (of {}) is {size} at tick {}, {ratio} times the typical size",
            self.ticks, self.at.tick
        )
    }
}
