//! User-facing text for an audit as a whole: the method, what was fitted, the verdict and the
//! notices.

use std::fmt;

mod verdict;

use super::Audience;
use super::files::format_list;
use crate::audit::{
    AuditNotice, AuditVerdict, DerivedQuantity, FittedSettings, FrictionLaw, Integrator,
    LENGTH_UNITS, TraceAnalysis, TraceAxes,
};
use crate::ride::Summary;
use crate::solver::ONE_G;
use crate::text::{
    format_compact, format_count, format_duration, format_length, round_to_significant,
};
use crate::track::{Named, Overrides};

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

impl FrictionLaw {
    /// What the coefficient multiplies.
    pub fn description(self) -> &'static str {
        match self {
            Self::Weight => "the weight",
            Self::Load => "the load",
            Self::Incline => "the weight times cos(slope)",
            Self::Speed => "the speed",
        }
    }
}

impl TraceAxes {
    /// The axis that points up, such as `y` or `-y`.
    pub fn up_axis_name(&self) -> String {
        format!("{}{}", if self.points_down { "-" } else { "" }, ["x", "y", "z"][self.vertical])
    }
}

impl Summary {
    /// A trace's findings in a few words.
    pub(crate) fn describe_findings(&self) -> String {
        let mut findings = self.findings();
        match findings.next() {
            None => self.audit_verdict().map_or("", AuditVerdict::name).into(),
            Some(first) => {
                format!(
                    "{}, the first at tick {}",
                    format_count(1 + findings.count(), "finding"),
                    first.at.tick
                )
            }
        }
    }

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
            rows.push(("held to", format!("our own rules, with {settings}")));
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
            self.offset.map(|metres| format!("its weight {metres:.2} m below its position")),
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

impl AuditNotice {
    pub fn describe(&self, audience: Audience) -> String {
        let with_hint =
            |fact: &str, hint: &str| format!("{fact}{}", audience.terminal_only_hint(hint));
        match self {
            Self::NoTime(dt) => {
                let dt = audience.format_setting_value("dt", *dt);
                format!("the trace has no time, so each tick is taken as {dt}")
            }
            Self::Thinned => "its rows are several steps apart, so no single step or ledger is \
                compared, and between rows the nearest one is shown"
                .into(),
            Self::SpeedUnit(unit) => format!(
                "its speed is in another unit than its positions and time, so it is multiplied by {}",
                format_compact(*unit, 4)
            ),
            Self::NotOnGivenTrack(metres) => {
                let away = format_length(*metres);
                with_hint(
                    &format!(
                        "the car is usually {away} from the track, so it is audited on its own path"
                    ),
                    "; check the track's --up and --scale",
                )
            }
            Self::TrackSettingsMismatch => with_hint(
                "its steps match our sphere method, but not with this track's settings",
                "; give its --offset, --gravity, --inertia and --friction to hold it to all of our \
                 own rules",
            ),
            Self::AssumedGravity(gravity, axes) => {
                let gravity =
                    format!("{} m/s² and {} up", format_compact(*gravity, 6), axes.up_axis_name());
                let fact =
                    format!("the rows cannot tell its gravity, so it is shown with {gravity}");
                with_hint(&fact, " (--gravity, --up)")
            }
            Self::AssumedBank => {
                "it prints no up, so any g-force that it does not print is that of \
                 a car banked to its load, except in airtime"
                    .into()
            }
            Self::Unlisted(count) => format!("{count} later findings or stretches are not listed"),
            Self::Derived(quantities) => {
                let quantities: Vec<String> =
                    quantities.iter().map(|derived| derived.describe(audience)).collect();
                format!("derived {}", quantities.join("; "))
            }
            Self::NoRotation => with_hint(
                "the trace gives no rotation, so a tick's energy may be off by the whole rotational energy",
                "; give --inertia 0 if the solver has none",
            ),
            Self::AssumedDriftLaw(method) => {
                let law = audience
                    .format_overrides(&Overrides { solver: Some(*method), ..Overrides::default() });
                format!("the rows cannot tell the drift law, so it is taken as {law}")
            }
            Self::FittedResistance => {
                "its friction and drag are not the track's, so they were fitted to the whole ride"
                    .into()
            }
        }
    }
}

impl DerivedQuantity {
    fn describe(self, audience: Audience) -> String {
        let quantity = match self {
            Self::U => "u from the position",
            Self::ComFromHeart => {
                "the centre of mass from x, y and z, which are taken as the heart"
            }
            Self::NormalFromPosition => "the normal from the position and the heartline",
            Self::NormalFromTrack => "the normal from the track's own bank",
            Self::Direction => "the velocity's direction from neighbouring rows",
            Self::Rotation => "the rotation from neighbouring rows",
            Self::Forces => "the g-forces from the motion",
        };
        let hint = if self == Self::ComFromHeart {
            " (--columns com_x=x,… if they are not)"
        } else {
            ""
        };
        format!("{quantity}{}", audience.terminal_only_hint(hint))
    }
}
