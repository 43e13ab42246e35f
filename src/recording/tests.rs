//! One ride's forces, as different loggers write them.

use std::path::Path;

use proptest::prelude::*;

use super::*;
use crate::testing::{assert_close, mutated, seeded};

/// Two seconds at rest, and then a swing, in g.
fn ride_force_at(t: f64) -> f64 {
    if t < 2.0 { 1.0 } else { 1.0 + 0.8 * (t - 2.0).sin() }
}

/// A log at 10 Hz, with each row made from its time and its force.
fn make_log_text(header: &str, row: impl Fn(f64, f64) -> String) -> String {
    let times = (0..100).map(|sample| f64::from(sample) / 10.0);
    format!("{header}\n{}", times.map(|t| row(t, ride_force_at(t)) + "\n").collect::<String>())
}

fn parse_log_text(text: &str, renames: &[(&str, &str)]) -> Recording {
    let survey = RecordingSurvey::from_file_start(text.as_bytes(), renames).expect(&text[..40]);
    Recording::read(Path::new("test"), None, text.as_bytes(), survey).unwrap()
}

#[track_caller]
fn assert_matches_ride(recording: &Recording) {
    assert_eq!(recording.sample_count(), 100);
    assert_close(recording.time_at(37).unwrap(), 3.7, 1e-6);
    let felt = recording.force_at(37).unwrap().map(|g| if g.is_nan() { 0.0 } else { g });
    assert_close(felt.norm(), ride_force_at(3.7), 1e-3);
}

#[test]
fn every_clock_gives_seconds_from_the_start() {
    type Printer = fn(f64) -> String;
    let clocks: [(&str, Printer); 10] = [
        ("time", |t| format!("{t}")),
        ("Time (ms)", |t| format!("{:.0}", 1e3 * t)),
        ("time", |t| format!("{:.0}", 1e3 * t)),
        ("timestamp", |t| format!("{:.1}", 1.7e9 + t)),
        ("timestamp", |t| format!("{:.0}", 1.7e12 + 1e3 * t)),
        ("time", |t| format!("{:.0}", 1.7e18 + 1e9 * t)),
        // Nanoseconds since the phone was switched on.
        ("timestamp", |t| format!("{:.0}", 2.3e12 + 1e9 * t)),
        ("time", |t| format!("10:30:{t:06.3}")),
        ("datetime", |t| format!("2024-05-01T10:30:{t:06.3}+02:00")),
        ("time", |t| match t < 2.0 {
            true => format!("23:59:{:06.3}", 58.0 + t),
            false => format!("00:00:{:06.3}", t - 2.0),
        }),
    ];
    for (name, clock) in clocks {
        let text =
            make_log_text(&format!("{name},ax,ay,az"), |t, g| format!("{},0,0,{g}", clock(t)));
        assert_matches_ride(&parse_log_text(&text, &[]));
    }
}

