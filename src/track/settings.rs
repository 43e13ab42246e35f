//! The table of settings, from which the track file's `settings`, the flags and `:set` are derived.

use super::setting::AllowedValues::{self, Choice, Integer, IntegerOrChoice, Name, Number, Switch};
use super::setting::{Setting, SettingValue};
use super::setting_error::SettingError;
use super::setting_types::{
    Named, Precision, ReferenceLine, Restraint, Seat, SettingType, UpAxis, VaryingCoefficient,
};
use super::variable::TrackField;
use super::zone_edit::ZoneEdit;
use crate::solver::{Bank, FrictionModel, Method, ONE_G};
use crate::text::UnitSystem;

#[cfg(feature = "cli")]
use super::variable::TrackVariable;

pub const MAX_CARS: u32 = 50;

macro_rules! table {
    (
        settings { $($name:ident: $type:ty = $default:expr, $allowed:expr, $description:literal;)* }
        options { $($option:ident: $option_type:ty, $option_allowed:expr, $option_description:literal;)* }
    ) => {
        /// The value of every setting, with defaults filled in.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Settings {
            $(#[doc = $description] pub $name: $type,)*
        }

        /// The settings and options that a file, or the user, has given.
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Overrides {
            $(pub $name: Option<$type>,)*
            $(#[doc = $option_description] pub $option: Option<$option_type>,)*
            /// The changes to the zones, in the order in which they were made.
            pub zones: Vec<ZoneEdit>,
            /// New values for individual zone fields and point coordinates, as in a sweep.
            pub field_overrides: Vec<(TrackField, f64)>,
        }

        pub static SETTINGS: &[Setting] = &[
            $(Setting { name: stringify!($name), is_option: false, allowed_values: $allowed, description: $description },)*
            $(Setting { name: stringify!($option), is_option: true, allowed_values: $option_allowed, description: $option_description },)*
        ];

        impl Settings {
            /// Returns a setting's value, or `None` for an option.
            pub fn get(&self, setting: &Setting) -> Option<SettingValue> {
                match setting.name {
                    $(stringify!($name) => Some(self.$name.to_value()),)*
                    _ => None,
                }
            }
        }

        impl Overrides {
            pub fn or_defaults(&self) -> Settings {
                Settings { $($name: self.$name.clone().unwrap_or($default),)* }
            }

            pub fn get(&self, setting: &Setting) -> Option<SettingValue> {
                match setting.name {
                    $(stringify!($name) => self.$name.as_ref().map(SettingType::to_value),)*
                    $(stringify!($option) => self.$option.as_ref().map(SettingType::to_value),)*
                    _ => None,
                }
            }

            /// Sets a setting's value, or clears it if `value` is `None`.
            pub fn put(&mut self, setting: &Setting, value: Option<SettingValue>) {
                match setting.name {
                    $(stringify!($name) => self.$name = value.and_then(SettingType::from_value),)*
                    $(stringify!($option) => self.$option = value.and_then(SettingType::from_value),)*
                    _ => {}
                }
            }
        }
    };
}

table! {
    settings {
        solver: Method = Method::V3, Choice(Method::NAMES),
            "The method; v3 drifts, and verlet conserves energy";
        precision: Precision = Precision::Double, Choice(Precision::NAMES),
            "The solver's number type, to tell round-off from its own error";
        dt: f64 = 0.001, Number(1e-7, 10.0, "s"), "Seconds per tick";
        speed: f64 = 5.0, Number(0.0, 1000.0, "m/s"), "Starting speed of the centre of mass, m/s";
        gravity: f64 = ONE_G, Number(0.0, 1000.0, "m/s²"),
            "Gravitational acceleration, m/s²; one g on a chart is always 9.80665";
        mass: f64 = 500.0, Number(1e-6, 1e9, "kg"), "Mass of the car, kg";
        inertia: f64 = 50.0, Number(0.0, 1e12, "kg·m²"), "Moment of inertia about every axis, kg·m²";
        offset: f64 = 1.1, Number(0.0, 100.0, "m"), "Distance from the heartline down to the centre of mass, m";
        friction: VaryingCoefficient = VaryingCoefficient::Constant(0.0), AllowedValues::Varying(10.0, ""), "Friction coefficient";
        friction_model: FrictionModel = FrictionModel::Load, Choice(FrictionModel::NAMES),
            "What friction multiplies: the normal force or the weight";
        drag: VaryingCoefficient = VaryingCoefficient::Constant(0.0), AllowedValues::Varying(10.0, "/m"),
            "Air drag, 1/m; the car slows by drag·v²";
        corner_radius: f64 = 5.0, Number(0.0, 1e4, "m"),
            "Round corners between keys to this radius, m; 0 leaves them";
        smooth: f64 = 0.0, Number(0.0, 1e4, "m"),
            "Remove wiggles shorter than this, m; imports choose their own";
        laps: u32 = 1, Integer(100_000.0), "Number of laps of a closed track";
        max_time: f64 = 600.0, Number(1e-7, 1e7, "s"), "Seconds of ride time after which it is stopped";
        restraint: Restraint = Restraint::LapBar, Choice(Restraint::NAMES),
            "The type of restraint, which sets the limit on braking";
        blend: f64 = 10.0, Number(0.0, 1e6, ""),
            "The blend bank's weight on the present normal; the lag is about one tick more";
        cars: u32 = 1, Integer(MAX_CARS as f64), "Cars in the train, which share the mass and the inertia";
        car_spacing: f64 = 2.5, Number(0.01, 100.0, "m"),
            "Distance between the centres of mass of neighbouring cars, m";
        seat: Seat = Seat::Front, IntegerOrChoice(MAX_CARS as f64, Seat::NAMES),
            "The car that the cursor, the positions and the forces describe";
        start: f64 = 0.0, Number(0.0, 1e7, "m"), "Where the ride begins, m along the heartline";
    }
    options {
        bank: Bank, Choice(Bank::NAMES), "Override the track's own banking";
        up: UpAxis, Choice(UpAxis::NAMES), "Which of the file's axes points up";
        scale: f64, Number(1e-6, 1e6, "m"), "Metres per unit of the file";
        line: ReferenceLine, Choice(ReferenceLine::NAMES),
            "Whether an import's points are the rails or the heartline";
        no_lift: bool, Switch, "Do not assume a lift from an import's start to its summit";
        coaster: String, Name, "Which coaster of a park, by name or number; the first by default";
        track: u32, Integer(1e6), "Which track of that coaster, by number; the longest by default";
        wheelbase: f64, Number(0.0, 10.0, "m"),
            "Distance between a car's front and rear wheels in a park, m; 1.8 by default, and 0 \
             follows the rails";
        units: UnitSystem, Choice(UnitSystem::NAMES), "Units for display; files, CSV and JSON stay SI";
    }
}

/// The oldest version of the track file that can hold a setting.
#[cfg(feature = "cli")]
pub fn first_file_version(setting: &Setting) -> u32 {
    match setting.name {
        "start" => 3,
        "blend" | "cars" | "car_spacing" | "seat" => 2,
        _ => 1,
    }
}

impl Default for Settings {
    fn default() -> Self {
        Overrides::default().or_defaults()
    }
}

/// The setting of that name, however it is hyphenated or capitalised.
pub fn find_setting(name: &str) -> Result<&'static Setting, SettingError> {
    let normalised = normalise_setting_name(name);
    let found = SETTINGS.iter().find(|setting| setting.name == normalised);
    found.ok_or_else(|| SettingError::UnknownSetting(name.into()))
}

