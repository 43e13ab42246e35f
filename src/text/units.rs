//! The units in which people are shown a ride. Files, CSV and JSON are always SI.

use super::quantity::{FOOT, MILE_PER_HOUR};

#[cfg(feature = "cli")]
use super::{format_compact, format_length};

/// A track that is shorter than each of these lengths (m) is shown to one more decimal.
#[cfg(feature = "cli")]
const SMALL_TRACK_LENGTHS: [f64; 3] = [20.0, 2.0, 0.2];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum UnitSystem {
    #[default]
    Metric,
    Imperial,
}

/// The unit system and the number of decimals for display. The default suits a full-size ride.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DisplayUnits {
    pub system: UnitSystem,
    /// The decimals that a distance has beyond those of a full-size ride.
    extra_decimals: usize,
}

impl DisplayUnits {
    /// The units that suit a track that is `length` metres long.
    #[cfg(feature = "cli")]
    pub fn new(system: UnitSystem, length: f64) -> Self {
        Self {
            system,
            extra_decimals: SMALL_TRACK_LENGTHS.iter().filter(|limit| length < **limit).count(),
        }
    }

    /// The decimals of a distance that would have `usual` on a full-size ride.
    pub fn distance_decimals(self, usual: usize) -> usize {
        usual + self.extra_decimals
    }

    /// The decimals of a time or a speed, which go as the square root of a ride's size.
    pub fn time_decimals(self, usual: usize) -> usize {
        usual + self.extra_decimals.div_ceil(2)
    }

    /// The display unit for an SI unit, and the factor that converts an SI value to it.
    pub fn unit_and_factor_for(self, si_unit: &'static str) -> (&'static str, f64) {
        match (self.system, si_unit) {
            (UnitSystem::Imperial, "m") => ("ft", 1.0 / FOOT),
            (UnitSystem::Imperial, "m/s") => ("mph", 1.0 / MILE_PER_HOUR),
            _ => (si_unit, 1.0),
        }
    }

    fn format_value(self, value: f64, si_unit: &'static str, decimals: usize) -> String {
        let (unit, factor) = self.unit_and_factor_for(si_unit);
        format!("{:.decimals$} {unit}", value * factor)
    }

    pub fn format_distance(self, metres: f64, decimals: usize) -> String {
        self.format_value(metres, "m", self.distance_decimals(decimals))
    }

    pub fn format_speed(self, metres_per_second: f64) -> String {
        self.format_value(metres_per_second, "m/s", self.time_decimals(1))
    }

    #[cfg(feature = "cli")]
    pub fn format_time(self, seconds: f64, decimals: usize) -> String {
        self.format_value(seconds, "s", self.time_decimals(decimals))
    }

    /// A length of any size, to three digits.
    #[cfg(feature = "cli")]
    pub fn format_length(self, metres: f64) -> String {
        if self.system == UnitSystem::Metric {
            format_length(metres)
        } else {
            format!("{} ft", format_compact(metres / FOOT, 3))
        }
    }
}
