//! Settings and zones, written as the user would type them.

use std::fmt;

use crate::solver::{Zone, ZoneKind};
use crate::text::shell;
use crate::track::{AllowedValues, Overrides, Setting, SettingValue, Settings, ZoneEdit};

#[cfg(feature = "cli")]
use crate::track::{SETTINGS, TrackVariable};

impl Setting {
    /// The setting's flag, without the hyphens before it.
    pub fn flag_name(&self) -> String {
        self.name.replace('_', "-")
    }

    /// `name=value`, as `:set` reads it.
    #[cfg(feature = "cli")]
    pub fn format_assignment(&self, value: &SettingValue) -> String {
        match value {
            SettingValue::Name(name) => format!("{}={}", self.name, shell::quote(name)),
            other => format!("{}={other}", self.name),
        }
    }
}

impl Settings {
    /// Each setting as `name=value`.
    #[cfg(feature = "cli")]
    pub fn format_assignments(&self) -> Vec<String> {
        SETTINGS
            .iter()
            .filter_map(|setting| Some(setting.format_assignment(&self.get(setting)?)))
            .collect()
    }
}

impl Overrides {
    /// The flags that give these settings.
    pub fn format_as_flags(&self) -> String {
        self.format_each_flag(false).join(" ")
    }

    /// Each value that was given to a zone's field or a point's coordinate, as `name=value`.
    #[cfg(feature = "cli")]
    pub fn format_part_assignments(&self) -> impl Iterator<Item = String> {
        let name = |part| TrackVariable::Field(part).name();
        self.field_overrides
            .iter()
            .map(move |&(part, value)| format!("{}={}", name(part), SettingValue::Number(value)))
    }

    /// Formats each given setting as a flag. With `is_ascii_only`, other characters are escaped.
    pub fn format_each_flag(&self, is_ascii_only: bool) -> Vec<String> {
        let format_flag = |(setting, value): (&Setting, SettingValue)| match setting.allowed_values
        {
            AllowedValues::Switch => (value == SettingValue::Choice("true"))
                .then(|| format!("--{}", setting.flag_name())),
            _ => Some(shell::format_flag(
                &setting.flag_name(),
                value.to_string().as_ref(),
                is_ascii_only,
            )),
        };
        self.given_settings().filter_map(format_flag).collect()
    }
}

impl fmt::Display for ZoneEdit {
    /// Formats the edit in the syntax of `:zone`.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Remove(metres) => write!(f, "remove {} {}", metres.start, metres.end),
            Self::AddOrReplace(Zone { kind: ZoneKind::Lift, from, to, speed, .. }) => {
                write!(f, "lift {from} {to} {speed}")
            }
            Self::AddOrReplace(Zone { kind, from, to, speed, accel, .. }) => {
                write!(f, "{} {from} {to} {speed} {accel}", kind.name())
            }
        }
    }
}
