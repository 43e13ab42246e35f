//! Frozen: the commands, flags and JSON fields that release 0.3.0 added, and the files that it wrote.

use std::process::Command;

use serde_json::Value;

/// The exit status, and what was written to standard output and error. It runs in this folder.
fn heartline(line: &str) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_heartline"))
        .args(line.split_whitespace())
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/third_release"))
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

#[test]
fn a_sweep_keeps_its_fields_and_its_columns() {
    let line = "sweep launch --dt 0.02 --vary zone1.speed=28..34:2";
    let sweep = json(&format!("{line} --json"));
    assert_fields(&sweep, Value::is_array, "notices thresholds/0/between");
    assert_fields(&sweep, Value::is_object, "thresholds/0/at");
    assert_fields(&sweep, Value::is_boolean, "rides/1/pass");
    assert_fields(&sweep, Value::is_null, "rides/0/margin");
    assert_fields(&sweep, Value::is_string, "name vary/0 thresholds/0/name thresholds/0/message");
    assert_eq!(sweep["thresholds"][0]["below"], "stalled");
    assert_eq!(sweep["thresholds"][0]["above"], "finished");
    assert!((sweep["thresholds"][0]["value"].as_f64().unwrap() - 31.39).abs() < 0.02);

    let columns = "zone1.speed,end,duration,max_speed,g_vert_min,g_vert_max,g_lat_min,g_lat_max,\
                   g_long_min,g_long_max,pass,margin,drift_per_kg,cost";
    assert!(heartline(&format!("{line} --csv")).1.starts_with(columns));
    assert!(columns.split(',').all(|column| !sweep["rides"][1][column].is_null()));

    let grid = json("sweep brake.json --vary points[1].y=6,7 --vary solver=v3,verlet --json");
    assert_eq!(grid["rides"].as_array().unwrap().len(), 4);
}

#[test]
fn a_ride_takes_the_new_flags_and_keeps_its_new_fields() {
    let summary = json("run brake.json --set zone1.speed=12 --start 2m --json");
    assert_eq!(summary["settings"]["start"], 2.0);
    assert_fields(&summary, Value::is_array, "limits/depends_on");
    assert_eq!(heartline("run brake.json --wheelbase 0").0, 0);
    assert!(heartline("run brake.json --csv - --select speed,t").1.starts_with("speed,t\n14"));

    for command in ["run", "converge", "convert -o -", "sweep --vary friction=0,0.01"] {
        let output = Command::new(env!("CARGO_BIN_EXE_heartline"))
            .args(command.split(' '))
            .args(["camelback", "--max-time", "0.2", "--set", "speed=4"])
            .args(["--zone", "brake 10m 20m 5"])
            .output()
            .unwrap();
        assert!(output.status.success(), "{command}");
    }

    let events = "step_jump speed_jump speed_clamp stray_force off_pace wrong_g wrong_setting";
    let never: String = events.split(' ').map(|event| format!("--break {event} ")).collect();
    assert_eq!(json(&format!("run brake.json --json {never}"))["end"], "finished");
}

#[test]
fn an_audit_needs_no_track_and_keeps_its_new_fields() {
    let audit = json("audit lost-step --json");
    assert_eq!(audit["clean"], false);
    assert_eq!(audit["law"], "none");
    assert_eq!(audit["method"], "semi_implicit_euler");
    assert_eq!(audit["findings"][0]["kind"], "step_jump");
    assert_eq!(audit["findings"][0]["tick"], 201);
    assert_eq!(audit["fitted"]["friction_model"], "weight");
    assert_eq!(audit["fitted"]["up"], "y");
    assert_fields(&audit, Value::is_null, "fitted/damping fitted/offset");
    assert_fields(
        &audit,
        Value::is_number,
        "fitted/gravity fitted/friction fitted/drag fitted/scale",
    );

    let audit = json("audit leak --json");
    assert_eq!(audit["method"], "v3");
    assert_eq!(audit["stretches"][0]["kind"], "brake");
    assert_fields(&audit, Value::is_u64, "stretches/0/tick stretches/0/last_tick");
    assert_fields(&audit, Value::is_number, "stretches/0/force");

    let audit = json("audit lost-step --gravity 4.9 --up y --scale 1 --json");
    assert_eq!(audit["findings"][0]["kind"], "wrong_setting");
}

#[test]
fn the_exit_status_of_an_audit_tells_only_of_findings() {
    let cases = [
        ("audit lost-step", 1),
        ("audit brake.json brake.csv", 0),
        ("audit thinned.csv", 0),
        ("audit nowhere.csv", 2),
    ];
    for (line, status) in cases {
        assert_eq!(heartline(line).0, status, "{line}");
    }
    assert_eq!(json("audit thinned.csv --json")["clean"], true);

    let output = Command::new(env!("CARGO_BIN_EXE_heartline"))
        .args(["audit", "-"])
        .stdin(std::fs::File::open("samples/lost-step.csv").unwrap())
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn the_inspector_takes_its_new_flags() {
    for line in ["--trace brake.csv --bandwidth 20", "brake.json --start 1"] {
        // With no terminal, the inspector gets as far as saying so.
        let (status, _, errors) = heartline(line);
        assert!(status == 2 && errors.contains("needs a terminal"), "{line}: {errors}");
    }
}

#[test]
fn a_report_may_be_a_png_or_of_a_trace_alone() {
    let (status, page, _) = heartline("report --trace lost-step -o -");
    assert!(status == 0 && page.starts_with("<!doctype html>"));

    let picture = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("third-release.png");
    let mut command = Command::new(env!("CARGO_BIN_EXE_heartline"));
    command.args(["report", "camelback", "--dt", "0.02", "-o"]).arg(&picture);
    assert!(command.output().unwrap().status.success());
    assert!(std::fs::read(picture).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn the_files_that_the_release_wrote_open_whole() {
    let track: Value = serde_json::from_str(include_str!("brake.json")).unwrap();
    assert_eq!(track["version"], 3);

    // The track file still rides as it did, row for row and in every column.
    let traces =
        [("brake.csv", include_str!("brake.csv")), ("thinned.csv", include_str!("thinned.csv"))];
    for (name, text) in traces {
        let rows = text.lines().count() - 1;
        let columns = text.lines().next().unwrap().split(',').count();
        assert_eq!(json(&format!("audit brake.json {name} --json"))["rows"], rows);

        let diff = json(&format!("diff {name} brake.json --tolerance 1e-6 --json"));
        assert_eq!(diff["same"], true, "{}", diff["first"]);
        assert_eq!(diff["rows"], rows);
        assert_eq!(diff["columns"].as_object().unwrap().len(), columns - 1);
    }
}
