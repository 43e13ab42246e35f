//! The lengths and speeds of the search, scaled down for a track smaller than a full-size ride.

use crate::text::round_to_significant;
use crate::track::Track;

/// Knots this far apart (m) can reshape a full-size ride's elements, but cannot add vibration.
const KNOT_SPACING: f64 = 10.0;
/// A shorter track still has this many spans between knots.
const MIN_SPANS: f64 = 50.0;
/// A track shorter than this (m) is treated as a scale model.
const FULL_SIZE_LENGTH: f64 = 100.0;

#[derive(Clone, Copy, Debug)]
pub struct TrackScale {
    length: f64,
    /// Metres between the knots of the field that moves dense points.
    pub knot_spacing: f64,
}

impl TrackScale {
    pub fn from_track(track: &Track) -> Self {
        let length = track.length();
        Self { length, knot_spacing: KNOT_SPACING.min(length / MIN_SPANS) }
    }

    /// A hundredth of the length, up to 2 m.
    pub fn default_max_move(self) -> f64 {
        round_to_significant((0.01 * self.length).min(2.0), 1)
    }

    /// Metres between the places at which the bounds are checked, and between sampled points.
    pub fn sample_spacing(self) -> f64 {
        self.knot_spacing / 20.0
    }

    /// Scales a distance on a full-size ride to this track.
    pub fn scaled_length(self, metres: f64) -> f64 {
        metres * (self.length / FULL_SIZE_LENGTH).min(1.0)
    }

    /// Scales a speed on a full-size ride to this track. Under the same gravity, speed is
    /// proportional to the square root of size.
    pub fn scaled_speed(self, speed: f64) -> f64 {
        speed * self.scaled_length(1.0).sqrt()
    }

    /// Scales a time on a full-size ride to this track.
    pub fn scaled_time(self, seconds: f64) -> f64 {
        seconds * self.scaled_length(1.0).sqrt()
    }
}
