//! Audits with no track, of solvers whose method, forces and bugs are known.

use std::sync::Arc;

use super::solvers::{BeadMethod, BeadSolver, G, InjectedBug};
use crate::audit::{AuditNotice, ForceIntervalKind, TraceAnalysis, TraceAxes};
use crate::library::Audit;
use crate::testing::assert_close;
use crate::trace::Trace;
use crate::track::Overrides;

const METHODS: [(BeadMethod, &str); 7] = [
    (BeadMethod::Explicit, "explicit_euler"),
    (BeadMethod::SemiImplicit, "semi_implicit_euler"),
    (BeadMethod::MoveFirst, "semi_implicit_euler"),
    (BeadMethod::Height, "speed_from_height"),
    (BeadMethod::Verlet, "velocity_verlet"),
    (BeadMethod::Heun, "second_order"),
    (BeadMethod::Rk4, "runge_kutta"),
];

fn audit_with_settings(text: &str, claims: &[(&str, &str)]) -> Audit {
    let mut flags = Overrides::default();
    claims.iter().for_each(|(name, value)| flags.set(name, value).unwrap());
    let trace = Arc::new(Trace::from_bytes(text.as_bytes()).unwrap());
    Audit::from_study(
        Arc::new(TraceAnalysis::from_trace(trace, None, &flags, &mut |_| {}).unwrap()),
        &mut |_| {},
    )
}

fn audit_text(text: &str) -> Audit {
    audit_with_settings(text, &[])
}

fn describe_findings(audit: &Audit) -> Vec<String> {
    audit.findings().map(|finding| format!("{} {finding}", finding.tick())).collect()
}

/// The same trace, with each row's numbers changed, under another header.
fn rewrite_trace(text: &str, header: &str, change: impl Fn(&[f64]) -> Vec<f64>) -> String {
    let line = |line: &str| {
        let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        change(&row).iter().map(|cell| format!("{cell:.7}")).collect::<Vec<_>>().join(",") + "\n"
    };
    format!("{header}\n{}", text.lines().skip(1).map(line).collect::<String>())
}

#[test]
fn a_healthy_solver_is_clean_and_its_method_and_forces_are_named() {
    for (method, name) in METHODS {
        for rolls_back in [false, method != BeadMethod::Height] {
            let audit = audit_text(
                &BeadSolver { rolls_back, ..BeadSolver::new(method, InjectedBug::None) }
                    .trace_csv()
                    .0,
            );
            assert_eq!(
                (audit.method(), describe_findings(&audit)),
                (Some(name), vec![]),
                "{method:?}"
            );
            assert_close(audit.gravity().unwrap(), G, 1e-3 * G);
            assert_close(audit.friction().unwrap(), 0.02, 0.05 * 0.02);
            assert_close(audit.drag().unwrap(), 3e-4, 0.05 * 3e-4);
            assert!(audit.study.drift_law().is_none() && audit.study.force_intervals.is_empty());
        }
    }
}

#[test]
fn with_few_digits_it_is_still_clean_and_never_misnamed() {
    for (method, name) in METHODS {
        for (decimals, dt) in [(3, 0.005), (3, 1.0 / 30.0), (2, 0.01), (6, 0.001)] {
            let audit = audit_text(
                &BeadSolver { decimals, dt, ..BeadSolver::new(method, InjectedBug::None) }
                    .trace_csv()
                    .0,
            );
            assert_eq!(describe_findings(&audit), [""; 0], "{method:?} {decimals} {dt}");
            let order = if name.ends_with("euler") || method == BeadMethod::Height {
                "first_order"
            } else {
                "second_order"
            };
            assert!(
                audit.method().is_none_or(|found| [name, order].contains(&found)),
                "{method:?} {decimals} {dt}: {:?}",
                audit.method()
            );
        }
    }
}

/// The trace of a solver that prints one step in every `steps`, and does not number them.
fn thinned_trace(method: BeadMethod, steps: usize) -> String {
    let solver =
        BeadSolver { dt: 0.05 / steps as f64, ..BeadSolver::new(method, InjectedBug::None) };
    let (text, _) = solver.trace_csv();
    let (header, rows) = text.split_once('\n').unwrap();
    [header].into_iter().chain(rows.lines().step_by(steps)).collect::<Vec<_>>().join("\n") + "\n"
}

