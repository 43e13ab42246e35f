//! The headless commands: their output, their gates (flags such as `--expect-finish` that can fail
//! a run) and their exit status.

use std::process::{Command, Stdio};

use crate::{HEARTLINE, Table, capture, heartline, number, summary, words};

#[test]
fn the_csv_has_the_documented_columns_in_order() {
    let documented = "tick,t,u,s,x,y,z,com_x,com_y,com_z,up_x,up_y,up_z,speed,heart_speed,g_vert,g_lat,g_long,\
        w_roll,w_pitch,w_yaw,e_kin,e_pot,e_rot,work_friction,work_drag,work_brake,work_drive,drift,\
        cand1_x,cand1_y,cand1_z,cand2_x,cand2_y,cand2_z,chosen,normal_err,substeps,cost";
    assert!(heartline(&words("run camelback --csv - --every 5000")).stdout.starts_with(documented));
}

#[test]
fn the_rows_agree_with_the_summary_and_with_each_other() {
    let rows = Table::from_ride("camelback", "--dt 0.01");
    let summary = summary("camelback", "--dt 0.01");
    let last = |name: &str| *rows.column(name).last().unwrap();
    assert_eq!(rows.rows.len() as f64, number(&summary["ticks"]) + 1.0);
    for (column, field) in
        [("t", "duration"), ("s", "length"), ("drift", "drift"), ("cost", "cost")]
    {
        assert_eq!(last(column), number(&summary[field]));
    }
    assert_eq!(
        rows.column("g_vert").into_iter().fold(0.0, f64::max),
        number(&summary["g_vert"]["max"])
    );
    let energy = |row: usize| {
        ["e_kin", "e_pot", "e_rot"].map(|name| rows.column(name)[row]).iter().sum::<f64>()
    };
    let work = last("work_friction") + last("work_drag") + last("work_brake") - last("work_drive");
    assert!((energy(rows.rows.len() - 1) - energy(0) + work - last("drift")).abs() < 1e-6);

    let chosen = rows.column("chosen");
    assert!(chosen[0].is_nan());
    for axis in ["x", "y", "z"] {
        let [com, first, second] =
            ["com", "cand1", "cand2"].map(|name| rows.column(&format!("{name}_{axis}")));
        assert!((1..chosen.len()).all(|row| {
            ([first[row], second[row]][chosen[row] as usize - 1] - com[row]).abs() < 1e-6
        }));
    }
    let thinned = Table::from_ride("camelback", "--dt 0.01 --every 500").column("tick");
    assert_eq!(thinned, [0.0, 500.0, 1000.0, last("tick")]);
}

