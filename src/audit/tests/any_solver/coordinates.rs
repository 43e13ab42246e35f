//! Traces in other axes or units, or whose position is offset from the centre of mass.

use super::{audit_text, audit_with_settings, describe_findings, rewrite_trace, rollback_trace};
use crate::audit::tests::bead_solver::{BeadMethod, BeadSolver, G, InjectedBug};
use crate::testing::assert_close;

#[test]
fn a_position_above_the_centre_of_mass_is_not_a_fault_even_without_an_up_vector() {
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
fn a_short_path_gets_the_axis_whose_gravity_is_earths_or_the_one_that_is_given() {
    let text = rollback_trace(0.25, 11.0);
    let up = |settings: &[(&str, &str)]| {
        audit_with_settings(&text, settings).analysis.fitted_settings().axes.vertical
    };
    assert_eq!([up(&[]), up(&[("up", "z")]), up(&[("up", "y")])], [2, 2, 1]);
    assert_close(audit_text(&text).gravity().unwrap(), G, 1e-3 * G);
}

#[test]
fn feet_z_up_and_y_down_are_detected_and_are_not_findings() {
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
        let axes = audit.analysis.fitted_settings().axes;
        assert_eq!(
            (axes.up_axis_name().as_str(), axes.scale, describe_findings(&audit)),
            (up, scale, vec![])
        );
        assert_close(audit.gravity().unwrap(), G, 1e-3 * G);
    }
}
