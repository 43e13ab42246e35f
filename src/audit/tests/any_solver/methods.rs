//! Naming the method of a healthy solver, and measuring its energy drift.

use super::{METHODS, audit_text, describe_findings, parse_row};
use crate::audit::tests::bead_solver::{BeadMethod, BeadSolver, G, InjectedBug};
use crate::testing::assert_close;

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
            assert!(
                audit.analysis.drift_law().is_none() && audit.analysis.force_intervals.is_empty()
            );
        }
    }
}

#[test]
fn a_trace_with_few_digits_is_clean_and_its_method_is_never_misnamed() {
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
fn a_long_rest_does_not_change_the_method_or_the_forces() {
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
        assert!(audit.analysis.force_intervals.is_empty());
        assert_close(audit.gravity().unwrap(), G, 1e-3 * G);
        assert_close(audit.drag().unwrap(), 3e-4, 0.05 * 3e-4);
    }
}

#[test]
fn rounding_is_not_blamed_on_the_method() {
    let solver =
        BeadSolver { decimals: 2, dt: 0.01, ..BeadSolver::new(BeadMethod::Rk4, InjectedBug::None) };
    let summary = audit_text(&solver.trace_csv().0).summary;
    let description = summary.describe_energy();
    assert!(
        description.contains("cannot tell") || summary.ledger().explained.abs() < 0.01 * 500.0,
        "{description}"
    );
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
            let row = parse_row(line.unwrap());
            0.5 * row[4] * row[4] + G * row[2]
        };
        let energy_gain = energy(text.lines().last()) - energy(text.lines().nth(1));
        let audit = audit_text(&text);
        assert_close(
            audit.summary.ledger().explained / 500.0,
            energy_gain,
            0.03 * energy_gain.abs() + 0.01,
        );
        assert_eq!((audit.friction(), audit.drag()), (Some(0.0), Some(0.0)));
    }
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
