//! Helpers shared by the unit tests.

use proptest::test_runner::{Config, RngSeed};

use crate::curve::Vec3;

/// The same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1884), failure_persistence: None, ..Config::default() }
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    let error = (actual - expected).abs();
    assert!(error <= tolerance, "{actual} is {error:e} from {expected}, over {tolerance:e}");
}

/// `spans + 1` points of `shape`, from `from` to `to`.
pub fn traced(spans: u32, from: f64, to: f64, shape: impl Fn(f64) -> Vec3) -> Vec<Vec3> {
    (0..=spans).map(|i| shape(from + (to - from) * f64::from(i) / f64::from(spans))).collect()
}
