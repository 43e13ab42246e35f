//! Inferring the unit of a recording's forces from the one force that every ride has: 1 g.

use super::magnitudes::{ForceMagnitudes, UNITS};
use crate::files::FileProblem;
use crate::text::{Unit, format_compact};

/// A force at rest is 1 g if it is within this fraction of it.
const ONE_G_TOLERANCE: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ForceScale {
    pub unit: &'static str,
    /// The factor that converts from `unit` to g.
    pub to_g: f64,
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
    Percentile90(f64),
}

impl ForceMagnitudes {
    /// Chooses the unit. `has_vertical` says whether the axes include the rider's weight.
    pub fn infer_scale(
        &self,
        stated: Option<Unit>,
        has_vertical: bool,
    ) -> Result<ForceScale, FileProblem> {
        let scale = |(unit, one_g): (&'static str, f64), reason| ForceScale {
            unit,
            to_g: 1.0 / one_g,
            reason,
        };
        let at_rest = self.unit_at_rest(ONE_G_TOLERANCE);
        if has_vertical && at_rest.is_none() && self.rests_at_zero {
            return Err(missing_gravity_error("it reads 0 at rest"));
        } else if let Some((unit, to_g)) =
            stated.and_then(|unit| Some((unit, unit.conversion_factor_to("g").ok()?)))
        {
            return Ok(ForceScale { unit: unit.name(), to_g, reason: ScaleReason::Heading });
        } else if !has_vertical {
            // No ride keeps up over 2 g sideways or lengthways, so larger numbers are in m/s².
            let [g_unit, si_unit, _] = UNITS;
            let unit = if self.percentile_90 > 2.0 { si_unit } else { g_unit };
            return Ok(scale(unit, ScaleReason::Percentile90(self.percentile_90)));
        } else if let Some((unit, magnitude)) = at_rest {
            return Ok(scale(unit, ScaleReason::Rest(magnitude)));
        }
        let median_unit =
            UNITS.into_iter().find(|(_, one_g)| (0.41..4.0).contains(&(self.median / one_g)));
        median_unit.map(|unit| scale(unit, ScaleReason::Median(self.median))).ok_or_else(|| {
            FileProblem::new(format!(
                "its force is usually {}, which is not near 1 g in any unit; record it with \
                 gravity, and give the unit in the header, as in `ax (m/s²)`",
                format_compact(self.median, 3)
            ))
        })
    }
}

/// The error for a force from which gravity was removed, as shown by `evidence`.
pub fn missing_gravity_error(evidence: &str) -> FileProblem {
    FileProblem::new(format!(
        "gravity was subtracted from this recording ({evidence}), so it is not the force that a \
         rider feels; export the acceleration with gravity, which apps call g-force, total or \
         \"with g\""
    ))
}
