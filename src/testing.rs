//! Helpers shared by the unit tests.

use std::path::Path;
use std::sync::Arc;

#[cfg(feature = "cli")]
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::curve::Vec3;
use crate::files::FileError;
use crate::ride::RunCursor;
use crate::track::{Overrides, SAMPLES, Track, TrackSource};

/// A proptest configuration that generates the same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1884), failure_persistence: None, ..Config::default() }
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    let error = (actual - expected).abs();
    assert!(error <= tolerance, "{actual} is {error:e} from {expected}, over {tolerance:e}");
}

/// Samples `shape` at `spans + 1` evenly spaced parameters, from `from` to `to`.
pub fn sample_shape(spans: u32, from: f64, to: f64, shape: impl Fn(f64) -> Vec3) -> Vec<Vec3> {
    (0..=spans).map(|i| shape(from + (to - from) * f64::from(i) / f64::from(spans))).collect()
}

/// Builds a track from a sample's name or a track file's text, with `flags` as overrides.
pub fn track(sample_or_text: &str, flags: &[(&str, &str)]) -> Result<Track, FileError> {
    let mut settings = Overrides::default();
    for (name, value) in flags {
        settings.set(name, value).unwrap();
    }
    if SAMPLES.iter().any(|sample| sample.name == sample_or_text) {
        return Track::read(Path::new(sample_or_text), settings);
    }
    Track::build(
        Arc::new(TrackSource::from_bytes(Path::new("test"), sample_or_text.as_bytes())?),
        settings,
    )
}

pub fn cursor(sample_or_text: &str, flags: &[(&str, &str)]) -> RunCursor {
    RunCursor::new(Arc::new(track(sample_or_text, flags).unwrap()))
}

/// The text with a few byte ranges cut, doubled or overwritten by bytes that parsers care about.
#[cfg(feature = "cli")]
pub fn mutated(text: &str) -> impl Strategy<Value = Vec<u8>> + use<> {
    let tokens = [
        "",
        "-",
        "0",
        "1e308",
        "1e-300",
        "9999999",
        "NaN",
        ",",
        ";",
        ".",
        "\n",
        "\"",
        "[",
        "]",
        "{",
        "(",
        ")",
        "<",
        "/*",
        "\u{1b}[2J",
        "é",
        "\\",
    ];
    let patch = prop_oneof![
        4 => prop::sample::select(tokens.to_vec()).prop_map(|token| Some(token.as_bytes().to_vec())),
        1 => any::<u8>().prop_map(|byte| Some(vec![byte])),
        1 => Just(None),
    ];
    let original = text.as_bytes().to_vec();
    prop::collection::vec((any::<prop::sample::Index>(), 0..6_usize, patch), 1..4).prop_map(
        move |edits| {
            let mut bytes = original.clone();
            for (position, length, patch) in edits {
                let start = position.index(bytes.len());
                let range = start..bytes.len().min(start + length);
                let patch = patch.unwrap_or_else(|| bytes[range.clone()].repeat(2));
                bytes.splice(range, patch);
            }
            bytes
        },
    )
}

/// Rides to the end and returns the bits of the last row, which any difference in the track would
/// change.
#[cfg(feature = "cli")]
pub fn last_row_bits(track: Track) -> [u64; crate::tick::Row::WIDTH] {
    let mut cursor = RunCursor::new(Arc::new(track));
    cursor.advance_to(u64::MAX);
    assert!(cursor.now.tick > 100);
    cursor.current_row().0.map(f64::to_bits)
}

/// Whether the forces and the drift in the summary are finite after up to 100 ticks.
#[cfg(feature = "cli")]
pub fn first_ticks_are_finite(track: Track) -> bool {
    let mut ride = track.ride();
    let _ = ride.step_to(100);
    let last = ride.summary().last;
    (last.g.iter().sum::<f64>() + last.ledger.drift()).is_finite()
}

impl Track {
    /// All of the track's notices, as one string.
    #[cfg(feature = "cli")]
    pub(crate) fn notices_text(&self) -> String {
        self.notices.iter().map(|notice| format!("{notice}. ")).collect()
    }
}
