//! The units in which people are shown a ride. Files, CSV and JSON are always SI.

use super::length;

const FOOT: f64 = 0.3048;
const MILE_PER_HOUR: f64 = 0.44704;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Units {
    #[default]
    Metric,
    Imperial,
}

impl Units {
    /// The unit that is shown for one of SI's, and how many of it make one of that.
    pub fn of(self, si: &'static str) -> (&'static str, f64) {
        match (self, si) {
            (Self::Imperial, "m") => ("ft", 1.0 / FOOT),
            (Self::Imperial, "m/s") => ("mph", 1.0 / MILE_PER_HOUR),
            _ => (si, 1.0),
        }
    }

    fn show(self, value: f64, si: &'static str, decimals: usize) -> String {
        let (unit, factor) = self.of(si);
        format!("{:.decimals$} {unit}", value * factor)
    }

    pub fn distance(self, metres: f64, decimals: usize) -> String {
        self.show(metres, "m", decimals)
    }

    pub fn speed(self, metres_per_second: f64) -> String {
        self.show(metres_per_second, "m/s", 1)
    }

    /// A length of any size, to three digits.
    pub fn length(self, metres: f64) -> String {
        if self == Self::Metric {
            length(metres)
        } else {
            format!("{} ft", super::brief(metres / FOOT, 3))
        }
    }
}
