//! A ride's summary for scripts, and the parts of it that other commands print too.

use serde_json::{Map, Value, json};

use crate::ride::limits::Verdict;
use crate::ride::{Event, PeakValue, RunCursor, SeatFigures, Summary};
use crate::text::DisplayUnits;
use crate::tick::{Column, End, Row};
use crate::track::{self, Named, SETTINGS, Setting, Track};

pub fn summary_json(cursor: &RunCursor, summary: &Summary, end: End) -> Value {
    let track = &cursor.track;
    let figures = &summary.figures;
    let last = &summary.last;
    let place = |peak: &PeakValue| json!({ "tick": peak.at.tick, "t": peak.at.t, "s": peak.at.s });
    let [g_vert, g_lat, g_long] = figures.g.each_ref().map(|[min, max]| {
        json!({
            "min": min.value,
            "max": max.value,
            "min_at": place(min),
            "max_at": place(max),
        })
    });

    let events = |highlights: bool| {
        let wanted = summary.events.iter().filter(|event| event.kind.is_highlight() == highlights);
        Value::from_iter(wanted.map(event_json))
    };

    let mut object = json!({
        "name": track.name,
        "end": end.name(),
        "message": summary.describe_ending(),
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
        "seats": Value::from_iter(summary.seats.iter().map(seat_json)),
        "limits": limits_json(&summary.limits, track.units()),
        "settings": settings_json(track),
        "notices": Value::from_iter(summary.notices.iter().map(ToString::to_string)),
        "events": events(false),
        "highlights": events(true),
    });
    if end == End::Break {
        object["state"] = row_json(&cursor.current_row()).into();
    }
    object
}

fn seat_json(seat: &SeatFigures) -> Value {
    let [g_vert, g_lat, g_long] = seat.g.map(|[min, max]| json!({ "min": min, "max": max }));
    json!({
        "g_vert": g_vert,
        "g_lat": g_lat,
        "g_long": g_long,
        "airtime": seat.airtime,
        "margin": seat.margin,
    })
}

fn limits_json(limits: &Verdict, units: DisplayUnits) -> Value {
    json!({
        "pass": limits.passes(),
        "margin": limits.margin(),
        "indicative": true,
        "message": limits.describe(units),
        "whole_ride": limits.is_of_whole_ride(),
        "depends_on": limits.depends_on(),
    })
}

fn row_json(row: &Row) -> Map<String, Value> {
    let cell = |column: Column| match row[column] {
        value if column.is_integer() && !value.is_nan() => json!(value as u64),
        value => json!(value),
    };
    Column::CSV.into_iter().map(|column| (column.name().to_owned(), cell(column))).collect()
}

pub fn event_json(event: &Event) -> Value {
    json!({
        "kind": event.kind.name(),
        "tick": event.at.tick,
        "t": event.at.t,
        "s": event.at.s,
        "last_tick": event.last.tick,
        "message": event.message(DisplayUnits::default()),
    })
}

pub fn value_json(value: &track::SettingValue) -> Value {
    match value {
        track::SettingValue::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
            json!(*number as i64)
        }
        track::SettingValue::Number(number) => json!(number),
        track::SettingValue::Keys(keys) => json!(keys),
        word => json!(word.to_string()),
    }
}

/// Every setting in force, and the bank.
fn settings_json(track: &Track) -> Map<String, Value> {
    let entry =
        |setting: &Setting| Some((setting.name.into(), value_json(&track.settings.get(setting)?)));
    let bank = ("bank".into(), json!(track.bank_rule().name()));
    SETTINGS.iter().filter_map(entry).chain([bank]).collect()
}
