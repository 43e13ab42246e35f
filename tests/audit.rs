//! The audit's verdicts: on generated solvers, and on each small trace that it once got wrong.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

#[path = "support/solvers/mod.rs"]
mod solvers;

use std::process::Command;

use serde_json::Value;
use solvers::{Bug, Case, Method, Scores, Style, Trace};

/// The exit status and the JSON of an audit of files in `cases/audit`.
fn audit(arguments: &str) -> (i32, Value) {
    let output = Command::new(env!("CARGO_BIN_EXE_heartline"))
        .args(["audit", "--json"])
        .args(arguments.split(' '))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/audit"))
        .output()
        .unwrap();
    (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap())
}

fn findings(audit: &Value) -> Vec<(&str, u64)> {
    let all = audit["findings"].as_array().unwrap().iter();
    all.map(|found| (found["kind"].as_str().unwrap(), found["tick"].as_u64().unwrap())).collect()
}

fn energy(audit: &Value, path: &str) -> f64 {
    audit["measured_energy"].pointer(path).and_then(Value::as_f64).unwrap()
}

#[test]
fn a_broken_solver_has_its_finding_with_a_track_or_without() {
    let cases = [
        ("wrong-g.csv", ("wrong_g", 0), "added as vectors"),
        ("camelback wrong-g.csv", ("wrong_g", 0), "added as vectors"),
        ("gains-energy.csv", ("stray_force", 118), "stronger above 22 m/s"),
        ("camelback gains-energy.csv", ("stray_force", 118), "stronger above 22 m/s"),
        ("param-tiny-speed.csv", ("off_pace", 0), "parameter used as its arc length"),
        ("gravity-backwards.csv --up y", ("stray_force", 0), "sign reversed"),
        ("gravity-times-speed.csv", ("stray_force", 0), "multiplied by the step's distance"),
    ];
    for (arguments, first, cause) in cases {
        let (status, audit) = audit(arguments);
        assert_eq!((status, audit["verdict"].as_str()), (1, Some("findings")), "{arguments}");
        assert_eq!(findings(&audit)[0], first, "{arguments}");
        assert!(audit["findings"][0]["message"].as_str().unwrap().contains(cause), "{audit}");
    }
}

#[test]
fn what_cannot_be_proved_is_unexplained_with_its_reason_and_fails_only_when_strict() {
    let cases = [
        ("slope-wrong-place.csv", "does not reproduce"),
        ("euler-in-parameter.csv", "smaller dt"),
        ("powered.csv", "does not reproduce"),
        ("offset.csv", "com_x"),
        ("corner.csv", "slope changes too little"),
        ("two-cars.csv", "`car` identifies 2 cars"),
        ("gravity-backwards.csv", "if y is up, its sign is reversed"),
    ];
    for (arguments, reason) in cases {
        let (status, report) = audit(arguments);
        assert_eq!((status, report["verdict"].as_str()), (0, Some("unexplained")), "{arguments}");
        assert!(
            report["clean"] == true && report["reasons"].to_string().contains(reason),
            "{report}"
        );
        assert!(report["rules_out"].is_null() && energy(&report, "/largest_rise") >= 0.0);
        assert_eq!(audit(&format!("{arguments} --strict")).0, 1, "{arguments}");
    }
}

#[test]
fn a_clean_verdict_passes_when_strict_and_says_what_it_rules_out() {
    for arguments in ["swing.csv --strict", "gravity-backwards.csv --up -y --strict"] {
        let (status, audit) = audit(arguments);
        assert_eq!((status, audit["verdict"].as_str()), (0, Some("clean")), "{arguments}");
        assert!(audit["rules_out"]["force"].as_f64().unwrap() > 0.0);
    }
}

/// The change in `v²/2 + g·y` from the first row to the last, worked out here from the file.
fn true_energy_change(name: &str, gravity: f64) -> f64 {
    let path = format!("{}/tests/cases/audit/{name}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    let energy = |line: Option<&str>| {
        let row: Vec<f64> = line.unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
        0.5 * row[4] * row[4] + gravity * row[2]
    };
    energy(text.lines().last()) - energy(text.lines().nth(1))
}

#[test]
fn the_measured_energy_is_that_of_the_rows_and_its_parts_add_up() {
    for (name, gravity) in [("swing.csv", 10.0), ("rod-joint.csv", 900.0), ("powered.csv", 9.81)] {
        let (_, given) = audit(&format!("{name} --gravity {gravity}"));
        let change = true_energy_change(name, gravity);
        assert!((energy(&given, "/change") - change).abs() < 1e-9 * gravity, "{name}");
        assert_eq!(given["measured_energy"]["gravity_source"], "given");
        assert_eq!(findings(&audit(name).1), [], "{name}");
    }

    let (_, swing) = audit("swing.csv");
    let parts = swing["measured_energy"]["parts"].as_object().unwrap();
    let sum: f64 = parts.values().filter_map(Value::as_f64).sum();
    assert!((sum - energy(&swing, "/change")).abs() < 1e-9);
    assert!((energy(&swing, "/parts/method") - true_energy_change("swing.csv", 10.0)).abs() < 0.01);

    let (_, joint) = audit("rod-joint.csv");
    assert_eq!(joint["stretches"].as_array().unwrap().len(), 0);
    assert!(joint["drift_explained"].as_f64().unwrap() <= 0.0, "the joint loses energy");
}

/// A solver that is followed live is audited when it has printed only a few rows.
#[test]
fn the_first_rows_of_a_healthy_trace_have_no_findings() {
    for text in [include_str!("cases/audit/swing.csv"), include_str!("cases/audit/rod-joint.csv")] {
        for rows in [3, 12, 20, 25, 30, 40, 60] {
            let text = text.split_inclusive('\n').take(rows).collect();
            let audit = solvers::audit(&Trace { text, ..Trace::default() }, &[]);
            assert_eq!(findings(&audit), [], "{rows} rows");
        }
    }
}

#[test]
fn generated_solvers_get_the_right_verdicts() {
    let mut scores = Scores::default();
    scores.add_healthy(0..3);
    scores.add_styles(0..2);
    scores.add_bugs(0..2);
    let never_missed = [
        &scores.without_findings,
        &scores.method_not_misnamed,
        &scores.gravity,
        &scores.styles_without_findings,
        &scores.bugs_not_clean,
    ];
    for tally in never_missed {
        assert!(tally.cases > 20 && tally.misses.is_empty(), "{}", tally.misses.join("\n"));
    }
    assert!(scores.clean.pass_rate() >= 0.9, "{}", scores.clean.misses.join("\n"));
}

#[test]
fn more_information_never_removes_a_finding() {
    let mut compared = 0;
    for (seed, bug) in (100..).zip(Bug::ALL) {
        let method = Method::ALL[seed as usize % 4];
        let case = Case { prints_u: false, ..Case::random(seed, method, Some(bug), Style::Plain) };
        let trace_only = solvers::audit(&case.generate_trace(), &[]);
        let with_u = Case { prints_u: true, ..case }.generate_trace();
        let with_more_information = [
            solvers::audit(&with_u, &["--up", "y", "--gravity", "9.81"]),
            solvers::audit(&with_u, &["track.json"]),
        ];
        for finding in findings(&trace_only) {
            compared += 1;
            for audit in &with_more_information {
                assert!(findings(audit).contains(&finding), "{case:?}: {finding:?} in {audit}");
            }
        }
    }
    assert!(compared > 20);
}