#[test]
fn a_climbing_left_turn_with_rising_roll_has_positive_lateral_force_and_rates() {
    // Going along +x, left is −z. This turns left and climbs, unbanked.
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("turn.json");
    let roll = r#"{"roll": [{"t": 0, "value": 0, "interpolation": "linear"}, {"t": 40, "value": 4, "interpolation": "linear"}]}"#;
    std::fs::write(
        &path,
        format!(r#"{{"points": [[0, 0, 0], [20, 1, -3], [40, 4, -12]], "bank": {roll}}}"#),
    )
    .unwrap();
    let rows = Table::from_ride(path.to_str().unwrap(), "--speed 20");
    assert!(
        ["g_lat", "w_yaw", "w_pitch", "w_roll"].iter().all(|name| rows.column(name)[1000] > 0.0)
    );
}

#[test]
fn exit_status_distinguishes_success_failure_and_bad_input() {
    let cases = [
        ("run camelback --expect-finish --max-drift 1 --check-limits", 0, ""),
        ("run valley", 0, ""),
        ("run valley --expect-finish", 1, "--expect-finish failed: stalled"),
        ("run camelback --max-drift 0.1", 1, "--max-drift failed"),
        ("run camelback --speed 45 --check-limits", 1, "over the limits"),
        ("run gap", 1, "fault: gap"),
        ("run nowhere.json", 2, "nowhere.json: no such file"),
        ("run camelback --mass -1", 2, "mass cannot be -1"),
        ("run camelback --dt 1e-7", 2, "100 million ticks"),
        ("run camelback --break spede>1", 2, "did you mean `speed`?"),
        ("camelback", 2, "use `heartline run camelback`"),
    ];
    for (line, status, message) in cases {
        let output = capture(Command::new(HEARTLINE).args(words(line)).env("RUST_BACKTRACE", "1"));
        assert!(
            output.status == status && output.stderr.contains(message),
            "{line}: {} {}",
            output.status,
            output.stderr
        );
        assert!(!output.stderr.contains(".rs:") && !output.stderr.contains('\x1b'));
    }
}

#[test]
fn a_break_stops_the_ride_and_prints_the_state() {
    let summary = summary("camelback", "--break speed>10");
    assert_eq!(summary["end"], "break");
    assert!((10.0..10.01).contains(&number(&summary["state"]["speed"])));
    assert!(heartline(&words("run shake --break jitter")).stdout.contains("state at tick"));
}

#[test]
fn the_limits_verdict_does_not_depend_on_dt() {
    for speed in ["3", "45"] {
        let [coarse, fine] = ["0.01", "0.0005"].map(|dt| summary("camelback", &format!("--solver verlet --speed {speed} --dt {dt}"))["limits"].clone());
        assert_eq!(coarse["pass"], fine["pass"]);
        assert!((number(&coarse["margin"]) - number(&fine["margin"])).abs() < 0.02);
    }
}

#[test]
fn converge_finds_each_solvers_order() {
    let output = heartline(&words("converge inline-roll --inertia 0 --dt 0.002 --json"));
    let report: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
    let [v3, verlet] = [0, 1].map(|index| &report["solvers"][index]);
    assert!(
        (number(&v3["order"]) - 1.0).abs() < 0.1 && (number(&verlet["order"]) - 2.0).abs() < 0.2,
        "{report}"
    );
    assert!(number(&v3["adequate_dt"]) < number(&verlet["adequate_dt"]));
}

#[test]
fn samples_and_completions_are_listed() {
    let listed = heartline(&["samples"]).stdout;
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples")).unwrap();
    // The sample solver is a Cargo example, and no track or trace.
    let files = files.filter(|file| file.as_ref().unwrap().file_name() != "solver.rs");
    assert!(listed.starts_with("circuit ") && listed.lines().count() == files.count());
    for shell in ["bash", "zsh", "fish"] {
        assert!(heartline(&["completions", shell]).stdout.contains("friction-model"));
    }
}

#[test]
fn a_closed_output_pipe_is_no_error_but_a_failed_gate_still_fails() {
    for (line, status) in [
        ("run circuit --csv -", 0),
        ("run camelback --max-drift 0.5 --csv -", 1),
        ("run camelback --max-drift 5 --csv -", 0),
        ("run valley --expect-finish --csv /dev/stdout", 1),
        ("converge gap", 1),
    ] {
        let mut command = Command::new(HEARTLINE);
        let mut child = command
            .args(words(line))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.code() == Some(status) && output.stderr.is_empty() == (status == 0),
            "{line}"
        );
    }
}

#[test]
fn imperial_units_change_the_text_but_not_json_or_csv() {
    let run = |flags: &str| heartline(&words(&format!("run camelback --dt 0.01 {flags}"))).stdout;
    let ride = crate::summary("camelback", "--dt 0.01");
    let text = run("--units imperial");
    assert!(
        text.contains(&format!("{:.1} mph", crate::number(&ride["max_speed"]) * 3600.0 / 1609.344))
    );
    assert!(text.contains(&format!("{:.1} ft", crate::number(&ride["length"]) / 0.3048)));
    assert!(!text.contains("m/s") && !text.contains(" m "), "{text}");
    for format_flag in ["--json", "--csv -"] {
        assert!(run(format_flag) == run(&format!("{format_flag} --units imperial")));
    }
}

#[test]
fn the_airtime_highlights_add_up_to_the_total_airtime() {
    let ride = crate::summary("circuit", "");
    let highlights = |kind: &'static str| {
        ride["highlights"]
            .as_array()
            .unwrap()
            .iter()
            .filter(move |highlight| highlight["kind"] == kind)
    };
    let ticks: f64 = highlights("airtime")
        .map(|highlight| {
            crate::number(&highlight["last_tick"]) - crate::number(&highlight["tick"]) + 1.0
        })
        .sum();
    assert!(
        (0.001 * ticks - crate::number(&ride["airtime"])).abs() < 1e-6
            && highlights("intense").count() > 0
    );
}
