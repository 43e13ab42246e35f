//! Recognising Unix timestamps.

/// The units that a clock may count in, each with its length in seconds.
pub const UNITS: [(&str, f64); 4] = [("s", 1.0), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9)];

/// Whether a Unix time in seconds falls between 1985 and 2096.
pub fn is_plausible_unix_time(seconds: f64) -> bool {
    (5e8..4e9).contains(&seconds)
}

/// The unit in which a clock's `reading` is a plausible Unix time, if there is one.
pub fn detect_timestamp_unit(reading: f64) -> Option<(&'static str, f64)> {
    UNITS.into_iter().find(|(_, seconds)| is_plausible_unix_time(reading * seconds))
}