#[test]
fn several_steps_to_a_row_keep_their_order_and_their_forces() {
    for method in [BeadMethod::Explicit, BeadMethod::SemiImplicit, BeadMethod::MoveFirst] {
        for steps in [2, 4, 10, 50] {
            let audit = audit_text(&thinned_trace(method, steps));
            assert_eq!(
                (audit.method(), describe_findings(&audit)),
                (Some("first_order"), vec![]),
                "{steps}"
            );
            assert_close(audit.gravity().unwrap(), G, 1e-3 * G);
            assert_close(audit.friction().unwrap(), 0.02, 0.01 * 0.02);
        }
    }
    assert_eq!(audit_text(&thinned_trace(BeadMethod::Verlet, 2)).method(), Some("second_order"));
    assert_eq!(audit_text(&thinned_trace(BeadMethod::Height, 20)).method(), None);
}

#[test]
fn long_steps_of_a_high_order_give_the_true_gravity() {
    let audit = audit_text(
        &BeadSolver { dt: 0.2, ..BeadSolver::new(BeadMethod::Rk4, InjectedBug::None) }
            .trace_csv()
            .0,
    );
    assert_close(audit.gravity().unwrap(), G, 2e-4 * G);
}

#[test]
fn a_long_rest_changes_nothing_that_is_said_of_the_ride() {
    let solver = BeadSolver {
        friction: 0.17,
        decimals: 6,
        ..BeadSolver::new(BeadMethod::Heun, InjectedBug::None)
    };
    for seconds in [25.0, 200.0, 3000.0] {
        let audit = audit_text(&solver.trace_csv_for(seconds).0);
        assert_eq!(
            (audit.method(), describe_findings(&audit)),
            (Some("second_order"), vec![]),
            "{seconds}"
        );
        assert!(audit.study.force_intervals.is_empty());
        assert_close(audit.gravity().unwrap(), G, 1e-3 * G);
        assert_close(audit.drag().unwrap(), 3e-4, 0.05 * 3e-4);
    }
}

#[test]
fn a_position_above_the_weight_is_no_fault_even_with_no_up() {
    let raised = |row: &[f64]| {
        let slope = -0.15 - 0.5 * (row[1] / 14.0).sin();
        let [x, y] = [-slope, 1.0].map(|part| 1.1 * part / slope.hypot(1.0));
        vec![row[0], row[1] + x, row[2] + y, 0.0, row[4]]
    };
    for method in [BeadMethod::SemiImplicit, BeadMethod::Rk4] {
        let (text, _) = BeadSolver::new(method, InjectedBug::None).trace_csv();
        assert_eq!(
            describe_findings(&audit_text(&rewrite_trace(&text, "t,x,y,z,speed", raised))),
            [""; 0]
        );
    }
}

#[test]
fn a_few_metres_of_track_never_contradict_the_true_settings() {
    let truth = [("gravity", "9.81"), ("friction", "0.02"), ("drag", "3e-4")];
    for (method, _) in METHODS {
        for seconds in [1.0, 1.5, 2.5] {
            let solver = BeadSolver { decimals: 6, ..BeadSolver::new(method, InjectedBug::None) };
            let audit = audit_with_settings(&solver.trace_csv_for(seconds).0, &truth);
            assert_eq!(describe_findings(&audit), [""; 0], "{method:?} {seconds}");
            let fitted = audit.study.fitted_settings();
            let doubt = fitted.gravity_uncertainty.unwrap_or(1e-3 * G);
            assert_close(fitted.gravity.unwrap_or(G), G, 1.5 * doubt);
        }
    }
}

#[test]
fn a_gravity_that_cannot_be_told_is_assumed_and_said() {
    let (text, _) = BeadSolver::new(BeadMethod::SemiImplicit, InjectedBug::TanForSine).trace_csv();
    let audit = audit_with_settings(&text, &[("gravity", "9.5")]);
    assert!(
        audit.study.notices.contains(&AuditNotice::AssumedGravity(9.5, TraceAxes::Y_UP_METRES))
    );
    let ledger = audit.summary.ledger();
    assert_close(ledger.initial / 500.0, 0.5 * 5.0 * 5.0 + 9.5 * 37.0, 1e-6);
    assert_eq!((ledger.friction, ledger.explained), (0.0, 0.0));
}

