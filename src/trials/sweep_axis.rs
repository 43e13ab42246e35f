//! Parsing one axis of a sweep, as `--vary` gives it: a variable and its values.

use std::str::FromStr;

use crate::text::{Quantity, quote_for_message, round_to_significant};
use crate::track::{SettingError, SettingValue, TrackVariable};

/// A range has this many values unless it says otherwise.
const DEFAULT_COUNT: usize = 11;
pub const MAX_RIDES: usize = 10_000;

/// A variable, and the values that it takes.
#[derive(Clone, Debug)]
pub struct SweepAxis {
    pub variable: TrackVariable,
    pub values: Vec<SettingValue>,
}

/// Why a text is not a [`SweepAxis`].
#[derive(Debug, thiserror::Error)]
pub enum SweepAxisError {
    #[error("write one like friction=0.01..0.04, speed=20..40mph:5 or solver=v3,verlet")]
    MissingEquals,
    #[error("{} is not a valid number of rides; give 2 to {MAX_RIDES}", quote_for_message(.0))]
    InvalidCount(String),
    #[error("{} has no range; list its values with commas", .0.name())]
    NotNumeric(TrackVariable),
    #[error(transparent)]
    Setting(#[from] SettingError),
}

impl FromStr for SweepAxis {
    type Err = SweepAxisError;

    /// `NAME=FROM..TO`, `NAME=FROM..TO:COUNT` or `NAME=A,B,C`. A unit on the last value applies to
    /// all.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (name, values) = text.split_once('=').ok_or(SweepAxisError::MissingEquals)?;
        let variable: TrackVariable = name.trim().parse()?;
        let values = match values.split_once("..") {
            Some((from, rest)) => parse_value_range(variable, from, rest)?,
            None => parse_value_list(variable, &values.split(',').collect::<Vec<_>>())?,
        };
        Ok(Self { variable, values })
    }
}

fn parse_value_list(
    variable: TrackVariable,
    texts: &[&str],
) -> Result<Vec<SettingValue>, SettingError> {
    let unit = texts.last().and_then(|last| Quantity::parse(last)?.unit);
    let value = |text: &&str| match Quantity::parse(text).zip(unit) {
        Some((Quantity { unit: None, .. }, unit)) => {
            variable.parse_value(&format!("{text} {}", unit.name()))
        }
        _ => variable.parse_value(text),
    };
    texts.iter().map(value).collect()
}

fn parse_value_range(
    variable: TrackVariable,
    from: &str,
    rest: &str,
) -> Result<Vec<SettingValue>, SweepAxisError> {
    let (to, count) = rest.split_once(':').map_or((rest, None), |(to, count)| (to, Some(count)));
    let count = count.map_or(Ok(DEFAULT_COUNT), |count| {
        let number = count.trim().parse().ok().filter(|count| (2..=MAX_RIDES).contains(count));
        number.ok_or_else(|| SweepAxisError::InvalidCount(count.into()))
    })?;
    let [SettingValue::Number(from), SettingValue::Number(to)] =
        parse_value_list(variable, &[from, to])?[..]
    else {
        return Err(SweepAxisError::NotNumeric(variable));
    };
    let value = |index: usize| {
        let number = from + (to - from) * index as f64 / (count - 1) as f64;
        SettingValue::Number(if variable.is_integer() {
            number.round()
        } else {
            round_to_significant(number, 12)
        })
    };
    let mut values: Vec<SettingValue> = (0..count).map(value).collect();
    values.dedup();
    Ok(values)
}