#[test]
fn the_force_is_found_among_other_columns_in_any_unit() {
    let logs = [
        make_log_text("time,ax,ay,az", |t, g| format!("{t},0,0,{}", 9.80665 * g)),
        make_log_text("time,accX,accY,accZ", |t, g| format!("{t},0,{},0", 1000.0 * g)),
        make_log_text("time,gx,gy,gz,ax,ay,az", |t, g| format!("{t},1,0,0,0,0,{g}")),
        make_log_text("time,x,y,z,gx,gy,gz", |t, g| format!("{t},0,0,{g},20,{t},0")),
        make_log_text("time,ax,ay,az,gFx,gFy,gFz", |t, g| format!("{t},0,0,{},0,0,{g}", g - 1.0)),
        make_log_text("time,speed,gForceX,gForceY,gForceZ", |t, g| format!("{t},10,0,{g},0")),
        make_log_text("time,Vertical", |t, g| format!("{t},{g}")),
        make_log_text("time,ax,ay,az,hPa", |t, g| format!("{t},0,0,{},\n{t},,,,1001", 9.80665 * g)),
        make_log_text(
            "t,userAccelerationX,userAccelerationY,userAccelerationZ,gravityX,gravityY,gravityZ",
            |t, g| format!("{t},0,0,{},0,0,1", g - 1.0),
        ),
        make_log_text("", |t, g| format!(r#"{{"time": {t}, "accel": [0, 0, {g}]}}"#)),
    ];
    logs.iter().for_each(|text| assert_matches_ride(&parse_log_text(text, &[])));
    let foreign = make_log_text("Zeit,Kraft", |t, g| format!("{t},{g}"));
    assert_matches_ride(&parse_log_text(&foreign, &[("t", "Zeit"), ("g_vert", "Kraft")]));
}

#[test]
fn a_force_without_gravity_is_rejected() {
    for header in
        ["time,ax,ay,az", "time,Linear Acceleration x,Linear Acceleration y,Linear Acceleration z"]
    {
        let recording = parse_log_text(
            &make_log_text(header, |t, g| format!("{t},0,0,{}", 9.8 * (g - 1.0))),
            &[],
        );
        assert!(recording.scale.unwrap_err().message.contains("gravity was subtracted"));
    }
}

#[test]
fn positions_are_told_apart_from_forces() {
    let evidence = |text: String| {
        RecordingSurvey::from_file_start(text.as_bytes(), &[]).map(|survey| survey.evidence)
    };
    let circle =
        |radius: f64| move |t: f64, _| format!("{t},{},0,{}", radius * t.cos(), radius * t.sin());
    assert_eq!(evidence(make_log_text("t,x,y,z", circle(40.0))), None);
    assert_eq!(evidence(make_log_text("t,x,y,z", circle(9.8))), Some(RecordingEvidence::Magnitude));
    assert_eq!(
        evidence(make_log_text("t,x,y,z,ax,ay,az", |t, g| format!("{t},{},30,0,0,{g},0", 9.0 * t))),
        None
    );
    assert_eq!(
        evidence(make_log_text("t,x,y,z,g_vert", |t, g| format!("{t},{},30,0,{g}", 9.0 * t))),
        None
    );
    assert_eq!(
        evidence(make_log_text("t,x,y,z", |t, g| format!("{t},0,{g},0"))),
        Some(RecordingEvidence::Rest)
    );
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_mangled_recording_is_read_or_refused(
        bytes in prop_oneof![
            mutated("time,ax,ay,az,hPa\n0,0,0,9.8,\n0.1,,,,1001\n0.2,0,1,9.7,\n0.3,1,0,12,\n"),
            mutated("time;Vertical;Lateral\n23:59:59,9;1,0;0\n00:00:00,0;1,2;0,1\n00:00:00,1;2;0\n"),
            mutated("time,seconds_elapsed,z,y,x\n1700000000000000000,0,9.8,0,0\n1700000000100000000,0.1,9,0,1\n"),
            mutated("{\"t\": 0, \"a\": [0, 0, 1]}\n{\"t\": 20, \"a\": [0, 1, 1], \"b\": {\"c\": NaN}}\n"),
        ],
    ) {
        static RIDE: std::sync::LazyLock<crate::ride::RunCursor> =
            std::sync::LazyLock::new(|| crate::testing::cursor("camelback", &[("dt", "0.05")]));
        let Some(survey) = RecordingSurvey::from_file_start(&bytes, &[]) else { return Ok(()) };
        let recording = Recording::read(Path::new("test"), None, &bytes[..], survey);
        let message = match recording.and_then(|recording| crate::ride::MeasuredOverlay::new(recording.into(), &RIDE, None)) {
            Ok(overlay) => {
                overlay.sample_at_time(1.0);
                overlay.notices(crate::words::Audience::Terminal).concat()
            }
            Err(error) => error.to_string(),
        };
        prop_assert!(!message.contains(char::is_control));
    }
}
