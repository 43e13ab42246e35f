//! One setting: its allowed values, and parsing a value from text.

use std::fmt;

use splines::Key;

use super::SettingError;
use crate::text::Quantity;

/// The values that a setting accepts.
#[derive(Clone, Copy, Debug)]
pub enum AllowedValues {
    /// A number, given as its minimum, maximum and unit.
    Number(f64, f64, &'static str),
    /// A whole number from 1 to this maximum.
    Integer(f64),
    /// A whole number from 1 to this maximum, or one of these names.
    IntegerOrChoice(f64, &'static [&'static str]),
    /// A number from 0 to this maximum in this unit, or in a track file, keys along the track.
    Varying(f64, &'static str),
    Choice(&'static [&'static str]),
    /// `true` or `false`.
    Switch,
    /// Free text: the name or the number of a coaster in a park.
    Name,
}

#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct Setting {
    pub name: &'static str,
    /// Whether this is an option for reading or showing a track. Options have no default, and do
    /// not belong in a track file.
    pub is_option: bool,
    pub allowed_values: AllowedValues,
    /// The help text.
    pub description: &'static str,
}

/// Any setting's value, as a file, a flag or `:set` gives it.
#[derive(Clone, Debug, PartialEq)]
pub enum SettingValue {
    Number(f64),
    Choice(&'static str),
    Keys(Vec<Key<f64, f64>>),
    Name(String),
}

impl Setting {
    pub fn choices(&self) -> &'static [&'static str] {
        match self.allowed_values {
            AllowedValues::Choice(choices) | AllowedValues::IntegerOrChoice(_, choices) => choices,
            AllowedValues::Switch => &["true", "false"],
            _ => &[],
        }
    }

    pub fn unit(&self) -> &'static str {
        match self.allowed_values {
            AllowedValues::Number(.., unit) | AllowedValues::Varying(_, unit) => unit,
            _ => "",
        }
    }

    pub fn parse(&'static self, text: &str) -> Result<SettingValue, SettingError> {
        let text = text.trim();
        match self.allowed_values {
            AllowedValues::Name => Ok(SettingValue::Name(text.into())),
            AllowedValues::Choice(_) | AllowedValues::Switch => self.parse_choice(text),
            AllowedValues::IntegerOrChoice(..) if text.starts_with(char::is_alphabetic) => {
                self.parse_choice(text)
            }
            _ => self.parse_number(text),
        }
    }

    fn parse_choice(&'static self, text: &str) -> Result<SettingValue, SettingError> {
        let spellings = [text.into(), text.replace('-', "_")];
        let matches =
            |choice: &&str| spellings.iter().any(|text| choice.eq_ignore_ascii_case(text));
        match self.choices().iter().copied().find(matches) {
            Some(choice) => Ok(SettingValue::Choice(choice)),
            None => Err(SettingError::NotAChoice { setting: self, text: text.into() }),
        }
    }

    fn parse_number(&'static self, text: &str) -> Result<SettingValue, SettingError> {
        let Some(quantity) = Quantity::parse(text) else {
            return Err(SettingError::NotANumber { setting: self, text: text.into() });
        };
        match quantity.in_unit(self.unit()) {
            Ok(number) => self.validate_number(number),
            Err(mismatch) => Err(SettingError::WrongUnit { setting: self, mismatch }),
        }
    }

    pub fn validate_number(&'static self, number: f64) -> Result<SettingValue, SettingError> {
        let is_allowed = match self.allowed_values {
            AllowedValues::Number(min, max, _) => (min..=max).contains(&number),
            AllowedValues::Varying(max, _) => (0.0..=max).contains(&number),
            AllowedValues::Integer(max) | AllowedValues::IntegerOrChoice(max, _) => {
                (1.0..=max).contains(&number) && number.fract() == 0.0
            }
            AllowedValues::Choice(_) | AllowedValues::Switch | AllowedValues::Name => false,
        };
        // Adding zero turns −0 into 0.
        let value = SettingValue::Number(number + 0.0);
        if is_allowed { Ok(value) } else { Err(SettingError::OutOfRange { setting: self, value }) }
    }

    pub fn describe_allowed_values(&self) -> String {
        let describe_range = |min, max| {
            format!("from {} to {}", SettingValue::Number(min), SettingValue::Number(max))
        };
        match self.allowed_values {
            AllowedValues::Number(min, max, _) => format!("a number {}", describe_range(min, max)),
            AllowedValues::Varying(max, _) => format!("a number {}", describe_range(0.0, max)),
            AllowedValues::Integer(max) => format!("a whole number {}", describe_range(1.0, max)),
            AllowedValues::IntegerOrChoice(max, choices) => {
                format!("{}, or a whole number {}", choices.join(", "), describe_range(1.0, max))
            }
            AllowedValues::Name => "a name or a number".into(),
            AllowedValues::Choice(_) | AllowedValues::Switch => self.choices().join(" or "),
        }
    }
}

impl fmt::Display for SettingValue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(n) if *n != 0.0 && !(1e-4..1e7).contains(&n.abs()) => write!(f, "{n:e}"),
            Self::Number(n) => write!(f, "{n}"),
            Self::Choice(choice) => f.write_str(choice),
            Self::Name(name) => f.write_str(name),
            Self::Keys(keys) => write!(f, "{} keys", keys.len()),
        }
    }
}
