//! NoLimits 2 parks with their stations, brakes and friction, and rides that begin part of the way
//! along a track.

use std::f64::consts::TAU;

use serde_json::Value;

use crate::{Table, case_path, heartline, number, summary};

fn park_summary(name: &str, flags: &str) -> Value {
    summary(&case_path(&format!("{name}.nl2park")), flags)
}

/// The largest force along one axis, either way, in any seat.
pub fn peak_force(ride: &Value, axis: &str) -> f64 {
    let seats = ride["seats"].as_array().unwrap().iter();
    let extremes =
        seats.flat_map(|seat| ["min", "max"].map(|extreme| number(&seat[axis][extreme]).abs()));
    extremes.fold(0.0, f64::max)
}

#[test]
fn a_short_bezier_handle_does_not_jolt_the_car() {
    for flags in ["", "--cars 1"] {
        let ride = park_summary("short-handle", flags);
        assert_eq!(ride["end"], "finished");
        assert!(peak_force(&ride, "g_lat") < 1e-6 && peak_force(&ride, "g_long") < 1.0, "{ride}");
    }
}

#[test]
fn a_circuit_starts_in_its_station_wherever_it_was_drawn_from() {
    let [first, second] =
        ["oval-from-station", "oval-from-valley"].map(|name| park_summary(name, ""));
    assert!(first["end"] == "finished" && second["limits"]["whole_ride"] == true);
    assert!((number(&first["duration"]) / number(&second["duration"]) - 1.0).abs() < 0.01);
    assert!(second["message"].as_str().unwrap().starts_with("finished 476.1 m"), "{second}");
    assert_eq!(park_summary("oval-from-valley", "--start 0")["limits"]["pass"], false);
}

#[test]
fn a_station_brakes_at_its_own_rate_to_the_speed_of_its_tyres() {
    let ride = Table::from_ride(&case_path("station-stop.nl2park"), "--friction 0 --drag 0");
    assert!((ride.column("speed").last().unwrap() - 2.2).abs() < 1e-3);
    assert!((ride.at_distances("g_long", &[140.0])[0] + 7.85 / 9.80665).abs() < 0.01);
}

#[test]
fn a_parks_custom_friction_is_used_unless_overridden() {
    let ride = park_summary("custom-friction", "--solver verlet");
    assert!((number(&ride["duration"]) - 60.0).abs() < 1e-3);
    assert_eq!(park_summary("custom-friction", "--friction 0.03")["end"], "stalled");
}

#[test]
fn an_unmodelled_ride_gets_no_verdict_even_once_converted() {
    let folder = tempfile::tempdir().unwrap();
    let converted = folder.path().join("converted.json").to_str().unwrap().to_owned();
    for (name, reason) in [
        ("valley-4d", "the seats turn"),
        ("valley-flying", "the riders lie"),
        ("switch-midway", "along another track"),
        ("shuttle", "as a shuttle"),
    ] {
        let path = case_path(&format!("{name}.nl2park"));
        assert_eq!(heartline(&["convert", &path, "-o", &converted]).status, 0);
        for ride in [&path, &converted].map(|path| summary(path, "--dt 0.01")) {
            let limits = &ride["limits"];
            assert!(limits["pass"] == false && limits["whole_ride"] == false, "{name}");
            for message in
                [&limits["message"], &ride["notices"][0]].map(|value| value.as_str().unwrap())
            {
                assert!(message.starts_with("no verdict") && message.contains(reason), "{message}");
            }
        }
    }
    assert_eq!(park_summary("valley-seated", "")["limits"]["pass"], true);
}

#[test]
fn a_small_package_that_expands_past_a_limit_is_refused() {
    for name in ["many-weights.nl2pkg", "many-sections.nl2pkg"] {
        let output = heartline(&["run", &case_path(name)]);
        assert!(output.status == 2 && output.stderr.contains("the limit of"), "{}", output.stderr);
    }
}

