//! `diff` and `--compare` read a file in the same way, and call two runs the same only if they
//! have a physical column in common.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::{
    HEARTLINE, RunOutput, Table, assert_prints, capture, case_path, number, temp_folder_with, words,
};

fn run(folder: impl AsRef<Path>, line: &str) -> RunOutput {
    capture(Command::new(HEARTLINE).args(words(line)).current_dir(folder))
}

#[track_caller]
fn diff(folder: impl AsRef<Path>, arguments: &str) -> Value {
    let output = run(folder, &format!("diff {arguments} --json"));
    serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{}", output.stderr))
}

fn max_difference(diff: &Value, column: &str) -> f64 {
    number(&diff["columns"][column]["max"])
}

#[test]
fn a_recording_of_twice_the_force_differs() {
    let found = diff(case_path("recordings"), "camelback doubled.csv --dt 0.02");
    assert!(found["same"] == false && max_difference(&found, "g_total") > 1.0, "{found}");
}

#[test]
fn files_that_share_only_clocks_and_counters_cannot_be_diffed() {
    for (a, b) in [
        ("t,k\n0,1\n1,2\n", "t,j\n0,1\n1,2\n"),
        ("tick,t,frame,dt,k\n0,0,7,1,1\n", "tick,t,frame,dt,j\n0,0,7,1,1\n"),
        ("t,timestamp,lap,k\n0,5,1,1\n", "t,timestamp,lap,j\n0,5,1,1\n"),
        ("t,e,k\n0,1,\n1,1,\n", "t,j,k\n0,1,\n1,1,\n"),
    ] {
        assert_prints(temp_folder_with(&[("a", a), ("b", b)]), "diff a b", 2, "physical");
    }
}

#[test]
fn a_file_with_a_clock_and_no_ticks_is_paired_by_time() {
    let found = diff(case_path("recordings"), "camelback own-ride-50hz.csv");
    assert!(found["by"] == "t" && max_difference(&found, "g_vert") < 0.01, "{found}");
    assert_prints(case_path("recordings"), "diff camelback own-ride-50hz.csv", 1, "name it first");
    // Compared at the recording's own rows, the only difference is its rounding to 0.001 g.
    let found = diff(case_path("recordings"), "own-ride-50hz.csv camelback");
    assert!(max_difference(&found, "g_vert") < 0.000_501, "{found}");

    let folder = temp_folder_with(&[]);
    run(&folder, "run camelback --dt 0.01 --every 5 --select t,x,y,z,speed --csv thin.csv");
    assert_prints(&folder, "diff thin.csv camelback --dt 0.01", 0, "paired by t");
    assert_prints(&folder, "diff thin.csv camelback --dt 0.01 --friction 0.021", 1, "differ");
}

#[test]
fn diff_and_compare_both_read_plain_xyz_columns_as_a_force() {
    let folder = case_path("recordings");
    let notice = "own-ride-bare-xyz.csv is a recording in g";
    assert_prints(&folder, "report camelback --compare own-ride-bare-xyz.csv -o -", 0, notice);
    assert_prints(&folder, "diff camelback own-ride-bare-xyz.csv --by t", 1, notice);
    for other in ["camelback", "own-ride-50hz.csv"] {
        let found = diff(&folder, &format!("own-ride-bare-xyz.csv {other}"));
        // Each of three axes is rounded to 0.0005 g.
        assert!(
            max_difference(&found, "g_total") < 0.001 && found["columns"]["x"].is_null(),
            "{found}"
        );
    }
}

#[test]
fn diff_shifts_a_recordings_clock_as_compare_does() {
    assert_prints(case_path("recordings"), "diff control.csv circuit", 1, "shifted by -3.05 s");
}

#[test]
fn a_logged_speed_is_compared_with_the_ride_by_distance() {
    let folder = case_path("recordings");
    let page = run(&folder, "report telemetry.csv --compare telemetry.csv -o -");
    assert!(page.stderr.contains("the logged speed is laid over the ride's by distance"));
    assert!(page.status == 0 && !page.stdout.contains("never differ"));
    let found = diff(&folder, "telemetry.csv camelback");
    assert!(found["by"] == "s" && max_difference(&found, "speed") > 5.0, "{found}");

    // A log of our own ride, 2 m/s too fast throughout, that begins part of the way along.
    let ride = Table::from_ride("camelback", "--every 50");
    let [x, y, z, speed] = ["x", "y", "z", "speed"].map(|name| ride.column(name));
    let log = |excess: f64| {
        let row =
            |row: usize| format!("{},{},{},{}\n", x[row], y[row], z[row], speed[row] + excess);
        let rows: String = (60..x.len() - 1).map(row).collect();
        format!("position_x,position_y,position_z,speed\n{rows}")
    };
    let folder = temp_folder_with(&[("fast.csv", &log(2.0)), ("true.csv", &log(0.0))]);
    assert_prints(&folder, "report camelback --compare fast.csv -o -", 0, "differ by 2.00 m/s rms");
    assert_prints(&folder, "report camelback --compare true.csv -o -", 0, "differ by 0.00 m/s rms");
    assert_prints(&folder, "report circuit --compare true.csv -o -", 0, "along its own path");
    assert_prints(&folder, "diff fast.csv true.csv", 1, "speed is");
    assert_prints(&folder, "diff fast.csv fast.csv", 0, "the same");
}

