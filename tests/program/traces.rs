//! `audit` and `diff`, and the sample trace that the walk-through's ten lines print.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::{HEARTLINE, RunOutput, capture, heartline, number, words};

/// The walk-through's solver: ours, with one planted bug.
fn leaky_trace() -> Result<String, Box<dyn std::error::Error>> {
    use std::fmt::Write;

    use heartline::{Curve, ONE_G, PhysicsStateV3, Zone, nalgebra::Vector3};
    let points = [[0, 30, 0], [20, 24, 0], [55, 8, 0], [100, 18, 6], [135, 8, 20], [160, 5, 34]];
    let curve =
        Curve::through_points(&points.map(|point| Vector3::from(point.map(f64::from))), false)?;
    let car = PhysicsStateV3::new(500.0, -Vector3::y() * ONE_G, &curve, 1.1, 0.02);
    let mut car = car.with_zones(&[Zone::brake(140.0..174.0, 2.0, 5.0)]);
    let mut out = String::new();
    car.set_speed(3.0);

    writeln!(out, "t,u,com_x,com_y,com_z,speed,w_x,w_y,w_z")?;
    loop {
        let t = car.time();
        let u = car.u();
        let speed = car.velocity().norm();
        let [[x, y, z], [wx, wy, wz]] =
            [car.position().0, car.angular_velocity()].map(<[f64; 3]>::from);
        writeln!(out, "{t:.6},{u:.8},{x:.6},{y:.6},{z:.6},{speed:.6},{wx:.6},{wy:.6},{wz:.6}")?;
        if car.step(0.01, &curve).is_err() {
            break;
        }
        // The bug: on passing the curve's third point, the car loses 2 J/kg.
        if car.prev_u() < 2.0 && car.u() >= 2.0 {
            car.reduce_energy_by(1000.0);
        }
    }
    Ok(out)
}

fn json(output: &RunOutput) -> Value {
    serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{}", output.stderr))
}

#[test]
fn the_sample_trace_is_what_its_solver_prints_and_the_audit_finds_its_one_bug() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/leak.csv");
    let trace = leaky_trace().unwrap();
    if std::env::var_os("INSTA_UPDATE").is_some() {
        fs::write(path, &trace).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == trace, "INSTA_UPDATE=always renews it");

    let source = include_str!("traces.rs");
    let page = include_str!("../../docs/traces.md");
    let shown = page.split("```").find(|block| block.starts_with("rust")).unwrap().lines().skip(1);
    assert!(shown.map(|line| source.contains(line)).eq([true; 12]), "the walk-through's lines");

    let output = heartline(&["audit", "camelback", path, "--json"]);
    let audit = json(&output);
    let u = crate::Table::parse(&trace).column("u");
    let [finding] = &audit["findings"].as_array().unwrap()[..] else { panic!("{audit}") };
    assert!(output.status == 1 && audit["law"] == "v3" && finding["kind"] == "energy_jump");
    assert_eq!(finding["tick"], u.iter().position(|&u| u >= 2.0).unwrap());
    assert!(
        (number(&audit["drift_unexplained"]) + 1000.0).abs() < 5.0 && audit["ticks"] == u.len() - 1
    );
}

