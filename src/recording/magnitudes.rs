//! The magnitude of a recording's force, at rest and in motion.

use crate::curve::Vec3;
use crate::solver::ONE_G;
use crate::stats::quantile;

/// The units that loggers use, each with how many of it make 1 g.
pub const UNITS: [(&str, f64); 3] = [("g", 1.0), ("m/s²", ONE_G), ("thousandths of g", 1000.0)];
/// A logger is at rest if its force's RMS deviation from the mean is below this fraction of the
/// mean's magnitude, or of 1 if that is larger.
const MAX_REST_DEVIATION: f64 = 0.1;
/// At rest, a force smaller than this in g or in m/s² has had gravity taken out.
const ZERO_FORCE_THRESHOLD: f64 = 0.4;
/// Fewer samples than this cannot tell noise from motion.
const MIN_NOISE_SAMPLES: usize = 8;

/// Statistics of the magnitude of a recording's force, in the file's own numbers.
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct ForceMagnitudes {
    pub median: f64,
    pub percentile_90: f64,
    /// The magnitude in the first second and in the last, where the logger is at rest.
    rest_magnitudes: Vec<f64>,
    /// Whether the force is 0 in either of those seconds, apart from noise.
    pub rests_at_zero: bool,
}

impl ForceMagnitudes {
    /// `forces` are spread over the recording, and `ends` are its first second and its last.
    pub fn from_forces(forces: &[Vec3], ends: &[&[Vec3]]) -> Self {
        let magnitude_quantile = |fraction: f64| quantile(forces.iter().map(Vec3::norm), fraction);
        let rest_magnitudes: Vec<f64> =
            ends.iter().filter_map(|forces| magnitude_if_at_rest(forces)).collect();
        let rests_at_zero =
            rest_magnitudes.iter().any(|magnitude| *magnitude < ZERO_FORCE_THRESHOLD)
                || ends.iter().any(|forces| is_noise_about_zero(forces));
        Self {
            median: magnitude_quantile(0.5),
            percentile_90: magnitude_quantile(0.9),
            rest_magnitudes,
            rests_at_zero,
        }
    }

    /// Whether the force stays near 1 g for much of the time, in g or in m/s², as on any ride.
    pub fn is_plausible_for_ride(&self) -> bool {
        let is_near = |one_g: f64| {
            (0.8..2.2).contains(&(self.median / one_g)) && self.percentile_90 < 6.0 * one_g
        };
        is_near(1.0) || is_near(ONE_G)
    }

    /// The unit in which the force at rest is 1 g, to within the relative `tolerance`, and the
    /// magnitude at rest.
    pub fn unit_at_rest(&self, tolerance: f64) -> Option<((&'static str, f64), f64)> {
        let matching_unit = |magnitude: f64| {
            UNITS.into_iter().find(|(_, one_g)| (magnitude / one_g - 1.0).abs() < tolerance)
        };
        self.rest_magnitudes
            .iter()
            .find_map(|&magnitude| Some((matching_unit(magnitude)?, magnitude)))
    }
}

/// Whether forces only scatter about 0, however widely.
///
/// The mean squared change between samples is twice the mean square for white noise, and nearly 0
/// for a smooth or steady force. So if it exceeds the mean square, the signal is mostly noise.
fn is_noise_about_zero(forces: &[Vec3]) -> bool {
    let mean = forces.iter().sum::<Vec3>() / forces.len() as f64;
    let sum_of_squares: f64 = forces.iter().map(Vec3::norm_squared).sum();
    let squared_changes: f64 =
        forces.windows(2).map(|pair| (pair[1] - pair[0]).norm_squared()).sum();
    forces.len() >= MIN_NOISE_SAMPLES
        && mean.norm() < ZERO_FORCE_THRESHOLD
        && squared_changes > sum_of_squares
}

fn magnitude_if_at_rest(forces: &[Vec3]) -> Option<f64> {
    let count = forces.len() as f64;
    let mean = forces.iter().sum::<Vec3>() / count;
    let squared_deviations: f64 = forces.iter().map(|force| (force - mean).norm_squared()).sum();
    let is_steady = (squared_deviations / count).sqrt() < MAX_REST_DEVIATION * mean.norm().max(1.0);
    (forces.len() > 2 && is_steady).then_some(mean.norm())
}
