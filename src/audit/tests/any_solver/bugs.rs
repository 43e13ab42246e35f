//! Finding each injected bug at its tick.

use super::{audit_text, describe_findings, rewrite_trace};
use crate::audit::tests::bead_solver::{BeadMethod, BeadSolver, G, InjectedBug};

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
        (InjectedBug::ParameterAsLength, "parameter used as its arc length"),
        (InjectedBug::ScalarForce, "added as vectors"),
        (InjectedBug::TanForSine, "(rise over run) used instead of its sine"),
        (InjectedBug::FrictionBySlope, "sign from the slope"),
        (InjectedBug::DragSign, "added instead of subtracted"),
    ];
    for method in [BeadMethod::Explicit, BeadMethod::SemiImplicit, BeadMethod::Rk4] {
        for (bug, cause) in bugs {
            let (text, mut ticks) = BeadSolver::new(method, bug).trace_csv();
            ticks.extend(ticks.is_empty().then_some(0));
            let audit = audit_text(&text);
            assert!(!audit.is_clean(), "{method:?} {bug:?}");
            for finding in audit.findings() {
                let is_at_bug = ticks.iter().any(|tick| tick.abs_diff(finding.tick()) <= 1);
                assert!(
                    is_at_bug && finding.to_string().contains(cause),
                    "{method:?} {bug:?}: {:?}",
                    describe_findings(&audit)
                );
            }
        }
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