/// A bead that coasts a few metres up a gentle bend with z up, and rolls back.
fn rollback_trace(friction: f64, speed: f64) -> String {
    let mut text = String::from("t,x,y,z,speed\n");
    let [mut x, mut speed] = [0.0_f64, speed];
    for tick in 0..600 {
        let [y, z] = [-0.02 * x + 3e-4 * x * x, 0.22 * x - 8e-3 * x * x];
        text += &format!("{},{x:.6},{y:.6},{z:.6},{:.6}\n", f64::from(tick) / 100.0, speed.abs());
        let [dy, dz] = [-0.02 + 6e-4 * x, 0.22 - 16e-3 * x];
        let stretch = (1.0 + dy * dy + dz * dz).sqrt();
        speed -= 0.01 * G * (dz / stretch + friction * speed.signum());
        x += 0.01 * speed / stretch;
    }
    text
}

#[test]
fn a_short_path_gets_the_axis_whose_gravity_is_earths_or_the_one_that_is_given() {
    let text = rollback_trace(0.25, 11.0);
    let up = |claims: &[(&str, &str)]| {
        audit_with_settings(&text, claims).study.fitted_settings().axes.vertical
    };
    assert_eq!([up(&[]), up(&[("up", "z")]), up(&[("up", "y")])], [2, 2, 1]);
    assert_close(audit_text(&text).gravity().unwrap(), G, 1e-3 * G);
}

#[test]
fn a_slope_that_cannot_be_seen_is_not_taken_for_friction_or_drag() {
    let text = rewrite_trace(&rollback_trace(0.015, 3.0), "t,x,y,z,speed", |row| {
        vec![row[0], row[1], 0.0, row[3], row[4]]
    });
    let climb: Vec<&str> = text.lines().take(120).collect();
    let audit =
        audit_with_settings(&(climb.join("\n") + "\n"), &[("friction", "0.015"), ("drag", "0")]);
    assert_eq!((audit.friction(), audit.drag(), describe_findings(&audit)), (None, None, vec![]));
}

#[test]
fn friction_that_turns_round_is_no_brake() {
    for speed in [2.0, 3.0, 5.0] {
        let audit = audit_text(&rollback_trace(0.05, speed));
        assert!(audit.is_clean() && audit.study.force_intervals.is_empty(), "{speed}");
    }
}

#[test]
fn rounding_is_not_blamed_on_the_method() {
    let solver =
        BeadSolver { decimals: 2, dt: 0.01, ..BeadSolver::new(BeadMethod::Rk4, InjectedBug::None) };
    let summary = audit_text(&solver.trace_csv().0).summary;
    let said = summary.describe_energy();
    assert!(
        said.contains("cannot tell") || summary.ledger().explained.abs() < 0.01 * 500.0,
        "{said}"
    );
}

#[test]
fn each_bug_is_found_at_its_tick_with_its_cause() {
    let bugs = [
        (InjectedBug::CarryLost, "is the rest carried"),
        (InjectedBug::SpeedReset, "back to its first value"),
        (InjectedBug::SpeedStale, "the speed stays"),
        (InjectedBug::Dropped, "is an update skipped"),
        (InjectedBug::Doubled, "updated twice"),
        (InjectedBug::Clamp, "is it clamped"),
        (InjectedBug::FrictionSign, "sign of the velocity"),
        (InjectedBug::ParameterAsLength, "parameter taken for its length"),
        (InjectedBug::ScalarForce, "added as vectors"),
        (InjectedBug::TanForSine, "tan, taken for the sine"),
        (InjectedBug::FrictionBySlope, "sign from the slope"),
        (InjectedBug::DragSign, "added where it should be taken away"),
    ];
    for method in [BeadMethod::Explicit, BeadMethod::SemiImplicit, BeadMethod::Rk4] {
        for (bug, cause) in bugs {
            let (text, mut ticks) = BeadSolver::new(method, bug).trace_csv();
            ticks.extend(ticks.is_empty().then_some(0));
            let audit = audit_text(&text);
            assert!(!audit.is_clean(), "{method:?} {bug:?}");
            for finding in audit.findings() {
                let is_there = ticks.iter().any(|tick| tick.abs_diff(finding.tick()) <= 1);
                assert!(
                    is_there && finding.to_string().contains(cause),
                    "{method:?} {bug:?}: {:?}",
                    describe_findings(&audit)
                );
            }
        }
    }
}