#[test]
fn audit_and_diff_exit_with_0_for_agreement_1_for_a_finding_and_2_for_bad_input() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| capture(Command::new(HEARTLINE).args(words(line)).current_dir(&folder));
    run("run camelback --dt 0.01 --csv good.csv");
    run("run camelback --dt 0.01 --csv thin.csv --every 7");
    run("run camelback --dt 0.01 --csv short.csv --max-time 5");
    let good = fs::read_to_string(folder.path().join("good.csv")).unwrap();
    let table = crate::Table::parse(&good);
    let [t, x, speed] = ["t", "com_x", "speed"].map(|name| table.column(name));
    let rounded: String = (0..t.len())
        .map(|row| format!("{:.6};{:.4};{:.3}\n", t[row], x[row], speed[row]))
        .collect();
    fs::write(folder.path().join("rounded.csv"), format!("time;px;v\n{rounded}")).unwrap();
    fs::write(folder.path().join("bad.csv"), good.replacen("\n5,0.05,", "\n5,soon,", 1)).unwrap();
    fs::File::create(folder.path().join("huge.csv")).unwrap().set_len(5 << 30).unwrap();

    let cases = [
        ("audit camelback good.csv", 0, "clean"),
        ("audit camelback good.csv --offset 1", 1, "off_tube"),
        ("audit camelback bad.csv", 2, "bad.csv: line 7, column 2: `t` is `soon`"),
        ("audit camelback huge.csv", 2, "limit of 4 GB"),
        ("audit camelback rounded.csv", 2, "--columns com_x=px"),
        ("diff good.csv camelback --dt 0.01", 0, "the same"),
        ("diff camelback thin.csv --dt 0.01", 0, "the same"),
        ("diff rounded.csv good.csv --columns com_x=px,speed=v", 0, "3 columns"),
        ("diff rounded.csv good.csv --columns com_x=px --tolerance 0", 1, "tick 0: com_x"),
        ("diff good.csv camelback --dt 0.01 --solver verlet", 1, "tick 1:"),
        ("diff good.csv short.csv", 1, "tick 501: short.csv has no such row"),
        ("diff short.csv good.csv --by t", 1, "short.csv has no such row"),
        ("diff camelback camelback --by s", 0, "the same"),
        ("diff good.csv nowhere", 2, "no such file"),
    ];
    for (line, status, text) in cases {
        let output = run(line);
        let printed = output.stdout + &output.stderr;
        assert!(output.status == status && printed.contains(text), "{line}: {printed}");
    }
    let diff = json(&run("diff good.csv camelback --dt 0.01 --speed 4 --json"));
    assert!(
        diff["same"] == false && diff["first"]["tick"] == 0 && diff["first"]["column"] == "speed"
    );
    assert!(
        diff["first"]["a"] == 3.0
            && diff["first"]["b"] == 4.0
            && number(&diff["columns"]["speed"]["max"]) >= 1.0
    );
}

#[test]
fn rows_are_interpolated_by_time_or_distance() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, intervals: u32, speed_offset: f64| {
        let row = |index| {
            let t = 10.0 * f64::from(index) / f64::from(intervals);
            format!("{t:e},{:e},{:e}\n", 2.0 * t, 3.0 * t + speed_offset)
        };
        let text: String = (0..=intervals).map(row).collect();
        fs::write(folder.path().join(name), format!("t,s,speed\n{text}")).unwrap();
    };
    write("a.csv", 70, 0.0);
    write("b.csv", 30, 0.25);
    for by in ["t", "s"] {
        let diff = json(&capture(
            Command::new(HEARTLINE)
                .args(["diff", "a.csv", "b.csv", "--json", "--by", by])
                .current_dir(&folder),
        ));
        let speed = &diff["columns"]["speed"];
        assert!(
            (number(&speed["rms"]) - 0.25).abs() < 1e-12
                && (number(&speed["signed"]) + 0.25).abs() < 1e-12
                && diff["rows"] == 71
        );
    }
}

#[test]
fn an_euler_solvers_planted_bug_is_the_only_finding() {
    let folder = tempfile::tempdir().unwrap();
    let [track, trace] =
        ["slope.json", "euler.csv"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&track, r#"{"points": [[0, 60, 0], [80, 0, 0]]}"#).unwrap();
    // Explicit Euler down a slope of 3 in 5, which misses gravity on tick 234.
    let mut text = "t,com_x,com_y,com_z,vt\n".to_owned();
    let mut s = 0.0;
    let mut speed = 5.0;
    for tick in 0..400 {
        text += &format!("{},{},{},0,{speed}\n", f64::from(tick) / 100.0, 0.8 * s, 60.0 - 0.6 * s);
        s += 0.01 * speed;
        speed += if tick + 1 == 234 { 0.0 } else { 0.01 * 0.6 * 9.80665 };
    }
    std::fs::write(&trace, text).unwrap();
    let audit = |flags: &str| heartline(&[&["audit", &track, &trace], &words(flags)[..]].concat());
    assert!(words(&audit("").stdout).join(" ").contains("give --columns speed=vt"));
    let found = audit("--offset 0 --columns speed=vt --inertia 0 --json").stdout;
    let found: serde_json::Value = serde_json::from_str(&found).unwrap();
    let [finding] = &found["findings"].as_array().unwrap()[..] else { panic!("{found}") };
    assert!(finding["kind"] == "speed_jump" && finding["tick"] == 234, "{finding}");
}