#[test]
fn a_ride_runs_from_its_start_to_the_end_or_for_whole_laps() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: String| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        path.to_str().unwrap().to_owned()
    };
    let angles = (0..90).map(|index| TAU * f64::from(index) / 90.0);
    let points: Vec<_> =
        angles.map(|angle| [50.0 * angle.cos(), 0.0, 50.0 * angle.sin()]).collect();
    let ring = write("ring.json", format!(r#"{{"closed": true, "points": {points:?}}}"#));
    let line = write("line.json", "[[0, 0, 0], [100, 0, 0]]".into());
    let slope = write("slope.json", "[[0, 0, 0], [80, 60, 0]]".into());
    let common = "--solver verlet --offset 0 --inertia 0 --speed 10 --start 40";
    for (track, flags, end, seconds) in [
        (&ring, "", "finished", 5.0 * TAU),
        (&ring, "--laps 2 --cars 5 --seat back", "finished", 10.0 * TAU),
        (&line, "", "finished", 6.0),
        (&line, "--cars 5", "finished", 5.0),
        // The car rolls back past where it began, to the track's start: 40 + 10·t − 3·t² = 0.
        (&slope, "--gravity 10", "rolled_back", (10.0 + 580.0_f64.sqrt()) / 6.0),
        (&slope, "--gravity 10 --cars 3", "rolled_back", (10.0 + 580.0_f64.sqrt()) / 6.0),
    ] {
        let ride = summary(track, &format!("{common} {flags}"));
        assert_eq!(ride["end"], end, "{flags}");
        assert!((number(&ride["duration"]) - seconds).abs() < 2e-3, "{flags}: {ride}");
    }
    for flags in [&["--start", "100"][..], &["--start", "95", "--cars", "4"]] {
        assert_eq!(heartline(&[&["run", &line], flags].concat()).status, 2);
    }
}

/// The fixture is frozen, like those of versions 1 and 2.
#[test]
fn version_3_opens_with_nothing_lost_and_is_written_only_when_needed() {
    let fixture = format!("{}/tests/fixtures/version-3.json", env!("CARGO_MANIFEST_DIR"));
    let written = |track: &str, flags: &[&str]| -> Value {
        let output = heartline(&[&["convert", track, "-o", "-"], flags].concat());
        serde_json::from_str(&output.stdout).unwrap()
    };
    // It takes 1 s to the brake, 1.5 s and one onset to slow over 22.5 m, and 9.5 s for the rest.
    let ride = summary(&fixture, "");
    assert!((number(&ride["duration"]) - 12.3).abs() < 1e-3 && ride["limits"]["pass"] == false);

    let rewritten = written(&fixture, &[]);
    assert!(rewritten["version"] == 3 && rewritten["settings"]["start"] == 10);
    assert!(rewritten["zones"][0]["onset"] == 0.3 && rewritten["unmodelled"][6] == "other_track");
    assert_eq!(written("camelback", &["--start", "5"])["version"], 3);
    assert_eq!(written(&case_path("station-stop.nl2park"), &[])["version"], 3);
    assert_eq!(written(&case_path("valley-seated.nl2park"), &[])["version"], 2);
    let plain = written("camelback", &["--start", "0", "--cars", "2"]);
    assert!(plain["version"] == 2 && plain["settings"].get("start").is_none());
}

#[test]
fn a_brake_with_an_onset_avoids_a_quick_reversal() {
    let sudden = case_path("brake-onset.json");
    let folder = tempfile::tempdir().unwrap();
    let eased = folder.path().join("eased.json");
    let eased = eased.to_str().unwrap();
    let with_onset = |onset: &str| {
        let text = std::fs::read_to_string(&sudden).unwrap();
        let field = format!(r#""onset": {onset}, "accel""#);
        std::fs::write(eased, text.replace(r#""accel""#, &field)).unwrap();
        heartline(&["run", eased, "--check-limits"])
    };
    assert_eq!(with_onset("0").status, 1);
    assert_eq!(with_onset("0.3").status, 0);
    assert!(with_onset("-1").stderr.contains("zones[0].onset"));
}
