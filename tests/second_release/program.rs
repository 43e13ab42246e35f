//! Frozen: the commands, flags, columns and JSON fields that release 0.2.0 added, and its trace.

use std::process::Command;

use serde_json::Value;

/// The exit status, and what was written to standard output and error. It runs in this folder.
fn heartline(line: &str) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_heartline"))
        .args(line.split_whitespace())
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/second_release"))
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[track_caller]
fn json(line: &str) -> Value {
    let (_, output, errors) = heartline(line);
    serde_json::from_str(&output).unwrap_or_else(|_| panic!("{line}: {errors}"))
}

/// `paths` are JSON pointers without their first slash.
#[track_caller]
fn assert_fields(object: &Value, is_right_type: fn(&Value) -> bool, paths: &str) {
    for path in paths.split_whitespace() {
        assert!(object.pointer(&format!("/{path}")).is_some_and(is_right_type), "{path}");
    }
}

const SETTINGS: [&str; 4] = [
    "--bank blend --blend 5 --units imperial",
    "--cars 3 --car-spacing 200cm --seat middle --units metric",
    "--cars 2 --seat 2 --dt 20ms --speed 30mph --mass 1t",
    "--seat front --coaster First --track 1 --scale 1m",
];

#[test]
fn every_command_takes_the_new_settings() {
    let commands = ["run", "run --json", "convert -o -", "report -o -", "diff inline-roll"];
    for settings in SETTINGS {
        for command in commands {
            let line = format!("{command} inline-roll --max-time 0.5 {settings}");
            let (status, _, errors) = heartline(&line);
            assert_eq!(status, 0, "{line}: {errors}");
        }
    }
}

#[test]
fn the_inspector_takes_its_new_flags() {
    let lines = [
        "train.json --trace train.csv --columns t=t --compare solver=verlet --at 0.5s",
        "train.json --compare train.csv --at 10m --do zone --do ends",
        "leak",
    ];
    for line in lines {
        // With no terminal, the inspector gets as far as saying so.
        let (status, _, errors) = heartline(line);
        assert!(status == 2 && errors.contains("needs a terminal"), "{line}: {errors}");
    }
}

#[test]
fn a_report_is_a_page_or_a_picture() {
    let (status, page, _) =
        heartline("report train.json --trace train.csv --columns t=t --compare dt=0.02 --output -");
    assert!(status == 0 && page.starts_with("<!doctype html>") && page.contains("Frozen train"));

    let picture = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("second-release.svg");
    let mut command = Command::new(env!("CARGO_BIN_EXE_heartline"));
    command.args(["report", "back-seat", "--dt", "0.02", "-o"]).arg(&picture);
    assert!(command.output().unwrap().status.success());
    assert!(std::fs::read_to_string(picture).unwrap().starts_with("<svg"));
}

#[test]
fn the_columns_keep_their_names_and_places() {
    let promised = include_str!("train.csv").lines().next().unwrap();
    let rows = heartline("run train.json --csv -").1;
    let header: Vec<&str> = rows.lines().next().unwrap().split(',').collect();
    assert!(header.starts_with(&promised.split(',').collect::<Vec<_>>()));

    let state = &json("run train.json --json --break tick==7")["state"];
    assert_fields(state, Value::is_number, &promised.replace(',', " "));
}

#[test]
fn a_breakpoint_takes_the_new_events_and_units() {
    let events = "bad_time off_tube off_sphere swerve section airtime intense";
    let never: String = events.split(' ').map(|event| format!("--break {event}&&t<0 ")).collect();
    let units = "--break w_roll>1e9deg/s --break drift>1e9J/kg --break t>=490ms";
    assert_eq!(json(&format!("run train.json --json {never} {units}"))["ticks"], 10);
}

