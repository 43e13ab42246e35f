//! A recording's time column: parsing its cells, and inferring their unit.

use crate::files::numbers::parse_number;
use crate::files::table::epoch;
use crate::text::Unit;

#[cfg(feature = "cli")]
pub const SECONDS_PER_DAY: f64 = 86_400.0;
/// No logger of a ride takes this many seconds between samples, so such a step is in another unit.
const IMPLAUSIBLE_INTERVAL: f64 = 2.0;
/// The longest typical sample interval, s. The largest unit that gives no more than this is chosen.
const MAX_TYPICAL_INTERVAL: f64 = 0.5;
/// A clock that begins later than this (s) was not started for the ride.
#[cfg(feature = "cli")]
const MAX_START_SECONDS: f64 = 1e4;

/// How the time column is interpreted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub enum TimestampFormat {
    /// Numbers in the unit that the heading gives, or else in seconds.
    Plain(Option<Unit>),
    TimeOfDay,
    /// A count from 1970, in this unit.
    Epoch(&'static str),
    /// Numbers in this unit, inferred because it makes the steps as short as a logger's.
    InferredFromSteps(&'static str),
}

impl TimestampFormat {
    /// Infers the format of a numeric time column. `stated` is the unit in its heading, `first` is
    /// the first timestamp, and `step` is the typical difference between two.
    pub fn infer_from_numbers(stated: Option<Unit>, first: f64, step: f64) -> Self {
        let stated = stated.filter(|unit| unit.conversion_factor_to("s").is_ok());
        let is_likely = |(name, seconds): &(&str, f64)| match stated {
            Some(unit) => unit.conversion_factor_to(name) == Ok(1.0),
            None => step * seconds < IMPLAUSIBLE_INTERVAL,
        };
        if let Some((unit, _)) = epoch::detect_timestamp_unit(first).filter(is_likely) {
            return Self::Epoch(unit);
        }
        match epoch::UNITS.into_iter().find(|(_, seconds)| step * seconds <= MAX_TYPICAL_INTERVAL) {
            Some((unit, _)) if stated.is_none() && step >= IMPLAUSIBLE_INTERVAL => {
                Self::InferredFromSteps(unit)
            }
            _ => Self::Plain(stated),
        }
    }

    /// The seconds in one unit of the time column.
    pub fn seconds_per_unit(self) -> f64 {
        let find_unit = |name| epoch::UNITS.into_iter().find(|(unit, _)| *unit == name);
        let seconds = match self {
            Self::Plain(stated) => stated.and_then(|unit| unit.conversion_factor_to("s").ok()),
            Self::TimeOfDay => None,
            Self::Epoch(unit) | Self::InferredFromSteps(unit) => {
                find_unit(unit).map(|(_, seconds)| seconds)
            }
        };
        seconds.unwrap_or(1.0)
    }

    /// The reading from which time is counted.
    #[cfg(feature = "cli")]
    pub fn time_origin(self, first: f64) -> f64 {
        let starts_with_ride = matches!(self, Self::Plain(_))
            && (first * self.seconds_per_unit()).abs() <= MAX_START_SECONDS;
        if starts_with_ride { 0.0 } else { first }
    }
}

/// Parses a cell of the time column. A time of day becomes seconds from midnight.
pub fn parse_timestamp(text: &str) -> Option<f64> {
    let number =
        if text.contains(':') { parse_time_of_day(text) } else { Some(parse_number(text)?.0) };
    number.filter(|number| number.abs() < 1e30)
}

/// Parses `10:30:00.250`, `10:30:00:250` or `30:00.25` into seconds, ignoring a date or time zone.
fn parse_time_of_day(text: &str) -> Option<f64> {
    let word = text.split([' ', 'T', '_']).find(|word| word.contains(':'))?;
    let word = word.split(['Z', '+', '-']).next()?;
    let parse_part = |part: &str| part.replace(',', ".").parse().ok();
    let parts: Vec<f64> = word.split(':').map(parse_part).collect::<Option<_>>()?;
    match parts[..] {
        [minutes, seconds] => Some(60.0 * minutes + seconds),
        [hours, minutes, seconds] => Some(3600.0 * hours + 60.0 * minutes + seconds),
        [hours, minutes, seconds, thousandths] => {
            Some(3600.0 * hours + 60.0 * minutes + seconds + thousandths / 1000.0)
        }
        _ => None,
    }
}
