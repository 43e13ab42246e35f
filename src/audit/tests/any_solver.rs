//! Audits with no track, of solvers whose method, forces and bugs are known.

use std::sync::Arc;

use super::solvers::{Bug, G, Method, Solver};
use crate::audit::{AuditNotice, Axes, StretchKind, Study};
use crate::library::Audit;
use crate::testing::assert_close;
use crate::trace::Trace;
use crate::track::Overrides;

const METHODS: [(Method, &str); 7] = [
    (Method::Explicit, "explicit_euler"),
    (Method::SemiImplicit, "semi_implicit_euler"),
    (Method::MoveFirst, "semi_implicit_euler"),
    (Method::Height, "speed_from_height"),
    (Method::Verlet, "velocity_verlet"),
    (Method::Heun, "second_order"),
    (Method::Rk4, "runge_kutta"),
];

fn audited_with(text: &str, claims: &[(&str, &str)]) -> Audit {
    let mut flags = Overrides::default();
    claims.iter().for_each(|(name, value)| flags.set(name, value).unwrap());
    let trace = Arc::new(Trace::from_bytes(text.as_bytes()).unwrap());
    Audit::of(Arc::new(Study::of(trace, None, &flags, &mut |_| {}).unwrap()), &mut |_| {})
}

fn audited(text: &str) -> Audit {
    audited_with(text, &[])
}

fn told(audit: &Audit) -> Vec<String> {
    audit.findings().map(|finding| format!("{} {finding}", finding.tick())).collect()
}

/// The same trace, with each row's numbers changed, under another header.
fn rewritten(text: &str, header: &str, change: impl Fn(&[f64]) -> Vec<f64>) -> String {
    let line = |line: &str| {
        let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        change(&row).iter().map(|cell| format!("{cell:.7}")).collect::<Vec<_>>().join(",") + "\n"
    };
    format!("{header}\n{}", text.lines().skip(1).map(line).collect::<String>())
}

#[test]
fn a_healthy_solver_is_clean_and_its_method_and_forces_are_named() {
    for (method, name) in METHODS {
        for rolls_back in [false, method != Method::Height] {
            let audit = audited(&Solver { rolls_back, ..Solver::of(method, Bug::None) }.trace().0);
            assert_eq!((audit.method(), told(&audit)), (Some(name), vec![]), "{method:?}");
            assert_close(audit.gravity().unwrap(), G, 1e-3 * G);
            assert_close(audit.friction().unwrap(), 0.02, 0.05 * 0.02);
            assert_close(audit.drag().unwrap(), 3e-4, 0.05 * 3e-4);
            assert!(audit.study.law().is_none() && audit.study.stretches.is_empty());
        }
    }
}

