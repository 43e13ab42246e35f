//! A ride's summary, for people and for scripts.

use serde_json::{Map, Value, json};

use crate::ride::limits::{AXES, Coverage};
use crate::ride::{Column, Cursor, End, Event, EventKind, Peak, SeatFigures, Summary, car_name};
use crate::text::{brief, interval, signed};
use crate::text::{counted, wrapped};
use crate::track::{Named, Seat};

/// Events listed in the readable summary. The JSON has them all.
const LISTED: usize = 20;
const LABEL_WIDTH: usize = 14;
const WIDTH: usize = 80;

pub fn text(cursor: &Cursor, summary: &Summary, end: End) -> String {
    let (track, figures, last) = (&cursor.track, &summary.figures, &summary.last);
    let settings = &track.settings;
    let place = |peak: &Peak| format!("at {:.0} m, {:.1} s", peak.at.s, peak.at.t);
    let force = |[least, most]: &[Peak; 2]| {
        let side = |peak: &Peak| format!("{} g {}", signed(peak.value, 2), place(peak));
        let remark =
            [least, most].into_iter().filter(|peak| peak.value.abs() > 0.2).find_map(|peak| {
                Some(format!("\n{} g is {}", signed(peak.value, 2), track.remark_at(peak.at.s)?))
            });
        format!("{:<29} {}{}", side(least), side(most), remark.unwrap_or_default())
    };
    let laps = if track.curve.is_closed() && settings.laps > 1 {
        format!(" a lap, {} laps", settings.laps)
    } else {
        String::new()
    };
    let speed = figures.top_speed.value;
    let mut lines = vec![
        (
            "end",
            if end == End::FINISHED {
                end.name().into()
            } else {
                format!("{}: {}", end.name(), summary.ending())
            },
        ),
        ("length", format!("{:.1} m{laps}", track.curve.length())),
        ("duration", format!("{:.3} s, {}", last.t, counted(last.tick as usize, "tick"))),
        (
            "top speed",
            format!("{speed:.1} m/s ({:.0} km/h) {}", 3.6 * speed, place(&figures.top_speed)),
        ),
        (
            "largest drop",
            format!(
                "{:.1} m, starting {}",
                figures.largest_drop.value,
                place(&figures.largest_drop)
            ),
        ),
        ("airtime", format!("{:.1} s", figures.airtime)),
        ("inversions", figures.inversions.to_string()),
    ];
    lines.extend(AXES.into_iter().zip(figures.g.iter().map(force)));
    lines.extend((summary.seats.len() > 1).then(|| ("seats", seat_table(&summary.seats))));
    lines.extend([
        ("cost", brief(last.cost, 4)),
        ("energy", summary.energy_verdict.clone()),
        ("limits", format!("{}. Indicative, not a certification.", summary.limits.summary())),
    ]);

    let train = match &track.train {
        Some(train) => format!(
            ", {} cars {} m apart, seen from {}",
            train.cars,
            settings.car_spacing,
            car_name(train.seat, train.cars)
        ),
        None => String::new(),
    };
    let (solver, precision) = (settings.solver.name(), settings.precision.name());
    let mut text = format!(
        "{}\n{solver}, {precision}, dt {}, {} bank{train}\n\n",
        track.name,
        interval(cursor.dt),
        track.bank().name()
    );
    for (label, value) in lines {
        text += &hanging(&format!("{label:<LABEL_WIDTH$}"), &value);
    }
    let events: Vec<_> = summary
        .events
        .iter()
        .filter(|event| {
            !matches!(event.kind, EventKind::Peak | EventKind::End) || event.is_unjudged_peak()
        })
        .collect();
    text += &event_table(&events, "event");
    if end == End::Break {
        text += &format!("\nstate at tick {}\n{}", last.tick, cursor.description());
    }
    text
}

