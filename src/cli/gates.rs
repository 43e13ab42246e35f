//! The conditions on which `heartline run` fails a ride, for a script to test.

use serde_json::{Value, json};

use super::args::Run;
use super::console::say;
use crate::ride::Summary;
use crate::text::brief;
use crate::tick::End;

/// A condition that the user has set on the ride, and how the ride met it.
pub struct Gate {
    name: &'static str,
    pub passes: bool,
    message: String,
}

impl Gate {
    pub fn json(&self) -> (String, Value) {
        (self.name.into(), json!({ "pass": self.passes, "message": self.message }))
    }

    pub fn say_if_failed(&self) {
        if !self.passes {
            say(&format!("--{} failed", self.name.replace('_', "-")), &self.message);
        }
    }
}

pub fn gates(args: &Run, summary: &Summary) -> Vec<Gate> {
    let mut gates = Vec::new();
    if args.expect_finish {
        let passes = summary.end == Some(End::FINISHED);
        gates.push(Gate { name: "expect_finish", passes, message: summary.named_ending() });
    }
    if let Some(allowed) = args.max_drift {
        let drift = summary.figures.max_drift / summary.track.settings.mass;
        let passes = drift <= allowed;
        let side = if passes { "within" } else { "over" };
        let message = format!("the drift reached {} J/kg, {side} {allowed}", brief(drift, 4));
        gates.push(Gate { name: "max_drift", passes, message });
    }
    if args.check_limits {
        let message = summary.limits.in_words(summary.units());
        gates.push(Gate { name: "check_limits", passes: summary.limits.passes(), message });
    }
    gates
}
