//! The library's tracks, rides and audits, used as a program would use them.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

use std::fmt::Debug;
use std::io::Write;

use heartline::{Audit, End, Error, Event, EventKind, ONE_G, Ride, Summary, Tick, Track, Verdict};

/// A straight track 50 m long, which falls 3 in 5.
fn slope() -> Track {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    write!(file, r#"{{"name": "Slope", "points": [[0, 30, 0], [40, 0, 0]]}}"#).unwrap();
    Track::open_with(file.path(), &[("solver", "verlet"), ("dt", "10ms")]).unwrap()
}

#[test]
fn a_ride_down_a_slope_matches_the_closed_form_at_every_tick() {
    let mut track = slope();
    track.set("speed", "36 km/h").unwrap();
    assert_eq!(track.name(), "Slope");
    assert!((track.length() - 50.0).abs() < 1e-9);

    let mut ride = track.ride();
    while ride.step().is_ok() {
        let now = ride.now();
        let speed = (10.0_f64.powi(2) + 2.0 * ONE_G * 0.6 * now.distance()).sqrt();
        assert!((now.speed() - speed).abs() < 1e-9);
        assert!((now.position().x - 0.8 * now.distance()).abs() < 1e-9);
        assert!((now.forces().vertical - 0.8).abs() < 1e-9);
        assert_eq!(now.column("t"), Some(now.time()));
    }

    let summary = ride.summary();
    let top_speed = (10.0_f64.powi(2) + 2.0 * ONE_G * 30.0).sqrt();
    assert_eq!(summary.end(), Some(End::FINISHED));
    assert!((summary.top_speed() - top_speed).abs() < 1e-9);
    assert!((summary.duration() - (top_speed - 10.0) / (0.6 * ONE_G)).abs() < 1e-3);
    assert!((summary.largest_drop() - 30.0).abs() < 1e-9);
    assert!((summary.most_forces().vertical - summary.least_forces().vertical).abs() < 1e-9);
    assert!(summary.ledger().drift().abs() < 1e-6);
    assert!(summary.verdict().passes() && summary.verdict().is_of_whole_ride());
    assert_eq!(summary.events().last().unwrap().tick(), ride.now().number());
}

#[test]
fn a_ride_in_progress_has_no_end_and_a_finished_ride_stays_finished() {
    let mut ride = slope().ride();
    ride.step().unwrap();
    assert_eq!(ride.summary().end(), None);
    assert!(!ride.summary().verdict().is_of_whole_ride());
    assert_eq!(ride.now().column("no_such_column"), None);

    let checkpoint = ride.clone();
    while ride.step().is_ok() {}
    assert_eq!(ride.step(), Err(End::FINISHED));
    assert_eq!(checkpoint.finish().duration(), ride.now().time());
}

#[test]
fn a_setting_that_is_refused_says_why_and_changes_nothing() {
    let mut track = slope();
    let duration = track.ride().finish().duration();
    let refusals = [
        ("fiction", "0.02", "did you mean `friction`"),
        ("mass", "-1", "mass cannot be -1"),
        ("seat", "2", "there is no seat 2"),
    ];
    for (name, value, cause) in refusals {
        let error = track.set(name, value).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(track.ride().finish().duration(), duration);
    assert!(Track::open("nowhere.json").unwrap_err().to_string().starts_with("nowhere.json: "));
}

#[test]
fn a_ride_that_stalls_raises_an_alarm_and_does_not_pass() {
    let summary = Track::open_with("valley", &[("dt", "0.01")]).unwrap().ride().finish();
    assert_eq!(summary.end().map(End::name), Some("stalled"));
    assert!(
        summary.events().iter().any(|event| event.kind() == EventKind::Stall && event.is_alarm())
    );
    assert!(!summary.verdict().passes());
}

#[test]
fn an_audit_finds_the_planted_bug() {
    let audit = Track::open("camelback").unwrap().audit("leak").unwrap();
    let findings: Vec<_> =
        audit.findings().map(|finding| (finding.kind(), finding.tick())).collect();
    assert_eq!(findings, [(EventKind::EnergyJump, 568)]);
    assert!(!audit.is_clean() && audit.summary().notices().count() > 0);
}

#[test]
fn the_public_types_are_clone_debug_send_and_sync() {
    fn assert_bounds<T: Clone + Debug + Send + Sync + 'static>() {}
    assert_bounds::<(Track, Ride, Tick, Summary, Event, Verdict, Audit, Error)>();
}

#[test]
fn an_error_has_a_kind_to_match_on() {
    use heartline::{Audit, ErrorKind, Track};
    assert_eq!(Track::open("nowhere.json").unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(Audit::open("nowhere.csv").unwrap_err().kind(), ErrorKind::NotFound);
    let mut track = Track::open("camelback").unwrap();
    assert_eq!(track.set("speed", "fast").unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(Audit::from_rows(&["a"], [[1.0]]).unwrap_err().kind(), ErrorKind::Invalid);
}
