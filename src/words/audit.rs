//! User-facing text for an audit's notices, and the terms that its `rows` and its `verdict` share.

#[cfg(feature = "cli")]
mod rows;
mod verdict;

use super::Audience;
use crate::audit::{AuditNotice, AuditVerdict, DerivedQuantity, FrictionLaw, TraceAxes};
use crate::ride::Summary;
use crate::text::{format_compact, format_count, format_length};
use crate::track::Overrides;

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
            Self::Thinned => {
                "its rows are several steps apart, so single steps and printed energies are not \
                 checked, and between rows the nearest row is shown"
                    .into()
            }
            Self::SpeedUnit(unit) => format!(
                "its speed is in a different unit from its positions and time, so it is multiplied \
                 by {}",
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
                "its steps match Heartline's sphere method, but not with this track's settings",
                "; give its --offset, --gravity, --inertia and --friction to check every step \
                 exactly",
            ),
            Self::AssumedGravity(gravity, axes) => {
                let gravity =
                    format!("{} m/s² and {} up", format_compact(*gravity, 6), axes.up_axis_name());
                let fact =
                    format!("the rows cannot tell its gravity, so it is shown with {gravity}");
                with_hint(&fact, " (--gravity, --up)")
            }
            Self::AssumedBank => {
                "it prints no up vector, so any missing g-force is derived for a car that banks to \
                 cancel lateral force, except in airtime"
                    .into()
            }
            Self::Unlisted(count) => {
                format!("{count} later findings or force intervals are not listed")
            }
            Self::Derived(quantities) => {
                let quantities: Vec<String> =
                    quantities.iter().map(|derived| derived.describe(audience)).collect();
                format!("derived {}", quantities.join("; "))
            }
            Self::NoRotation => with_hint(
                "the trace gives no rotation, so a tick's energy may be off by the whole \
                 rotational energy",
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
                "the centre of mass from x, y and z, which are assumed to be on the heartline"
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
