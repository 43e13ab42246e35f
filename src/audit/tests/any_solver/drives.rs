//! Lifts and brakes, which are listed as force intervals and are not findings.

use super::{audit_text, parse_row, rollback_trace};
use crate::audit::ForceIntervalKind;
use crate::audit::tests::bead_solver::{BeadMethod, BeadSolver, InjectedBug};
use crate::testing::assert_close;

#[test]
fn friction_that_reverses_in_a_rollback_is_not_listed_as_a_brake() {
    for speed in [2.0, 3.0, 5.0] {
        let audit = audit_text(&rollback_trace(0.05, speed));
        assert!(audit.is_clean() && audit.analysis.force_intervals.is_empty(), "{speed}");
    }
}

#[test]
fn a_steady_lift_and_brake_are_listed_and_are_not_findings() {
    let audit =
        audit_text(&BeadSolver::new(BeadMethod::SemiImplicit, InjectedBug::Zones).trace_csv().0);
    let [held, brake] = &audit.analysis.force_intervals[..] else {
        panic!("{:?}", audit.analysis.force_intervals)
    };
    assert!(audit.is_clean() && held.speeds == [5.0; 2] && brake.kind == ForceIntervalKind::Brake);
    assert_close(brake.mean_force, -3.0, 0.05);
    assert_close(audit.friction().unwrap(), 0.02, 0.001);
}

#[test]
fn a_lift_is_one_interval_though_its_speed_comes_from_a_rounded_velocity() {
    let with_velocity_columns = |row: &[f64]| {
        let slope = -0.15 - 0.5 * (row[1] / 14.0).sin();
        let [x, y] =
            [1.0, slope].map(|part| (1e4 * row[4] * part / slope.hypot(1.0)).round() / 1e4);
        format!("{},{},{},0,{x:.4},{y:.4},0\n", row[0], row[1], row[2])
    };
    let (text, _) = BeadSolver::new(BeadMethod::SemiImplicit, InjectedBug::Zones).trace_csv();
    let rows: String =
        text.lines().skip(1).map(|line| with_velocity_columns(&parse_row(line))).collect();
    let audit = audit_text(&format!("t,x,y,z,v_x,v_y,v_z\n{rows}"));
    let [held, _brake] = &audit.analysis.force_intervals[..] else {
        panic!("{:?}", audit.analysis.force_intervals)
    };
    assert!(audit.is_clean() && held.speeds[0] == held.speeds[1]);
}