/// Spells a name as the table does: `--Max-Time` becomes `max_time`.
pub(super) fn normalise_setting_name(name: &str) -> String {
    name.trim_start_matches('-').replace('-', "_").to_lowercase()
}

/// Pairs each name in `words` with its value, whether a space or `=` or both separate them.
#[cfg(feature = "cli")]
pub fn name_value_pairs(words: &[String]) -> Vec<(&str, Option<&str>)> {
    let mut words = words.iter().map(String::as_str).filter(|word| *word != "=");
    let mut pairs = Vec::new();
    while let Some(word) = words.next() {
        let (name, inline_value) = word.split_once('=').unwrap_or((word, ""));
        let value = if inline_value.is_empty() { words.next() } else { Some(inline_value) };
        pairs.push((name, value.map(|value| value.strip_prefix('=').unwrap_or(value))));
    }
    pairs
}

impl Overrides {
    /// Parses `text`, and assigns it to the setting called `name`.
    pub fn set(&mut self, name: &str, text: &str) -> Result<(), SettingError> {
        let setting = find_setting(name)?;
        self.put(setting, Some(setting.parse(text)?));
        Ok(())
    }

    /// Applies `name value` or `name=value` pairs, each for a setting or a field such as
    /// `zone1.speed`. The value `default` removes an override.
    #[cfg(feature = "cli")]
    pub fn apply_assignments(&mut self, words: &[String]) -> Result<(), SettingError> {
        for (name, value) in name_value_pairs(words) {
            let variable: TrackVariable = name.parse()?;
            let value = value.ok_or(SettingError::MissingValue(variable))?;
            self.unassign(variable);
            if value != "default" {
                self.assign(name, value)?;
            }
        }
        Ok(())
    }

    /// Merges two sets of overrides, with `later` taking precedence.
    pub fn overridden_by(&self, later: &Self) -> Self {
        let mut merged = self.clone();
        later.given_settings().for_each(|(setting, value)| merged.put(setting, Some(value)));
        merged.zones.extend(later.zones.iter().cloned());
        merged.field_overrides.extend(&later.field_overrides);
        merged
    }

    /// The settings that were given, in the table's order.
    pub fn given_settings(&self) -> impl Iterator<Item = (&'static Setting, SettingValue)> {
        SETTINGS.iter().filter_map(|setting| Some((setting, self.get(setting)?)))
    }
}
