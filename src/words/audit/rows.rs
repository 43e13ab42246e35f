//! The rows of an audit's summary: the method, what was fitted, the energy and the verdict.

use crate::audit::{FittedSettings, Integrator, LENGTH_UNITS, TraceAnalysis, TraceAxes};
use crate::ride::Summary;
use crate::solver::ONE_G;
use crate::text::{
    format_compact, format_count, format_duration, format_length, round_to_significant,
};
use crate::track::Named;
use crate::words::Audience;
use crate::words::files::format_list;
use std::fmt;

impl Summary {
    /// The labelled rows of an audit, or none if the ride is not a trace's.
    pub(crate) fn audit_rows(&self, audience: Audience) -> Vec<(&'static str, String)> {
        let Some(analysis) = &self.analysis else { return Vec::new() };
        let mut rows = vec![
            ("method", analysis.describe_method()),
            ("fitted", analysis.fitted_settings().to_string()),
            ("energy", self.describe_energy()),
        ];
        if analysis.exact_checker.is_some() {
            let track_settings = &self.track.settings;
            let settings = format!(
                "offset {}, gravity {}, mass {}, inertia {}",
                track_settings.offset,
                track_settings.gravity,
                track_settings.mass,
                track_settings.inertia
            );
            rows.push(("checked", format!("exactly against the track, with {settings}")));
            rows.push(("law", analysis.drift_law().map_or("none", Named::name).into()));
        } else if let Some(metres) = analysis.max_track_distance {
            rows.push((
                "track",
                format!(
                    "the car keeps within {} of its heartline",
                    format_length(round_to_significant(metres, 2))
                ),
            ));
        }
        // A force that is not steady may be no drive at all, and is left to the verdict.
        let steady = analysis.force_intervals.iter().filter(|interval| interval.is_steady);
        let drives: Vec<String> =
            steady.map(|drive| format!("{drive} from tick {}", drive.ticks[0])).collect();
        if !drives.is_empty() {
            rows.push(("driven", format_list(&drives)));
        }
        let messages = analysis.trace().messages.count() as usize;
        if messages > 0 {
            rows.push(("printed", format!("{} besides its rows", format_count(messages, "line"))));
        }
        rows.extend(self.largest_findings.iter().map(|largest| ("largest", largest.to_string())));
        rows.push((
            "verdict",
            self.describe_findings() + &self.describe_verdict_reasons(analysis, audience),
        ));
        rows
    }
}

impl Integrator {
    fn description(self) -> &'static str {
        match self {
            Self::V3 => "v3, on its sphere, first order",
            Self::Verlet => "verlet, on its sphere, second order",
            Self::ExplicitEuler => "explicit Euler, first order",
            Self::SemiImplicitEuler => "semi-implicit Euler, first order",
            Self::VelocityVerlet => "velocity Verlet, second order",
            Self::RungeKutta => "Runge-Kutta, or any method in far finer steps than its rows",
            Self::SpeedFromHeight => "speed from height, first order in distance",
            Self::FirstOrder => "first order, but the rows cannot tell which",
            Self::SecondOrder => "second order or better, but the rows cannot tell which",
        }
    }
}

impl TraceAnalysis {
    pub fn describe_method(&self) -> String {
        let name = self.integrator().map_or("the rows cannot tell", Integrator::description);
        match self.steady_dt() {
            Some(dt) => format!("{name}, dt {}", format_duration(round_to_significant(dt, 3))),
            None => {
                format!(
                    "{name}, dt {} on average",
                    format_duration(round_to_significant(self.mean_interval(), 3))
                )
            }
        }
    }
}

impl fmt::Display for FittedSettings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut parts = Vec::new();
        let mut unknown = Vec::new();
        match self.gravity {
            Some(gravity) => {
                parts.push(describe_gravity(gravity, self.gravity_uncertainty, &self.axes))
            }
            None => unknown.push("gravity"),
        }
        let law =
            self.friction_law.map(|law| format!(" of {}", law.description())).unwrap_or_default();
        parts.extend(self.damping.map(|rate| format!("damping of {} /s", format_compact(rate, 3))));
        match self.friction {
            Some(0.0) if self.damping.is_some() => {}
            Some(0.0) => parts.push("no friction".into()),
            Some(friction) => parts.push(format!("friction {}{law}", format_compact(friction, 3))),
            None => unknown.push("friction"),
        }
        match self.drag {
            Some(0.0) => parts.push("no drag".into()),
            Some(drag) => parts.push(format!("drag {drag:.1e}")),
            None => unknown.push("drag"),
        }
        parts.extend(
            self.offset
                .map(|metres| format!("its centre of mass {metres:.2} m below its position")),
        );
        if !unknown.is_empty() {
            parts.push(format!("the rows cannot tell its {}", unknown.join(" or ")));
        }
        f.write_str(&parts.join(", "))
    }
}

fn describe_gravity(gravity: f64, uncertainty: Option<f64>, axes: &TraceAxes) -> String {
    let size = match uncertainty {
        Some(uncertainty) => {
            format!("{} ± {}", format_compact(gravity, 3), format_compact(uncertainty, 1))
        }
        None => format_compact(gravity, 5),
    };
    let mut text = format!("gravity {size} m/s² with {} up", axes.up_axis_name());
    if gravity < 0.0 {
        text += " (it pulls up)";
    } else if let Some((unit, _)) = LENGTH_UNITS.iter().find(|(_, metres)| *metres == axes.scale) {
        text += &format!(" if it is in {unit}");
    } else if (gravity / ONE_G - 2.0).abs() < 0.05 {
        text += " (twice Earth's: is it applied twice?)";
    } else if (gravity - ONE_G).abs() > 0.01 * ONE_G + uncertainty.unwrap_or(0.0) {
        text += &format!(" ({} times Earth's)", format_compact(gravity / ONE_G, 3));
    }
    text
}