#[test]
fn the_summary_keeps_its_new_fields() {
    let summary = json("run circuit --cars 2 --dt 0.01 --json");
    assert_eq!(summary["seats"].as_array().unwrap().len(), 2);
    assert_fields(&summary, Value::is_boolean, "limits/whole_ride");
    assert_fields(&summary, Value::is_string, "highlights/0/kind highlights/0/message");
    assert_fields(&summary, Value::is_u64, "highlights/0/tick highlights/0/last_tick");
    assert_fields(
        &summary,
        Value::is_number,
        "highlights/0/t highlights/0/s seats/1/airtime seats/1/margin seats/1/g_vert/min \
         seats/1/g_vert/max seats/1/g_lat/min seats/1/g_lat/max seats/1/g_long/min \
         seats/1/g_long/max",
    );
    assert_eq!(json("run back-seat --dt 0.01 --json")["end"], "finished");

    let ladder = &json("converge train.json --json")["solvers"][0];
    assert!(ladder.get("note").is_some_and(|note| note.is_string() || note.is_null()));
}

#[test]
fn audit_keeps_its_fields() {
    let audit = json("audit camelback leak --json");
    assert_eq!(audit["clean"], false);
    assert_eq!(audit["law"], "v3");
    assert_eq!(audit["findings"][0]["kind"], "energy_jump");
    assert_eq!(audit["findings"][0]["tick"], 568);
    assert_fields(&audit, Value::is_string, "name end energy findings/0/message");
    assert_fields(&audit, Value::is_u64, "ticks rows findings/0/last_tick");
    assert_fields(&audit, Value::is_array, "notices largest");
    assert_fields(
        &audit,
        Value::is_number,
        "duration drift drift_explained drift_unexplained work_friction findings/0/t findings/0/s",
    );

    // With this offset the car is off its tube on every row.
    let audit = json("audit camelback leak --offset 1 --json");
    assert_fields(&audit, Value::is_string, "largest/0/kind");
    assert_fields(&audit, Value::is_u64, "largest/0/tick largest/0/ticks");
    assert_fields(&audit, Value::is_number, "largest/0/size largest/0/times_usual");
}

#[test]
fn diff_keeps_its_fields() {
    let diff = json("diff train.csv train.json --speed 13 --json");
    assert_eq!(diff["same"], false);
    assert_fields(&diff, Value::is_string, "first/column first/message");
    assert_fields(&diff, Value::is_u64, "rows first/tick columns/speed/tick");
    assert_fields(
        &diff,
        Value::is_number,
        "first/a first/b columns/speed/max columns/speed/rms columns/speed/signed columns/speed/at",
    );
    let diff = json("diff train.csv train.csv --json");
    assert!(diff["same"] == true && diff["first"].is_null());
}

#[test]
fn the_exit_status_tells_the_same_from_a_difference_from_bad_input() {
    let cases = [
        ("audit train.json train.csv --columns speed=speed", 0),
        ("audit camelback leak", 1),
        ("audit camelback nowhere.csv", 2),
        ("diff train.csv train.csv --by tick --columns t=t", 0),
        ("diff train.csv train.json --by t --tolerance 1mm", 0),
        ("diff train.csv train.json --by s --tolerance 1e-6 --speed 13", 1),
        ("diff train.csv nowhere.csv", 2),
        ("report valley --dt 0.01 -o -", 0),
    ];
    for (line, status) in cases {
        assert_eq!(heartline(line).0, status, "{line}");
    }
}

#[test]
fn a_trace_that_the_release_wrote_opens_whole() {
    let rows = include_str!("train.csv").lines().count() - 1;
    let audit = json("audit train.json train.csv --json");
    assert_eq!(audit["rows"], rows);
    assert_eq!(audit["end"], "finished");
    assert_eq!(audit["clean"], true);

    // Every column but the tick, which pairs the rows, is read and is still what v3 computes.
    let diff = json("diff train.csv train.json --tolerance 1e-6 --json");
    assert_eq!(diff["same"], true, "{}", diff["first"]);
    assert_eq!(diff["rows"], rows);
    assert_eq!(diff["columns"].as_object().unwrap().len(), 61);
}
