//! The conditions on which `heartline run` fails a ride, for a script to test.

use serde_json::{Value, json};

use super::args::RunCommandArgs;
use super::console::print_diagnostic;
use crate::ride::{EnergyVerdict, Summary};
use crate::text::format_compact;
use crate::tick::End;
use crate::track::Precision;

/// The result of checking one pass/fail condition that the user set on the ride.
pub struct GateResult {
    name: &'static str,
    pub passes: bool,
    message: String,
}

impl GateResult {
    pub fn to_json_entry(&self) -> (String, Value) {
        (self.name.into(), json!({ "pass": self.passes, "message": self.message }))
    }

    pub fn print_if_failed(&self) {
        if !self.passes {
            print_diagnostic(&format!("--{} failed", self.name.replace('_', "-")), &self.message);
        }
    }
}

pub fn evaluate_gates(args: &RunCommandArgs, summary: &Summary) -> Vec<GateResult> {
    let mut gates = Vec::new();
    if args.expect_finish {
        let passes = summary.end == Some(End::FINISHED);
        gates.push(GateResult {
            name: "expect_finish",
            passes,
            message: summary.describe_ending_with_name(),
        });
    }
    if let Some(allowed) = args.max_drift {
        let drift = summary.figures.max_drift / summary.track.settings.mass;
        let passes = drift <= allowed;
        let side = if passes { "within" } else { "over" };
        let message =
            format!("the drift reached {} J/kg, {side} {allowed}", format_compact(drift, 4));
        gates.push(GateResult { name: "max_drift", passes, message });
    }
    if args.check_energy {
        gates.push(check_energy(summary));
    }
    if args.check_limits {
        let message = summary.limits.describe(summary.units());
        gates.push(GateResult { name: "check_limits", passes: summary.limits.passes(), message });
    }
    gates
}

/// Fails on drift beyond round-off and the method's known drift, whatever its sign or size.
fn check_energy(summary: &Summary) -> GateResult {
    let name = "check_energy";
    if matches!(summary.energy, EnergyVerdict::Leak(_)) {
        return GateResult {
            name,
            passes: false,
            message: summary.energy.describe(summary.units()),
        };
    }
    let settings = &summary.track.settings;
    let unexplained = format_compact(summary.figures.max_unexplained / settings.mass, 2);
    let mut message = format!(
        "all drift is the method's known drift, apart from {unexplained} J/kg of round-off"
    );
    if settings.precision == Precision::Single {
        message += "; in f32 that could hide a small bug, so check in f64 too";
    }
    GateResult { name, passes: true, message }
}
