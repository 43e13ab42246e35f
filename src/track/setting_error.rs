//! Why a setting, a zone's field or a point's coordinate cannot take a value.

use super::{SETTINGS, Setting, SettingValue, TrackVariable};
use crate::text::{UnitMismatch, did_you_mean, quote_for_message};

/// An error in the name or the value of a [`TrackVariable`]. Strings hold the user's own text.
#[derive(Debug, thiserror::Error)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub enum SettingError {
    #[error("there is no setting {}; {}", quote_for_message(.0), suggest_setting(.0))]
    UnknownSetting(String),
    /// A name with a dot, whose first part is neither a zone nor a point.
    #[error(
        "cannot vary {}; name a setting, or one such as zone1.speed or points[4].y",
        quote_for_message(.0)
    )]
    UnknownVariable(String),
    #[error(
        "{} has no {}; {}",
        quote_for_message(owner),
        quote_for_message(field),
        did_you_mean(field, known.iter().copied())
    )]
    UnknownField { owner: String, field: String, known: Vec<&'static str> },
    #[error("{} needs a value; give {}", .0.name(), .0.describe_allowed_values())]
    MissingValue(TrackVariable),
    #[error(
        "{} cannot be {}; give {}",
        setting.name,
        quote_for_message(text),
        setting.describe_allowed_values()
    )]
    NotANumber { setting: &'static Setting, text: String },
    #[error(
        "{} cannot be {}; {}",
        setting.name,
        quote_for_message(text),
        did_you_mean(text, setting.choices().iter().copied())
    )]
    NotAChoice { setting: &'static Setting, text: String },
    #[error("{} cannot be {value}; give {}", setting.name, setting.describe_allowed_values())]
    OutOfRange { setting: &'static Setting, value: SettingValue },
    #[error("{}: {mismatch}", setting.name)]
    WrongUnit { setting: &'static Setting, mismatch: UnitMismatch },
    #[error("{} is not a number", quote_for_message(.0))]
    FieldNotANumber(String),
    #[error(transparent)]
    FieldWrongUnit(UnitMismatch),
}

fn suggest_setting(name: &str) -> String {
    let name = super::settings::normalise_setting_name(name);
    did_you_mean(&name, SETTINGS.iter().map(|setting| setting.name))
}