fn write_archive(path: &Path, tables: &[(&str, &str)]) {
    let mut archive = zip::ZipWriter::new(fs::File::create(path).unwrap());
    for (name, text) in tables {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap();
}

#[test]
fn a_phone_archive_is_read_with_gravity_included() {
    let compare = "report camelback --compare phone-export.zip -o -";
    assert_prints(case_path("recordings"), compare, 0, "and is close");
    assert_prints(
        case_path("recordings"),
        "diff phone-export.zip own-ride-50hz.csv",
        0,
        "the same",
    );

    let ride = Table::from_ride("camelback", "--every 20");
    let [t, vertical, lateral, long] =
        ["t", "g_vert", "g_lat", "g_long"].map(|name| ride.column(name));
    // The sensor reads `force_scale` times the rider's force, plus `extra_gravity` g vertically.
    let table = |header: &str, force_scale: f64, extra_gravity: f64| {
        let row = |row: usize| {
            let force = [
                force_scale * vertical[row] + extra_gravity,
                force_scale * lateral[row],
                force_scale * long[row],
            ];
            let [z, y, x] = force.map(|g| 9.80665 * g);
            let timestamp = if header.starts_with("time,") { "1700000000000000000," } else { "" };
            format!("{timestamp}{},{z},{y},{x}\n", t[row])
        };
        format!("{header}\n{}", (0..t.len()).map(row).collect::<String>())
    };
    let logger_header = "time,seconds_elapsed,z,y,x";
    let phyphox_header =
        |sensor: &str| format!("Time (s),{sensor} z (m/s^2),{sensor} y (m/s^2),{sensor} x (m/s^2)");
    let folder = temp_folder_with(&[]);
    for (tables, notice) in [
        (
            [
                ("Gyroscope.csv", table(logger_header, 0.1, 0.0)),
                ("Gravity.csv", table(logger_header, 0.0, 1.0)),
                ("Accelerometer.csv", table(logger_header, 1.0, -1.0)),
            ],
            "read `Accelerometer.csv` from the archive, and added `Gravity.csv`",
        ),
        (
            [
                ("Accelerometer.csv", table(logger_header, 1.0, -1.0)),
                ("Gravity.csv", table(logger_header, 0.0, 1.0)),
                ("TotalAcceleration.csv", table(logger_header, 1.0, 0.0)),
            ],
            "read `TotalAcceleration.csv` from the archive",
        ),
        (
            [
                ("meta/device.csv", "property,value\n".into()),
                (
                    "Linear Acceleration.csv",
                    table(&phyphox_header("Linear Acceleration"), 1.0, -1.0),
                ),
                ("Gravity.csv", table(&phyphox_header("Gravity"), 0.0, 1.0)),
            ],
            "and added `Gravity.csv`",
        ),
    ] {
        let tables = tables.each_ref().map(|(name, text)| (*name, text.as_str()));
        write_archive(&folder.path().join("ride.zip"), &tables);
        assert_prints(&folder, "report camelback --compare ride.zip -o -", 0, notice);
        let found = diff(&folder, "ride.zip camelback");
        assert!(max_difference(&found, "g_total") < 1e-9, "{notice}: {found}");
    }
}

#[test]
fn a_noisy_recording_without_gravity_is_refused_with_the_reason() {
    for line in ["report circuit -o - --compare", "diff circuit"] {
        let line = format!("{line} no-gravity-noisy.csv");
        assert_prints(case_path("recordings"), &line, 2, "gravity was subtracted");
    }
}

#[test]
fn a_json_summary_is_refused_but_a_pretty_printed_track_is_read() {
    let summary = run(".", "run camelback --dt 0.01 --json").stdout;
    let compact = serde_json::from_str::<Value>(&summary).unwrap().to_string();
    let track = run(".", "convert key-modes -o -").stdout;
    let track = format!("{:#}", serde_json::from_str::<Value>(&track).unwrap());
    let folder =
        temp_folder_with(&[("a.json", &summary), ("b.json", &compact), ("track.json", &track)]);
    for command in ["diff camelback", "report camelback -o - --compare", "audit camelback"] {
        for file in ["a.json", "b.json"] {
            assert_prints(&folder, &format!("{command} {file}"), 2, "run TRACK --csv FILE");
        }
    }
    assert_prints(&folder, "diff track.json track.json --max-time 1", 0, "the same");
}

#[test]
fn a_diff_reports_the_first_differing_stage_and_both_outcomes() {
    let folder = temp_folder_with(&[]);
    run(&folder, "run camelback --dt 0.01 --csv good.csv");
    run(&folder, "run camelback --dt 0.01 --csv thin.csv --every 50");
    // Friction is applied in a step's last stage, and the solvers' free fall differs in its first.
    for (change, stage) in [("--friction 0.03", "energy"), ("--solver verlet", "free fall")] {
        let found = diff(&folder, &format!("good.csv camelback --dt 0.01 {change}"));
        assert!(found["first"]["stage"] == stage, "{}", found["first"]);
    }

    let changed = "camelback --dt 0.01 --friction 0.3";
    let found = diff(&folder, &format!("thin.csv {changed}"));
    let after = crate::summary("camelback", "--dt 0.01 --friction 0.3");
    let before = crate::summary("camelback", "--dt 0.01");
    let outcome = &found["outcome"];
    assert!(found["first"]["stage"].is_null(), "{}", found["first"]);
    assert_ne!(before["end"], after["end"]);
    for (side, summary) in [("a", before), ("b", after)] {
        for field in ["end", "duration", "cost"] {
            assert_eq!(outcome[field][side], summary[field], "{field}");
        }
    }

    let text = run(&folder, &format!("diff good.csv {changed}")).stdout;
    assert!(text.lines().count() <= 24 && text.contains("--json lists them all"), "{text}");
    assert_prints(&folder, &format!("diff thin.csv {changed}"), 1, "lacks the tick before");
}
