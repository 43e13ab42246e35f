//! Fitting gravity, friction and drag, and comparing them with the settings that were given.

use super::{
    METHODS, audit_text, audit_with_settings, describe_findings, rewrite_trace, rollback_trace,
};
use crate::audit::tests::bead_solver::{BeadMethod, BeadSolver, G, InjectedBug};
use crate::audit::{AuditNotice, TraceAxes};
use crate::testing::assert_close;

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
fn a_few_metres_of_track_never_contradict_the_true_settings() {
    let truth = [("gravity", "9.81"), ("friction", "0.02"), ("drag", "3e-4")];
    for (method, _) in METHODS {
        for seconds in [1.0, 1.5, 2.5] {
            let solver = BeadSolver { decimals: 6, ..BeadSolver::new(method, InjectedBug::None) };
            let audit = audit_with_settings(&solver.trace_csv_for(seconds).0, &truth);
            assert_eq!(describe_findings(&audit), [""; 0], "{method:?} {seconds}");
            let fitted = audit.analysis.fitted_settings();
            let uncertainty = fitted.gravity_uncertainty.unwrap_or(1e-3 * G);
            assert_close(fitted.gravity.unwrap_or(G), G, 1.5 * uncertainty);
        }
    }
}

#[test]
fn a_gravity_that_cannot_be_fitted_is_assumed_with_a_notice() {
    let (text, _) = BeadSolver::new(BeadMethod::SemiImplicit, InjectedBug::TanForSine).trace_csv();
    let audit = audit_with_settings(&text, &[("gravity", "9.5")]);
    assert!(
        audit.analysis.notices.contains(&AuditNotice::AssumedGravity(9.5, TraceAxes::Y_UP_METRES))
    );
    let ledger = audit.summary.ledger();
    assert_close(ledger.initial / 500.0, 0.5 * 5.0 * 5.0 + 9.5 * 37.0, 1e-6);
    assert_eq!((ledger.friction, ledger.explained), (0.0, 0.0));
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
fn incline_friction_and_damping_are_identified() {
    let fitted = |bug: InjectedBug| {
        let audit = audit_text(&BeadSolver::new(BeadMethod::SemiImplicit, bug).trace_csv().0);
        assert_eq!(
            (audit.method(), describe_findings(&audit)),
            (Some("semi_implicit_euler"), vec![])
        );
        audit.analysis.fitted_settings()
    };
    let incline = fitted(InjectedBug::Incline);
    assert_eq!(incline.friction_law, Some(crate::audit::FrictionLaw::Incline));
    assert_close(incline.friction.unwrap(), 0.02, 2e-4);
    let damped = fitted(InjectedBug::Damped);
    assert_eq!(damped.friction, Some(0.0));
    assert_close(damped.damping.unwrap(), 0.02, 2e-4);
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
    for (setting, cause) in [
        (("gravity", "4.905"), "applied twice"),
        (("drag", "5e-6"), "without dt"),
        (("friction", "0.03"), "where 0.03 was given"),
        (("friction_model", "load"), "multiplies the weight"),
    ] {
        let [finding] = &describe_findings(&audit_with_settings(&text, &[setting]))[..] else {
            panic!("{setting:?}")
        };
        assert!(finding.starts_with("0 wrong_setting") && finding.contains(cause), "{finding}");
    }
}
