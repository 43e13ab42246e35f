//! A ride's summary, for people and for scripts.

use serde_json::{Map, Value, json};

use crate::ride::{Cursor, Event, Peak, SeatFigures, Summary};
use crate::text::{self, Units};
use crate::tick::{Column, End};
use crate::track::{self, Named, SETTINGS, Setting, Track};
use crate::words::EventRow;

/// Events listed in the readable summary. The JSON has them all.
const LISTED: usize = 20;
const LABEL_WIDTH: usize = 14;
const WIDTH: usize = 80;

pub fn text(cursor: &Cursor, summary: &Summary, end: End) -> String {
    let track = &cursor.track;
    let mut text = format!("{}\n{}\n\n", track.name, cursor.method_in_words());
    for row in summary.rows() {
        text += &hanging(&format!("{:<LABEL_WIDTH$}", row.topic.label()), &row.side_by_side());
    }
    let news: Vec<&Event> = summary.events.iter().filter(|event| event.is_news()).collect();
    text += &event_table(&news, "event", track.units());
    if end == End::Break {
        text += &format!("\nstate at tick {}\n{}", summary.last.tick, cursor.description());
    }
    text
}

/// The first few, under a heading that calls them `noun`.
pub fn event_table(events: &[&Event], noun: &str, units: Units) -> String {
    if events.is_empty() {
        return String::new();
    }
    let mut text = format!("\n{}  {noun}\n", EventRow::aligned(&EventRow::headings(units)));
    for row in events.iter().take(LISTED).map(|event| event.row(units)) {
        text += &hanging(&format!("{}  ", EventRow::aligned(&row.place)), &row.text());
    }
    if events.len() > LISTED {
        text += &format!("and {} more; --json lists them all\n", events.len() - LISTED);
    }
    text
}

pub fn event_json(event: &Event) -> Value {
    let kind = event.kind.name();
    let at = event.at;
    json!({ "kind": kind, "tick": at.tick, "t": at.t, "s": at.s, "last_tick": event.last.tick, "message": event.message(Units::default()) })
}

pub fn value_json(value: &track::Value) -> Value {
    match value {
        track::Value::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
            json!(*number as i64)
        }
        track::Value::Number(number) => json!(number),
        track::Value::Keys(keys) => json!(keys),
        word => json!(word.to_string()),
    }
}

/// Every setting in force, and the bank.
fn settings_json(track: &Track) -> Map<String, Value> {
    let in_force =
        |setting: &Setting| Some((setting.name.into(), value_json(&track.settings.get(setting)?)));
    SETTINGS
        .iter()
        .filter_map(in_force)
        .chain([("bank".into(), json!(track.bank().name()))])
        .collect()
}

pub fn hanging(label: &str, body: &str) -> String {
    text::hanging(label, body, WIDTH).join("\n") + "\n"
}

pub fn json(cursor: &Cursor, summary: &Summary, end: End) -> Value {
    let track = &cursor.track;
    let figures = &summary.figures;
    let last = &summary.last;
    let limits = &summary.limits;
    let place = |peak: &Peak| json!({ "tick": peak.at.tick, "t": peak.at.t, "s": peak.at.s });
    let [g_vert, g_lat, g_long] = figures.g.each_ref().map(|[least, most]| {
        json!({ "min": least.value, "max": most.value, "min_at": place(least), "max_at": place(most) })
    });

    let seat = |seat: &SeatFigures| {
        let [g_vert, g_lat, g_long] =
            seat.g.map(|[least, most]| json!({ "min": least, "max": most }));
        json!({ "g_vert": g_vert, "g_lat": g_lat, "g_long": g_long, "airtime": seat.airtime, "margin": seat.margin })
    };

    let events = |highlights: bool| {
        Value::from_iter(
            summary
                .events
                .iter()
                .filter(|event| event.kind.is_highlight() == highlights)
                .map(event_json),
        )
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
        "limits": { "pass": limits.passes(), "margin": limits.margin(), "indicative": true, "message": limits.in_words(track.units()), "whole_ride": limits.is_of_whole_ride(), "depends_on": limits.depends_on() },
        "settings": settings_json(track),
        "notices": Value::from_iter(summary.notices.iter().map(ToString::to_string)),
        "events": events(false),
        "highlights": events(true),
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
