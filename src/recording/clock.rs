//! A recording's clock: what its cells read, and what unit they count in.

use crate::files::cell::parse_number;
use crate::files::table::epoch;
use crate::text::Unit;

pub const DAY: f64 = 86_400.0;
/// No logger of a ride takes this many seconds over a sample, so such a step is in another unit.
const TOO_SLOW: f64 = 2.0;
/// Seconds to a sample that are usual enough to choose that unit by.
const USUAL: f64 = 0.5;
/// A clock that begins later than this (s) was not started for the ride.
const LATE: f64 = 1e4;

/// How a clock was taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Clock {
    /// It is in the unit that its heading gives, or else in seconds.
    Plain(Option<Unit>),
    TimeOfDay,
    /// It is a count from 1970, in this unit.
    Epoch(&'static str),
    /// It is in this unit, as only then are its steps as short as a logger's.
    ByItsSteps(&'static str),
}

impl Clock {
    /// `first` is its first reading, and `step` the usual one between two.
    pub fn of_numbers(stated: Option<Unit>, first: f64, step: f64) -> Self {
        let stated = stated.filter(|unit| unit.in_unit("s").is_ok());
        let is_likely = |(name, seconds): &(&str, f64)| match stated {
            Some(unit) => unit.in_unit(name) == Ok(1.0),
            None => step * seconds < TOO_SLOW,
        };
        if let Some((unit, _)) = epoch::unit_of(first).filter(is_likely) {
            return Self::Epoch(unit);
        }
        match epoch::UNITS.into_iter().find(|(_, seconds)| step * seconds <= USUAL) {
            Some((unit, _)) if stated.is_none() && step >= TOO_SLOW => Self::ByItsSteps(unit),
            _ => Self::Plain(stated),
        }
    }

    /// The seconds in one of its unit.
    pub fn seconds(self) -> f64 {
        let named = |name| epoch::UNITS.into_iter().find(|(own, _)| *own == name);
        let seconds = match self {
            Self::Plain(stated) => stated.and_then(|unit| unit.in_unit("s").ok()),
            Self::TimeOfDay => None,
            Self::Epoch(unit) | Self::ByItsSteps(unit) => named(unit).map(|(_, seconds)| seconds),
        };
        seconds.unwrap_or(1.0)
    }

    /// The reading from which time is counted.
    pub fn origin(self, first: f64) -> f64 {
        let is_own = matches!(self, Self::Plain(_)) && (first * self.seconds()).abs() <= LATE;
        if is_own { 0.0 } else { first }
    }
}

/// A cell of the clock as a number. A time of day is seconds from midnight.
pub fn reading(text: &str) -> Option<f64> {
    let number = if text.contains(':') { time_of_day(text) } else { Some(parse_number(text)?.0) };
    number.filter(|number| number.abs() < 1e30)
}

/// `10:30:00.250`, `10:30:00:250` or `30:00.25`, perhaps after a date and before a time zone.
fn time_of_day(text: &str) -> Option<f64> {
    let word = text.split([' ', 'T', '_']).find(|word| word.contains(':'))?;
    let word = word.split(['Z', '+', '-']).next()?;
    let part = |part: &str| part.replace(',', ".").parse().ok();
    let parts: Vec<f64> = word.split(':').map(part).collect::<Option<_>>()?;
    match parts[..] {
        [minutes, seconds] => Some(60.0 * minutes + seconds),
        [hours, minutes, seconds] => Some(3600.0 * hours + 60.0 * minutes + seconds),
        [hours, minutes, seconds, thousandths] => {
            Some(3600.0 * hours + 60.0 * minutes + seconds + thousandths / 1000.0)
        }
        _ => None,
    }
}