#[test]
fn the_drift_of_a_method_is_the_energy_that_it_really_makes() {
    for method in
        [BeadMethod::Explicit, BeadMethod::SemiImplicit, BeadMethod::Height, BeadMethod::Rk4]
    {
        let (text, _) =
            BeadSolver { friction: 0.0, drag: 0.0, ..BeadSolver::new(method, InjectedBug::None) }
                .trace_csv();
        let energy = |line: Option<&str>| {
            let row: Vec<f64> =
                line.unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
            0.5 * row[4] * row[4] + G * row[2]
        };
        let made = energy(text.lines().last()) - energy(text.lines().nth(1));
        let audit = audit_text(&text);
        assert_close(audit.summary.ledger().explained / 500.0, made, 0.03 * made.abs() + 0.01);
        assert_eq!((audit.friction(), audit.drag()), (Some(0.0), Some(0.0)));
    }
}

#[test]
fn friction_on_an_incline_and_damping_are_told_for_what_they_are() {
    let fitted = |bug: InjectedBug| {
        let audit = audit_text(&BeadSolver::new(BeadMethod::SemiImplicit, bug).trace_csv().0);
        assert_eq!(
            (audit.method(), describe_findings(&audit)),
            (Some("semi_implicit_euler"), vec![])
        );
        audit.study.fitted_settings()
    };
    let incline = fitted(InjectedBug::Incline);
    assert_eq!(incline.friction_law, Some(crate::audit::FrictionLaw::Incline));
    assert_close(incline.friction.unwrap(), 0.02, 2e-4);
    let damped = fitted(InjectedBug::Damped);
    assert_eq!(damped.friction, Some(0.0));
    assert_close(damped.damping.unwrap(), 0.02, 2e-4);
}

#[test]
fn a_solver_that_steps_in_x_is_not_taken_for_one_with_an_offset() {
    let mut text = String::from("t,x,y,z,speed\n");
    let mut x = 0.0_f64;
    let mut speed = 4.0;
    for tick in 0..1100 {
        let (sin, cos) = (x / 18.0).sin_cos();
        text += &format!("{},{x},{},0,{speed}\n", f64::from(tick) / 60.0, 12.0 * cos - 0.04 * x);
        let slope = -12.0 / 18.0 * sin - 0.04;
        speed -= (G * slope / slope.hypot(1.0) + 0.01 * G) / 60.0;
        x += speed / 60.0 / slope.hypot(1.0);
    }
    let audit = audit_text(&text);
    assert_eq!((audit.method(), describe_findings(&audit)), (Some("semi_implicit_euler"), vec![]));
    assert_close(audit.friction().unwrap(), 0.01, 1e-4);
}

#[test]
fn a_steady_lift_and_brake_are_listed_and_are_no_findings() {
    let audit =
        audit_text(&BeadSolver::new(BeadMethod::SemiImplicit, InjectedBug::Zones).trace_csv().0);
    let [held, brake] = &audit.study.force_intervals[..] else {
        panic!("{:?}", audit.study.force_intervals)
    };
    assert!(audit.is_clean() && held.speeds == [5.0; 2] && brake.kind == ForceIntervalKind::Brake);
    assert_close(brake.mean, -3.0, 0.05);
    assert_close(audit.friction().unwrap(), 0.02, 0.001);
}

#[test]
fn a_lift_is_one_stretch_though_its_speed_comes_from_a_rounded_velocity() {
    let in_parts = |row: &[f64]| {
        let slope = -0.15 - 0.5 * (row[1] / 14.0).sin();
        let [x, y] =
            [1.0, slope].map(|part| (1e4 * row[4] * part / slope.hypot(1.0)).round() / 1e4);
        format!("{},{},{},0,{x:.4},{y:.4},0\n", row[0], row[1], row[2])
    };
    let (text, _) = BeadSolver::new(BeadMethod::SemiImplicit, InjectedBug::Zones).trace_csv();
    let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>();
    let rows: String = text.lines().skip(1).map(|line| in_parts(&row(line))).collect();
    let audit = audit_text(&format!("t,x,y,z,v_x,v_y,v_z\n{rows}"));
    let [held, _brake] = &audit.study.force_intervals[..] else {
        panic!("{:?}", audit.study.force_intervals)
    };
    assert!(audit.is_clean() && held.speeds[0] == held.speeds[1]);
}