#[test]
fn with_few_digits_it_is_still_clean_and_never_misnamed() {
    for (method, name) in METHODS {
        for (decimals, dt) in [(3, 0.005), (3, 1.0 / 30.0), (2, 0.01), (6, 0.001)] {
            let audit =
                audited(&Solver { decimals, dt, ..Solver::of(method, Bug::None) }.trace().0);
            assert_eq!(told(&audit), [""; 0], "{method:?} {decimals} {dt}");
            let order = if name.ends_with("euler") || method == Method::Height {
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
fn thinned(method: Method, steps: usize) -> String {
    let solver = Solver { dt: 0.05 / steps as f64, ..Solver::of(method, Bug::None) };
    let (text, _) = solver.trace();
    let (header, rows) = text.split_once('\n').unwrap();
    [header].into_iter().chain(rows.lines().step_by(steps)).collect::<Vec<_>>().join("\n") + "\n"
}

#[test]
fn several_steps_to_a_row_keep_their_order_and_their_forces() {
    for method in [Method::Explicit, Method::SemiImplicit, Method::MoveFirst] {
        for steps in [2, 4, 10, 50] {
            let audit = audited(&thinned(method, steps));
            assert_eq!((audit.method(), told(&audit)), (Some("first_order"), vec![]), "{steps}");
            assert_close(audit.gravity().unwrap(), G, 1e-3 * G);
            assert_close(audit.friction().unwrap(), 0.02, 0.01 * 0.02);
        }
    }
    assert_eq!(audited(&thinned(Method::Verlet, 2)).method(), Some("second_order"));
    assert_eq!(audited(&thinned(Method::Height, 20)).method(), None);
}

#[test]
fn long_steps_of_a_high_order_give_the_true_gravity() {
    let audit = audited(&Solver { dt: 0.2, ..Solver::of(Method::Rk4, Bug::None) }.trace().0);
    assert_close(audit.gravity().unwrap(), G, 2e-4 * G);
}

#[test]
fn a_long_rest_changes_nothing_that_is_said_of_the_ride() {
    let solver = Solver { friction: 0.17, decimals: 6, ..Solver::of(Method::Heun, Bug::None) };
    for seconds in [25.0, 200.0, 3000.0] {
        let audit = audited(&solver.trace_for(seconds).0);
        assert_eq!((audit.method(), told(&audit)), (Some("second_order"), vec![]), "{seconds}");
        assert!(audit.study.stretches.is_empty());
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
    for method in [Method::SemiImplicit, Method::Rk4] {
        let (text, _) = Solver::of(method, Bug::None).trace();
        assert_eq!(told(&audited(&rewritten(&text, "t,x,y,z,speed", raised))), [""; 0]);
    }
}

#[test]
fn a_few_metres_of_track_never_contradict_the_true_settings() {
    let truth = [("gravity", "9.81"), ("friction", "0.02"), ("drag", "3e-4")];
    for (method, _) in METHODS {
        for seconds in [1.0, 1.5, 2.5] {
            let solver = Solver { decimals: 6, ..Solver::of(method, Bug::None) };
            let audit = audited_with(&solver.trace_for(seconds).0, &truth);
            assert_eq!(told(&audit), [""; 0], "{method:?} {seconds}");
            let fitted = audit.study.fitted();
            let doubt = fitted.gravity_doubt.unwrap_or(1e-3 * G);
            assert_close(fitted.gravity.unwrap_or(G), G, 1.5 * doubt);
        }
    }
}

#[test]
fn a_gravity_that_cannot_be_told_is_assumed_and_said() {
    let (text, _) = Solver::of(Method::SemiImplicit, Bug::TanForSine).trace();
    let audit = audited_with(&text, &[("gravity", "9.5")]);
    assert!(audit.study.notices.contains(&AuditNotice::AssumedGravity(9.5, Axes::USUAL)));
    let ledger = audit.summary.ledger();
    assert_close(ledger.initial / 500.0, 0.5 * 5.0 * 5.0 + 9.5 * 37.0, 1e-6);
    assert_eq!((ledger.friction, ledger.explained), (0.0, 0.0));
}

/// A bead that coasts a few metres up a gentle bend with z up, and rolls back.
fn up_a_bend(friction: f64, speed: f64) -> String {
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
    let text = up_a_bend(0.25, 11.0);
    let up = |claims: &[(&str, &str)]| audited_with(&text, claims).study.fitted().axes.vertical;
    assert_eq!([up(&[]), up(&[("up", "z")]), up(&[("up", "y")])], [2, 2, 1]);
    assert_close(audited(&text).gravity().unwrap(), G, 1e-3 * G);
}

#[test]
fn a_slope_that_cannot_be_seen_is_not_taken_for_friction_or_drag() {
    let text = rewritten(&up_a_bend(0.015, 3.0), "t,x,y,z,speed", |row| {
        vec![row[0], row[1], 0.0, row[3], row[4]]
    });
    let climb: Vec<&str> = text.lines().take(120).collect();
    let audit = audited_with(&(climb.join("\n") + "\n"), &[("friction", "0.015"), ("drag", "0")]);
    assert_eq!((audit.friction(), audit.drag(), told(&audit)), (None, None, vec![]));
}

#[test]
fn friction_that_turns_round_is_no_brake() {
    for speed in [2.0, 3.0, 5.0] {
        let audit = audited(&up_a_bend(0.05, speed));
        assert!(audit.is_clean() && audit.study.stretches.is_empty(), "{speed}");
    }
}

#[test]
fn rounding_is_not_blamed_on_the_method() {
    let solver = Solver { decimals: 2, dt: 0.01, ..Solver::of(Method::Rk4, Bug::None) };
    let summary = audited(&solver.trace().0).summary;
    let said = summary.energy_in_words();
    assert!(
        said.contains("cannot tell") || summary.ledger().explained.abs() < 0.01 * 500.0,
        "{said}"
    );
}

#[test]
fn each_bug_is_found_at_its_tick_with_its_cause() {
    let bugs = [
        (Bug::CarryLost, "is the rest carried"),
        (Bug::SpeedReset, "back to its first value"),
        (Bug::SpeedStale, "the speed stays"),
        (Bug::Dropped, "is an update skipped"),
        (Bug::Doubled, "updated twice"),
        (Bug::Clamp, "is it clamped"),
        (Bug::FrictionSign, "sign of the velocity"),
        (Bug::ParameterAsLength, "parameter taken for its length"),
        (Bug::ScalarForce, "added as vectors"),
        (Bug::TanForSine, "tan, taken for the sine"),
        (Bug::FrictionBySlope, "sign from the slope"),
        (Bug::DragSign, "added where it should be taken away"),
    ];
    for method in [Method::Explicit, Method::SemiImplicit, Method::Rk4] {
        for (bug, cause) in bugs {
            let (text, mut ticks) = Solver::of(method, bug).trace();
            ticks.extend(ticks.is_empty().then_some(0));
            let audit = audited(&text);
            assert!(!audit.is_clean(), "{method:?} {bug:?}");
            for finding in audit.findings() {
                let is_there = ticks.iter().any(|tick| tick.abs_diff(finding.tick()) <= 1);
                assert!(
                    is_there && finding.to_string().contains(cause),
                    "{method:?} {bug:?}: {:?}",
                    told(&audit)
                );
            }
        }
    }
}

#[test]
fn the_drift_of_a_method_is_the_energy_that_it_really_makes() {
    for method in [Method::Explicit, Method::SemiImplicit, Method::Height, Method::Rk4] {
        let (text, _) =
            Solver { friction: 0.0, drag: 0.0, ..Solver::of(method, Bug::None) }.trace();
        let energy = |line: Option<&str>| {
            let row: Vec<f64> =
                line.unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
            0.5 * row[4] * row[4] + G * row[2]
        };
        let made = energy(text.lines().last()) - energy(text.lines().nth(1));
        let audit = audited(&text);
        assert_close(audit.summary.ledger().explained / 500.0, made, 0.03 * made.abs() + 0.01);
        assert_eq!((audit.friction(), audit.drag()), (Some(0.0), Some(0.0)));
    }
}

#[test]
fn friction_on_an_incline_and_damping_are_told_for_what_they_are() {
    let fitted = |bug: Bug| {
        let audit = audited(&Solver::of(Method::SemiImplicit, bug).trace().0);
        assert_eq!((audit.method(), told(&audit)), (Some("semi_implicit_euler"), vec![]));
        audit.study.fitted()
    };
    let incline = fitted(Bug::Incline);
    assert_eq!(incline.friction_law, Some(crate::audit::FrictionLaw::Incline));
    assert_close(incline.friction.unwrap(), 0.02, 2e-4);
    let damped = fitted(Bug::Damped);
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
    let audit = audited(&text);
    assert_eq!((audit.method(), told(&audit)), (Some("semi_implicit_euler"), vec![]));
    assert_close(audit.friction().unwrap(), 0.01, 1e-4);
}

#[test]
fn a_steady_lift_and_brake_are_listed_and_are_no_findings() {
    let audit = audited(&Solver::of(Method::SemiImplicit, Bug::Zones).trace().0);
    let [held, brake] = &audit.study.stretches[..] else { panic!("{:?}", audit.study.stretches) };
    assert!(audit.is_clean() && held.speeds == [5.0; 2] && brake.kind == StretchKind::Brake);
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
    let (text, _) = Solver::of(Method::SemiImplicit, Bug::Zones).trace();
    let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>();
    let rows: String = text.lines().skip(1).map(|line| in_parts(&row(line))).collect();
    let audit = audited(&format!("t,x,y,z,v_x,v_y,v_z\n{rows}"));
    let [held, _brake] = &audit.study.stretches[..] else { panic!("{:?}", audit.study.stretches) };
    assert!(audit.is_clean() && held.speeds[0] == held.speeds[1]);
}

#[test]
fn feet_z_up_and_a_screens_y_are_facts() {
    let (text, _) = Solver::of(Method::Explicit, Bug::None).trace();
    let in_feet =
        |row: &[f64]| vec![row[0], row[1] / 0.3048, row[3], row[2] / 0.3048, row[4] / 0.3048];
    let on_screen = |row: &[f64]| vec![row[0], row[1], 100.0 - row[2], row[4]];
    let cases = [
        (rewritten(&text, "t,x,y,z,speed", in_feet), "z", 0.3048),
        (rewritten(&text, "t,x,y,speed", on_screen), "-y", 1.0),
    ];
    for (text, up, scale) in cases {
        let audit = audited(&text);
        let axes = audit.study.fitted().axes;
        assert_eq!((axes.up().as_str(), axes.scale, told(&audit)), (up, scale, vec![]));
        assert_close(audit.gravity().unwrap(), G, 1e-3 * G);
    }
}

#[test]
fn with_no_speed_a_lost_step_is_still_found() {
    for (bug, is_clean) in [(Bug::None, true), (Bug::CarryLost, false)] {
        let (text, ticks) = Solver::of(Method::SemiImplicit, bug).trace();
        let audit = audited(&rewritten(&text, "t,x,y,z", |row| row[..4].into()));
        assert_eq!((audit.is_clean(), audit.method()), (is_clean, None), "{:?}", told(&audit));
        assert!(
            audit.findings().all(|found| ticks.iter().any(|tick| tick.abs_diff(found.tick()) <= 1))
        );
    }
}

#[test]
fn a_setting_that_the_trace_contradicts_is_a_finding() {
    let (text, _) = Solver::of(Method::Verlet, Bug::None).trace();
    let right = [
        ("gravity", "9.80665"),
        ("friction", "0.02"),
        ("friction_model", "weight"),
        ("drag", "3e-4"),
    ];
    assert!(audited_with(&text, &right).is_clean());
    for (claim, cause) in [
        (("gravity", "4.905"), "applied twice"),
        (("drag", "5e-6"), "without dt"),
        (("friction", "0.03"), "where 0.03 was given"),
        (("friction_model", "load"), "multiplies the weight"),
    ] {
        let [finding] = &told(&audited_with(&text, &[claim]))[..] else { panic!("{claim:?}") };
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
    let audit = audited(&text);
    assert_eq!(audit.findings().map(|finding| finding.tick()).collect::<Vec<_>>(), [234]);
    assert_eq!((audit.gravity(), audit.friction()), (None, None));
}

#[test]
fn the_sample_trace_is_what_its_solver_prints() {
    let (trace, _) =
        Solver { decimals: 5, ..Solver::of(Method::SemiImplicit, Bug::CarryLost) }.trace();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/lost-step.csv");
    if std::env::var_os("INSTA_UPDATE").is_some() {
        std::fs::write(path, &trace).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == trace, "INSTA_UPDATE=always renews it");
}
