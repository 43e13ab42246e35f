//! Inferring the unit of a recording's forces from the one force that every ride has: 1 g.

use crate::curve::Vec3;
use crate::files::FileProblem;
use crate::solver::ONE_G;
use crate::stats::quantile;
use crate::text::{Unit, format_compact};

/// The units that loggers use, each with how many of it make 1 g.
const UNITS: [(&str, f64); 3] = [("g", 1.0), ("m/s²", ONE_G), ("thousandths of g", 1000.0)];
/// A logger is at rest if its force keeps this near its mean, as a share of that or of 1.
const MAX_REST_DEVIATION: f64 = 0.1;
/// At rest, a force smaller than this in g or in m/s² has had gravity taken out.
const ZERO_FORCE_THRESHOLD: f64 = 0.4;
/// Fewer samples than this cannot tell noise from motion.
const MIN_NOISE_SAMPLES: usize = 8;
/// A force at rest is 1 g if it is within this share of it.
const ONE_G_TOLERANCE: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ForceScale {
    pub unit: &'static str,
    /// The size of `unit` in g.
    pub in_g: f64,
    pub reason: ScaleReason,
}

/// Why a unit was chosen. Each magnitude is in the file's own numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ScaleReason {
    Heading,
    /// The force has this magnitude at rest.
    Rest(f64),
    /// The force has this median magnitude.
    Median(f64),
    /// The force has no vertical axis, and so no 1 g to go by. The value is its 90th percentile.
    Range(f64),
}

/// Statistics of the magnitude of a recording's force, in the file's own numbers.
pub struct ForceMagnitudes {
    median: f64,
    /// The 90th percentile.
    high: f64,
    /// The magnitude in the first second and in the last, where the logger is at rest.
    rests: Vec<f64>,
    /// Whether the force is 0 in either of those seconds, apart from noise.
    rests_at_zero: bool,
}

impl ForceMagnitudes {
    /// `forces` are spread over the recording, and `ends` are its first second and its last.
    pub fn from_forces(forces: &[Vec3], ends: &[&[Vec3]]) -> Self {
        let size = |share: f64| quantile(forces.iter().map(Vec3::norm), share);
        let rests: Vec<f64> =
            ends.iter().filter_map(|forces| magnitude_if_at_rest(forces)).collect();
        let rests_at_zero = rests.iter().any(|size| *size < ZERO_FORCE_THRESHOLD)
            || ends.iter().any(|forces| is_noise_about_zero(forces));
        Self { median: size(0.5), high: size(0.9), rests, rests_at_zero }
    }

    /// Whether the force stays near 1 g for much of the time, in g or in m/s², as on any ride.
    pub fn is_plausible_for_ride(&self) -> bool {
        let is_near =
            |one_g: f64| (0.8..2.2).contains(&(self.median / one_g)) && self.high < 6.0 * one_g;
        is_near(1.0) || is_near(ONE_G)
    }

    /// The unit in which the force at rest is 1 g, to within the fraction `share`, and the
    /// magnitude at rest.
    pub fn unit_at_rest(&self, share: f64) -> Option<((&'static str, f64), f64)> {
        let unit =
            |size: f64| UNITS.into_iter().find(|(_, one_g)| (size / one_g - 1.0).abs() < share);
        self.rests.iter().find_map(|&size| Some((unit(size)?, size)))
    }

    /// Chooses the unit. `has_vertical` says whether the axes include the rider's weight.
    pub fn infer_scale(
        &self,
        stated: Option<Unit>,
        has_vertical: bool,
    ) -> Result<ForceScale, FileProblem> {
        let scale = |(unit, one_g): (&'static str, f64), grounds| ForceScale {
            unit,
            in_g: 1.0 / one_g,
            reason: grounds,
        };
        let at_rest = self.unit_at_rest(ONE_G_TOLERANCE);
        if has_vertical && at_rest.is_none() && self.rests_at_zero {
            return Err(missing_gravity_error("it reads 0 at rest"));
        } else if let Some((unit, in_g)) =
            stated.and_then(|unit| Some((unit, unit.conversion_factor_to("g").ok()?)))
        {
            return Ok(ForceScale { unit: unit.name(), in_g, reason: ScaleReason::Heading });
        } else if !has_vertical {
            // No ride keeps up over 2 g sideways or lengthways, so larger numbers are in m/s².
            let [in_g, in_si, _] = UNITS;
            let unit = if self.high > 2.0 { in_si } else { in_g };
            return Ok(scale(unit, ScaleReason::Range(self.high)));
        } else if let Some((unit, size)) = at_rest {
            return Ok(scale(unit, ScaleReason::Rest(size)));
        }
        let usual =
            UNITS.into_iter().find(|(_, one_g)| (0.41..4.0).contains(&(self.median / one_g)));
        usual.map(|unit| scale(unit, ScaleReason::Median(self.median))).ok_or_else(|| {
            FileProblem::new(format!(
                "its force is usually {}, which is not near 1 g in any unit; record it with gravity, and give the unit in the header, as in `ax (m/s²)`",
                format_compact(self.median, 3)
            ))
        })
    }
}

/// The error for a force from which gravity was removed. `sign` is the evidence for that.
pub fn missing_gravity_error(sign: &str) -> FileProblem {
    FileProblem::new(format!(
        "gravity was taken out of this recording ({sign}), so it is not the force that a rider feels; export the acceleration with gravity, which apps call g-force, total or \"with g\""
    ))
}

/// Whether forces only scatter about 0, however widely.
///
/// White noise changes from one sample to the next by twice its mean square, and a smooth or steady
/// force by nearly nothing. Where the change is over once the mean square, noise is most of it.
fn is_noise_about_zero(forces: &[Vec3]) -> bool {
    let mean = forces.iter().sum::<Vec3>() / forces.len() as f64;
    let squares: f64 = forces.iter().map(Vec3::norm_squared).sum();
    let changes: f64 = forces.windows(2).map(|pair| (pair[1] - pair[0]).norm_squared()).sum();
    forces.len() >= MIN_NOISE_SAMPLES && mean.norm() < ZERO_FORCE_THRESHOLD && changes > squares
}

fn magnitude_if_at_rest(forces: &[Vec3]) -> Option<f64> {
    let count = forces.len() as f64;
    let mean = forces.iter().sum::<Vec3>() / count;
    let squares: f64 = forces.iter().map(|force| (force - mean).norm_squared()).sum();
    let is_steady = (squares / count).sqrt() < MAX_REST_DEVIATION * mean.norm().max(1.0);
    (forces.len() > 2 && is_steady).then_some(mean.norm())
}
