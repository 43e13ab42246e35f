//! Auditing generated traces with the real binary, and counting how often it is right.

use std::fmt;
use std::ops::Range;
use std::process::Command;

use serde_json::Value;

use super::case::{Bug, Case, Method, Style};
use super::solver::{GRAVITY, Trace};

/// What `audit --json` says of a trace. `arguments` may name its track as `track.json`.
pub fn audit(trace: &Trace, arguments: &[&str]) -> Value {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("trace.csv"), &trace.text).unwrap();
    std::fs::write(folder.path().join("track.json"), &trace.track).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_heartline"));
    command.arg("audit").args(arguments).args(["trace.csv", "--json"]).current_dir(&folder);
    let output = command.output().unwrap();
    serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)))
}

/// A count of the cases in which something holds, with a description of each in which it does not.
#[derive(Default)]
pub struct Tally {
    pub cases: usize,
    pub misses: Vec<String>,
}

impl Tally {
    fn add(&mut self, holds: bool, case: &Case, audit: &Value) {
        self.cases += 1;
        if !holds {
            let detail = [&audit["findings"][0]["message"], &audit["reasons"][0], &audit["fitted"]];
            let detail = detail.into_iter().find(|detail| !detail.is_null()).unwrap();
            self.misses
                .push(format!("{case:?}\n    {} {} {detail}", audit["verdict"], audit["method"]));
        }
    }

    pub fn pass_rate(&self) -> f64 {
        1.0 - self.misses.len() as f64 / self.cases as f64
    }
}

#[derive(Default)]
pub struct Scores {
    pub without_findings: Tally,
    pub clean: Tally,
    pub method_named: Tally,
    pub method_not_misnamed: Tally,
    pub gravity: Tally,
    pub resistance: Tally,
    pub styles_without_findings: Tally,
    pub styles_clean: Tally,
    pub bugs_not_clean: Tally,
    pub bugs_found: Tally,
}

impl Scores {
    /// Audits a healthy solver of each method for each seed.
    pub fn add_healthy(&mut self, seeds: Range<u64>) {
        for (seed, method) in seeds.flat_map(|seed| Method::ALL.map(|method| (seed, method))) {
            let case = Case::random(seed, method, None, Style::Plain);
            let audit = audit(&case.generate_trace(), &[]);
            let method_name = audit["method"].as_str();
            let is_right = method_name == Some(method.name());
            let is_vague = matches!(method_name, None | Some("first_order" | "second_order"));
            let is_resistance_fitted = is_fitted_within(&audit, "friction", case.friction, 0.05)
                && is_fitted_within(&audit, "drag", case.drag, 0.05);
            self.without_findings.add(audit["verdict"] != "findings", &case, &audit);
            self.clean.add(audit["verdict"] == "clean", &case, &audit);
            self.method_named.add(is_right, &case, &audit);
            self.method_not_misnamed.add(is_right || is_vague, &case, &audit);
            self.gravity.add(is_fitted_within(&audit, "gravity", GRAVITY, 0.001), &case, &audit);
            self.resistance.add(is_resistance_fitted, &case, &audit);
        }
    }

    /// Audits a healthy solver in each other style for each seed. The methods take turns.
    pub fn add_styles(&mut self, seeds: Range<u64>) {
        for (seed, style) in seeds.flat_map(|seed| Style::OTHERS.map(|style| (seed, style))) {
            let method = Method::ALL[(seed as usize + style as usize) % Method::ALL.len()];
            let case = Case::random(seed, method, None, style);
            let flags: &[&str] = if style == Style::Canvas { &["--up", "-y"] } else { &[] };
            let audit = audit(&case.generate_trace(), flags);
            self.styles_without_findings.add(audit["verdict"] != "findings", &case, &audit);
            if !matches!(style, Style::Powered | Style::Offset) {
                self.styles_clean.add(audit["verdict"] == "clean", &case, &audit);
            }
        }
    }

    /// Audits a solver with each bug for each seed. The methods take turns.
    pub fn add_bugs(&mut self, seeds: Range<u64>) {
        for (seed, bug) in seeds.flat_map(|seed| Bug::ALL.map(|bug| (seed, bug))) {
            let method = Method::ALL[(seed as usize + bug as usize) % Method::ALL.len()];
            if !bug.applies_to(method) {
                continue;
            }
            let case = Case::random(seed, method, Some(bug), Style::Plain);
            let trace = case.generate_trace();
            let audit = audit(&trace, &["--up", "y"]);
            let is_shown_by_fit = match bug {
                Bug::GravityOfTen => is_fitted_within(&audit, "gravity", 10.0, 0.002),
                Bug::GravityTwice => is_fitted_within(&audit, "gravity", 2.0 * GRAVITY, 0.002),
                Bug::DragWithoutDt => is_fitted_within(&audit, "drag", case.drag / case.dt, 0.1),
                _ => false,
            };
            let is_at_the_bug = |finding: &Value| {
                let [from, to] = ["tick", "last_tick"].map(|end| finding[end].as_u64().unwrap());
                let is_near = |tick: &u64| (from.saturating_sub(1)..=to + 1).contains(tick);
                trace.altered_ticks.is_empty() || trace.altered_ticks.iter().any(is_near)
            };
            let is_found = audit["findings"].as_array().unwrap().iter().any(is_at_the_bug);
            self.bugs_not_clean.add(is_shown_by_fit || audit["verdict"] != "clean", &case, &audit);
            self.bugs_found.add(is_shown_by_fit || is_found, &case, &audit);
        }
    }

    pub fn rows(&self) -> [(&'static str, &Tally); 10] {
        [
            ("Healthy traces that are not accused", &self.without_findings),
            ("Those that are `clean`", &self.clean),
            ("Those whose method is named exactly", &self.method_named),
            ("Those whose method is not misnamed", &self.method_not_misnamed),
            ("Those whose gravity is within 0.1%", &self.gravity),
            ("Those whose friction and drag are within 5%", &self.resistance),
            ("Healthy traces in other styles that are not accused", &self.styles_without_findings),
            ("Those that are `clean`, leaving out motors and offsets", &self.styles_clean),
            ("Planted bugs that are not `clean`, or are plain from `fitted`", &self.bugs_not_clean),
            ("Those that are found within a tick, or are plain from `fitted`", &self.bugs_found),
        ]
    }
}

/// Whether a fitted value is within this `fraction` of the `truth`.
fn is_fitted_within(audit: &Value, name: &str, truth: f64, fraction: f64) -> bool {
    audit["fitted"][name].as_f64().is_some_and(|fitted| (fitted - truth).abs() <= fraction * truth)
}

impl fmt::Display for Scores {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (label, tally) in self.rows() {
            let right = tally.cases - tally.misses.len();
            writeln!(
                f,
                "| {label} | {right} of {} | {:.1}% |",
                tally.cases,
                100.0 * tally.pass_rate()
            )?;
        }
        Ok(())
    }
}
