//! The one place that reads a number with its unit, for flags, commands and expressions.

use std::f64::consts::PI;

use super::{quote_for_message, round_to_significant};
use crate::solver::ONE_G;

/// A foot in metres, and a mile an hour in m/s.
pub const FOOT: f64 = 0.3048;
pub const MILE_PER_HOUR: f64 = 0.44704;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dimension {
    Time,
    Length,
    PerLength,
    Speed,
    Acceleration,
    Angle,
    TurnRate,
    Mass,
    Inertia,
    Energy,
    EnergyPerKg,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    /// The unit's spellings, separated by spaces, with the usual one first.
    spellings: &'static str,
    pub dimension: Dimension,
    /// The unit's size in SI units.
    size: f64,
}

macro_rules! units {
    ($($dimension:ident: $($spellings:literal $size:expr),*;)*) => {
        &[$($(Unit { spellings: $spellings, dimension: Dimension::$dimension, size: $size }),*),*]
    };
}

static UNITS: &[Unit] = units! {
    Time: "s sec seconds" 1.0, "ms" 1e-3, "us µs" 1e-6, "min" 60.0;
    Length: "m metres meters" 1.0, "km" 1e3, "cm" 1e-2, "mm" 1e-3, "um µm" 1e-6, "nm" 1e-9,
        "ft feet" FOOT, "in inches" 0.0254;
    PerLength: "/m" 1.0;
    Speed: "m/s" 1.0, "mm/s" 1e-3, "km/h kph kmh" 1.0 / 3.6, "mph" MILE_PER_HOUR, "ft/s" FOOT;
    Acceleration: "m/s² m/s2 m/s^2" 1.0, "g" ONE_G;
    Angle: "rad radians" 1.0, "deg ° degrees" PI / 180.0;
    TurnRate: "rad/s" 1.0, "deg/s °/s" PI / 180.0, "rpm" PI / 30.0;
    Mass: "kg" 1.0, "g" 1e-3, "t" 1e3, "lb" 0.453_592_37, "oz" 0.028_349_523_125;
    Inertia: "kg·m² kgm2 kg*m^2" 1.0;
    Energy: "J" 1.0, "kJ" 1e3;
    EnergyPerKg: "J/kg" 1.0;
};

impl Unit {
    /// The factor that converts this unit to the unit named `wanted`, if their dimensions agree.
    pub fn conversion_factor_to(self, wanted: &str) -> Result<f64, UnitMismatch> {
        Quantity { number: 1.0, unit: Some(self) }.in_unit(wanted)
    }

    /// The unit of this name, in any letter case.
    pub fn from_name(word: &str) -> Option<Self> {
        Self::parse_prefix(word).filter(|(_, rest)| rest.is_empty()).map(|(unit, _)| unit)
    }

    pub fn name(&self) -> &'static str {
        self.spellings.split(' ').next().unwrap_or_default()
    }

    /// The longest unit that `text` begins with as a whole word, and what follows it.
    fn parse_prefix(text: &str) -> Option<(Self, &str)> {
        let all_spellings = UNITS
            .iter()
            .flat_map(|unit| unit.spellings.split(' ').map(move |spelling| (*unit, spelling)));
        let found = all_spellings.filter_map(|(unit, spelling)| {
            let (start, rest) = text.split_at_checked(spelling.len())?;
            let is_whole_word = !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_');
            (is_whole_word && start.eq_ignore_ascii_case(spelling)).then_some((unit, rest))
        });
        found.min_by_key(|(_, rest)| rest.len())
    }

    /// The unit of `dimension` that has the same name as this one, or else this one. This resolves
    /// `g`, which is both an acceleration and a gram.
    fn reinterpret_in_dimension(self, dimension: Dimension) -> Self {
        let is_match = |unit: &&Self| unit.dimension == dimension && unit.name() == self.name();
        UNITS.iter().find(is_match).copied().unwrap_or(self)
    }

    /// A hint that lists the units of this unit's dimension.
    pub fn valid_units_hint(&self) -> String {
        let same_dimension = UNITS.iter().filter(|unit| unit.dimension == self.dimension);
        format!("use {}", same_dimension.map(Unit::name).collect::<Vec<_>>().join(", "))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantity {
    /// The number is always finite.
    pub number: f64,
    pub unit: Option<Unit>,
}

impl Quantity {
    /// The number that `text` begins with, its unit if it has one, and what follows.
    pub fn parse_prefix(text: &str) -> Option<(Self, &str)> {
        let is_numeric = |c: char| c.is_ascii_digit() || "+-.eE".contains(c);
        let longest = text.len() - text.trim_start_matches(is_numeric).len();
        let (number, end) =
            (1..=longest).rev().find_map(|end| Some((text[..end].parse::<f64>().ok()?, end)))?;
        let (unit, rest) = match Unit::parse_prefix(text[end..].trim_start()) {
            Some((unit, rest)) => (Some(unit), rest),
            None => (None, &text[end..]),
        };
        number.is_finite().then_some((Self { number, unit }, rest))
    }

    /// Reads a text that is one quantity and nothing else.
    pub fn parse(text: &str) -> Option<Self> {
        Self::parse_prefix(text.trim())
            .filter(|(_, rest)| rest.is_empty())
            .map(|(quantity, _)| quantity)
    }

    #[cfg(feature = "cli")]
    pub fn in_si(self) -> f64 {
        self.scaled_number(self.unit.map_or(1.0, |unit| unit.size))
    }

    /// The number times `factor`. Rounding keeps 9 ms from becoming 0.009000000000000001 s.
    fn scaled_number(self, factor: f64) -> f64 {
        if factor == 1.0 { self.number } else { round_to_significant(self.number * factor, 15) }
    }

    /// The quantity converted to the unit `wanted`. A bare number is assumed to be in that unit.
    pub fn in_unit(self, wanted: &str) -> Result<f64, UnitMismatch> {
        let wanted = Unit::from_name(wanted);
        let unit = self.unit.map(|unit| {
            wanted.map_or(unit, |wanted| unit.reinterpret_in_dimension(wanted.dimension))
        });
        match (unit, wanted) {
            (None, _) => Ok(self.number),
            (Some(unit), Some(wanted)) if unit.dimension == wanted.dimension => {
                Ok(self.scaled_number(unit.size / wanted.size))
            }
            (Some(unit), wanted) => Err(UnitMismatch { found: unit, wanted }),
        }
    }
}

/// A unit that measures the wrong dimension, such as seconds for a length.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("{} is the wrong kind of unit; {}", quote_for_message(found.name()), self.hint())]
pub struct UnitMismatch {
    found: Unit,
    /// `None` if the value is a plain number.
    wanted: Option<Unit>,
}

impl UnitMismatch {
    fn hint(&self) -> String {
        self.wanted.map_or("leave it out".into(), |wanted| wanted.valid_units_hint())
    }
}
