//! `sweep`, and the flags and JSON fields of `run` that scripts use.

use std::process::Command;

use serde_json::Value;

use crate::{HEARTLINE, Table, capture, heartline, number, summary, words};

const G: f64 = 9.80665;
/// A point mass with no losses on a straight that climbs 20 m, so outcomes have closed forms.
const RAMP: &str = r#"{"points": [[0, 0, 0], [100, 20, 0]],
    "settings": {"offset": 0, "inertia": 0, "solver": "verlet", "dt": 0.005, "speed": 25}}"#;

fn with_ramp_file<T>(use_path: impl FnOnce(&str) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ramp.json");
    std::fs::write(&path, RAMP).unwrap();
    use_path(path.to_str().unwrap())
}

fn sweep_json(track: &str, flags: &str) -> Value {
    let output = heartline(&[&["sweep", track, "--json"], &words(flags)[..]].concat());
    serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{}", output.stderr))
}

#[test]
fn a_threshold_matches_the_closed_form() {
    let least_speed = (2.0 * G * 20.0).sqrt();
    let most_friction = (0.5 * 25.0 * 25.0 - G * 20.0) / (G * 100.0);
    let cases = [
        ("--vary speed=36..108km/h:4", "speed", least_speed, "above"),
        ("--vary friction=0.2,0", "friction", most_friction, "below"),
        ("--vary points[1].y=10..40:3", "points[1].y", 25.0 * 25.0 / (2.0 * G), "below"),
    ];
    for (flags, name, expected, side) in cases {
        let sweep = with_ramp_file(|ramp| sweep_json(ramp, flags));
        let thresholds = sweep["thresholds"].as_array().unwrap();
        let found = thresholds.iter().find(|threshold| threshold[side] == "finished").unwrap();
        assert_eq!(found["name"], name);
        assert!((number(&found["value"]) / expected - 1.0).abs() < 1e-3, "{found} {expected}");
    }
}

#[test]
fn the_launch_finishes_above_the_reported_threshold_and_not_below_it() {
    let sweep = sweep_json("launch", "--vary zone1.speed=10..35:3 --dt 0.01");
    let thresholds = sweep["thresholds"].as_array().unwrap();
    let found = thresholds.iter().find(|threshold| threshold["above"] == "finished").unwrap();
    let sentence = format!("finishes from zone1.speed {} m/s", number(&found["value"]));
    assert!(found["message"].as_str().unwrap().starts_with(&sentence), "{found}");

    let between =
        format!("--vary zone1.speed={},{} --dt 0.01", found["between"][0], found["between"][1]);
    let rides = &sweep_json("launch", &between)["rides"];
    assert!(rides[0]["end"] == found["below"] && rides[1]["end"] == "finished");
}

#[test]
fn a_grid_matches_run_on_any_number_of_cores() {
    let line = "sweep camelback --dt 0.02 --vary friction=0..0.2:3 --vary solver=v3,verlet --csv -";
    let rows = heartline(&words(line)).stdout;
    let ride = summary("camelback", "--dt 0.02 --friction 0.1 --solver verlet");
    let start = format!("0.1,verlet,{},{},", ride["end"].as_str().unwrap(), ride["duration"]);
    assert!(
        rows.lines().count() == 7 && rows.lines().nth(4).unwrap().starts_with(&start),
        "{rows}"
    );
    if cfg!(target_os = "linux") {
        assert_eq!(
            capture(Command::new("taskset").args(["1", HEARTLINE]).args(words(line))).stdout,
            rows
        );
    }
}

#[test]
fn an_invalid_sweep_is_refused_with_a_hint() {
    for (flags, hint) in [
        ("--vary speed=1..9:9000 --vary mass=1..9:9000", "over the limit"),
        ("--vary speed=1..9:99999999999", "give 2 to"),
        ("--vary frction=0..1", "did you mean `friction`"),
        ("--vary zone9.speed=1..9", "the track has"),
        ("--vary zone1.sped=1..9", "did you mean `speed`"),
        ("--vary speed=1..9kg", "wrong kind of unit"),
        ("--vary solver=v3..verlet", "with commas"),
        ("--vary friction=-1..1", "cannot be -1"),
    ] {
        let output = heartline(&[&["sweep", "launch"], &words(flags)[..]].concat());
        assert!(output.status == 2 && output.stderr.contains(hint), "{flags}: {}", output.stderr);
    }
}

#[test]
fn run_accepts_a_zone_and_columns_and_reports_its_settings_and_gates() {
    with_ramp_file(|ramp| {
        let flags = ["--speed", "1", "--zone", "lift 0m 102m 18km/h"];
        let rows =
            heartline(&[&["run", ramp, "--csv", "-", "--select", "speed,t"], &flags[..]].concat());
        let table = Table::parse(&rows.stdout);
        assert_eq!(table.names, ["speed", "t"]);
        assert!((table.column("speed").last().unwrap() - 5.0).abs() < 1e-9);

        let ride = summary(ramp, "--speed 10 --expect-finish --max-drift 1");
        assert!(ride["settings"]["speed"] == 10 && ride["settings"]["solver"] == "verlet");
        let gates = &ride["gates"];
        assert!(gates["expect_finish"]["pass"] == false && gates["max_drift"]["pass"] == true);
        assert!(gates.get("check_limits").is_none());
    });
}

#[test]
fn advice_gives_the_highest_friction_that_finishes() {
    let message = with_ramp_file(|ramp| summary(ramp, "--friction 0.2"))["message"].to_string();
    // The closed form gives 0.11866.
    assert!(
        message.contains("The highest friction that finishes is --friction 0.118"),
        "{message}"
    );
}

#[test]
fn advice_on_a_tight_crest_names_the_point_to_move_and_suggests_no_offset() {
    let message = summary(&crate::case_path("tight-crest.json"), "")["message"].to_string();
    assert!(message.contains("move points[4]") && !message.contains("--offset"), "{message}");
}

#[test]
fn a_verdict_says_when_it_depends_on_an_assumed_friction() {
    // After a drop of 20 m, 400 m of track take 10 m of height at the assumed 0.025, and 12 m at 0.03.
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dip.txt");
    std::fs::write(&path, "0 20 0\n100 8 0\n200 0 0\n300 3 0\n400 10 0\n").unwrap();
    let limits = |flags: &str| summary(path.to_str().unwrap(), flags)["limits"].clone();
    let assumed = limits("");
    assert!(
        assumed["pass"] == true && assumed["depends_on"] == serde_json::json!(["friction"]),
        "{assumed}"
    );
    assert!(assumed["message"].to_string().contains("with friction 0.03 in place of 0.025"));
    assert_eq!(limits("--friction 0.025")["depends_on"], serde_json::json!([]));
}

#[test]
fn run_can_set_the_parameters_that_sweep_varies() {
    let end = |speed: &str| {
        crate::summary("launch", &format!("--max-time 30 --set zone1.speed={speed}"))["end"].clone()
    };
    for missing in ["zone3.speed=1", "points[99].y=1"] {
        assert_eq!(crate::heartline(&["run", "launch", "--set", missing]).status, 2);
    }
    assert!(end("32") == "finished" && end("30") != "finished");
}