#[test]
fn feet_z_up_and_a_screens_y_are_facts() {
    let (text, _) = BeadSolver::new(BeadMethod::Explicit, InjectedBug::None).trace_csv();
    let in_feet =
        |row: &[f64]| vec![row[0], row[1] / 0.3048, row[3], row[2] / 0.3048, row[4] / 0.3048];
    let on_screen = |row: &[f64]| vec![row[0], row[1], 100.0 - row[2], row[4]];
    let cases = [
        (rewrite_trace(&text, "t,x,y,z,speed", in_feet), "z", 0.3048),
        (rewrite_trace(&text, "t,x,y,speed", on_screen), "-y", 1.0),
    ];
    for (text, up, scale) in cases {
        let audit = audit_text(&text);
        let axes = audit.study.fitted_settings().axes;
        assert_eq!(
            (axes.up_axis_name().as_str(), axes.scale, describe_findings(&audit)),
            (up, scale, vec![])
        );
        assert_close(audit.gravity().unwrap(), G, 1e-3 * G);
    }
}

#[test]
fn with_no_speed_a_lost_step_is_still_found() {
    for (bug, is_clean) in [(InjectedBug::None, true), (InjectedBug::CarryLost, false)] {
        let (text, ticks) = BeadSolver::new(BeadMethod::SemiImplicit, bug).trace_csv();
        let audit = audit_text(&rewrite_trace(&text, "t,x,y,z", |row| row[..4].into()));
        assert_eq!(
            (audit.is_clean(), audit.method()),
            (is_clean, None),
            "{:?}",
            describe_findings(&audit)
        );
        assert!(
            audit.findings().all(|found| ticks.iter().any(|tick| tick.abs_diff(found.tick()) <= 1))
        );
    }
}

#[test]
fn a_setting_that_the_trace_contradicts_is_a_finding() {
    let (text, _) = BeadSolver::new(BeadMethod::Verlet, InjectedBug::None).trace_csv();
    let right = [
        ("gravity", "9.80665"),
        ("friction", "0.02"),
        ("friction_model", "weight"),
        ("drag", "3e-4"),
    ];
    assert!(audit_with_settings(&text, &right).is_clean());
    for (claim, cause) in [
        (("gravity", "4.905"), "applied twice"),
        (("drag", "5e-6"), "without dt"),
        (("friction", "0.03"), "where 0.03 was given"),
        (("friction_model", "load"), "multiplies the weight"),
    ] {
        let [finding] = &describe_findings(&audit_with_settings(&text, &[claim]))[..] else {
            panic!("{claim:?}")
        };
        assert!(finding.starts_with("0 wrong_setting") && finding.contains(cause), "{finding}");
    }
}

#[test]
fn a_straight_slope_cannot_tell_gravity_from_friction_but_shows_a_missed_update() {
    let mut text = String::from("t,x,y,z,speed\n");
    let [mut s, mut speed] = [0.0, 5.0];
    for tick in 0..400 {
        text += &format!("{},{},{},0,{speed}\n", f64::from(tick) / 100.0, 0.8 * s, 60.0 - 0.6 * s);
        s += 0.01 * speed;
        speed += if tick + 1 == 234 { 0.0 } else { 0.01 * 0.6 * G };
    }
    let audit = audit_text(&text);
    assert_eq!(audit.findings().map(|finding| finding.tick()).collect::<Vec<_>>(), [234]);
    assert_eq!((audit.gravity(), audit.friction()), (None, None));
}

#[test]
fn the_sample_trace_is_what_its_solver_prints() {
    let (trace, _) = BeadSolver {
        decimals: 5,
        ..BeadSolver::new(BeadMethod::SemiImplicit, InjectedBug::CarryLost)
    }
    .trace_csv();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/lost-step.csv");
    if std::env::var_os("INSTA_UPDATE").is_some() {
        std::fs::write(path, &trace).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == trace, "INSTA_UPDATE=always renews it");
}
