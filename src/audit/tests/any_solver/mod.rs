//! Audits with no track, of solvers whose method, forces and bugs are known.

mod bugs;
mod coordinates;
mod drives;
mod forces;
mod methods;

use std::sync::Arc;

use super::bead_solver::{BeadMethod, G};
use crate::audit::TraceAnalysis;
use crate::library::Audit;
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

fn audit_with_settings(text: &str, settings: &[(&str, &str)]) -> Audit {
    let mut flags = Overrides::default();
    settings.iter().for_each(|(name, value)| flags.set(name, value).unwrap());
    let trace = Arc::new(Trace::from_bytes(text.as_bytes()).unwrap());
    Audit::from_analysis(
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

fn parse_row(line: &str) -> Vec<f64> {
    line.split(',').map(|cell| cell.parse().unwrap()).collect()
}

/// The same trace, with each row's numbers changed, under another header.
fn rewrite_trace(text: &str, header: &str, change: impl Fn(&[f64]) -> Vec<f64>) -> String {
    let line = |line: &str| {
        let row = parse_row(line);
        change(&row).iter().map(|cell| format!("{cell:.7}")).collect::<Vec<_>>().join(",") + "\n"
    };
    format!("{header}\n{}", text.lines().skip(1).map(line).collect::<String>())
}

/// A bead that coasts a few metres up a gentle bend with z up, and rolls back.
fn rollback_trace(friction: f64, speed: f64) -> String {
    let mut text = String::from("t,x,y,z,speed\n");
    let [mut x, mut speed] = [0.0_f64, speed];
    for tick in 0..600 {
        let [y, z] = [-0.02 * x + 3e-4 * x * x, 0.22 * x - 8e-3 * x * x];
        text += &format!("{},{x:.6},{y:.6},{z:.6},{:.6}\n", f64::from(tick) / 100.0, speed.abs());
        let [dy, dz] = [-0.02 + 6e-4 * x, 0.22 - 16e-3 * x];
        let ds_dx = (1.0 + dy * dy + dz * dz).sqrt();
        speed -= 0.01 * G * (dz / ds_dx + friction * speed.signum());
        x += 0.01 * speed / ds_dx;
    }
    text
}