/// The front, the middle and the back, side by side.
fn seat_table(seats: &[SeatFigures]) -> String {
    let shown = Seat::NAMED.map(|seat| seats[seat.index(seats.len() as u32)]);
    let line = |label: &str, [front, middle, back]: [String; 3]| {
        format!("{label:<14}{front:<17}{middle:<17}{back}")
    };
    let range = |[least, most]: [f64; 2]| format!("{} to {}", signed(least, 2), signed(most, 2));
    let mut lines = vec![line("", [0, 1, 2].map(|index| Seat::NAMES[index].into()))];
    lines.extend((0..3).map(|axis| line(AXES[axis], shown.map(|seat| range(seat.g[axis])))));
    lines.push(line("airtime", shown.map(|seat| format!("{:.1} s", seat.airtime))));
    lines.push(line(
        "limit margin",
        shown.map(|seat| format!("{}%", signed(100.0 * seat.margin, 0))),
    ));
    lines.join("\n")
}

/// The first few, under a heading that calls them `noun`.
pub fn event_table(events: &[&Event], noun: &str) -> String {
    let mut text = if events.is_empty() {
        String::new()
    } else {
        format!("\n    tick  time s  along m  {noun}\n")
    };
    for event in events.iter().take(LISTED) {
        let place = format!("{:>8} {:>7.2} {:>8.1}  ", event.at.tick, event.at.t, event.at.s);
        text += &hanging(&place, &format!("{}: {}", event.kind.name(), event.message));
    }
    if events.len() > LISTED {
        text += &format!("and {} more; --json lists them all\n", events.len() - LISTED);
    }
    text
}

pub fn event_json(event: &Event) -> Value {
    let (kind, at) = (event.kind.name(), event.at);
    json!({ "kind": kind, "tick": at.tick, "t": at.t, "s": at.s, "last_tick": event.last.tick, "message": event.message })
}

/// `body` after `label`, wrapped with every line starting under its first word.
pub fn hanging(label: &str, body: &str) -> String {
    let indent = format!("\n{}", " ".repeat(label.len()));
    format!("{label}{}\n", wrapped(body, WIDTH.saturating_sub(label.len())).join(&indent))
}

pub fn json(cursor: &Cursor, summary: &Summary, end: End) -> Value {
    let (track, figures, last, limits) =
        (&cursor.track, &summary.figures, &summary.last, &summary.limits);
    let place = |peak: &Peak| json!({ "tick": peak.at.tick, "t": peak.at.t, "s": peak.at.s });
    let [g_vert, g_lat, g_long] = figures.g.each_ref().map(|[least, most]| {
        json!({ "min": least.value, "max": most.value, "min_at": place(least), "max_at": place(most) })
    });

    let seat = |seat: &SeatFigures| {
        let [g_vert, g_lat, g_long] =
            seat.g.map(|[least, most]| json!({ "min": least, "max": most }));
        json!({ "g_vert": g_vert, "g_lat": g_lat, "g_long": g_long, "airtime": seat.airtime, "margin": seat.margin })
    };

    let mut summary = json!({
        "name": track.name,
        "end": end.name(),
        "message": summary.ending(),
        "ticks": last.tick,
        "duration": last.t,
        "length": track.curve.length(),
        "closed": track.curve.is_closed(),
        "max_speed": figures.top_speed.value,
        "max_speed_at": place(&figures.top_speed),
        "largest_drop": figures.largest_drop.value,
        "largest_drop_at": place(&figures.largest_drop),
        "airtime": figures.airtime,
        "inversions": figures.inversions,
        "cost": last.cost,
        "drift": last.ledger.drift(),
        "drift_explained": last.ledger.explained,
        "drift_unexplained": last.ledger.unexplained(),
        "max_drift": figures.max_drift,
        "g_vert": g_vert,
        "g_lat": g_lat,
        "g_long": g_long,
        "seats": summary.seats.iter().map(seat).collect::<Vec<_>>(),
        "limits": { "pass": limits.passes(), "margin": limits.margin(), "indicative": true, "message": limits.summary(), "whole_ride": limits.coverage == Coverage::Whole },
        "notices": summary.notices,
        "events": summary.events.iter().map(event_json).collect::<Vec<_>>(),
    });
    if end == End::Break {
        let row = cursor.row();
        let cell = |column: Column| {
            let whole = column.is_whole() && !row[column].is_nan();
            (
                column.name().to_owned(),
                if whole { json!(row[column] as u64) } else { json!(row[column]) },
            )
        };
        summary["state"] = Map::from_iter(Column::ALL.map(cell)).into();
    }
    summary
}
