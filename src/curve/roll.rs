//! Authored banking: from up vectors to a roll angle along the curve.

use std::f64::consts::TAU;

use splines::Key;

use super::frame::{roll_between, unit_perpendicular};
use super::interpolate::interpolating_spline;
use super::{Curve, CurveError, DistanceProfile, Vec3};

/// Up vectors that are closer than this (m) along the curve are at one knot.
const KNOT_TOLERANCE: f64 = 1e-6;
/// At least this fraction of an up vector's length must be perpendicular to the track.
const MIN_PERPENDICULAR_FRACTION: f64 = 0.02;

impl Curve {
    /// The same curve, banked so that the rider's up is each given vector at its `u`.
    ///
    /// The vectors need not be unit or square to the track. Between two of them the car rolls the
    /// shorter way round. Those outside [`Curve::u_range`] are ignored.
    pub fn with_up_vectors(self, ups: &[(f64, Vec3)]) -> Result<Self, CurveError> {
        self.with_smoothed_up_vectors(ups, 0.0)
    }

    /// Banks the curve as [`Self::with_up_vectors`] does, without wiggles shorter than
    /// `smoothing_length` metres.
    pub(crate) fn with_smoothed_up_vectors(
        self,
        ups: &[(f64, Vec3)],
        smoothing_length: f64,
    ) -> Result<Self, CurveError> {
        let (first, last) = self.u_range().into_inner();
        let tolerance = 1e-9 * (last - first);
        let is_in_range = |(_, (u, _)): &(usize, &(f64, Vec3))| {
            (first - tolerance..=last + tolerance).contains(u)
        };
        let in_range = ups.iter().enumerate().filter(is_in_range);
        let mut hint = 0;
        let located = in_range.map(|(index, (u, up))| {
            let (cell, _, s) = self.locate_u(*u, hint);
            hint = cell;
            (index, s, *up)
        });
        let mut rolls = self.roll_angles_from_up_vectors(located)?;
        let Some(&(start, start_roll)) = rolls.first() else {
            return Err(CurveError::TooFewPoints { found: 0, needed: 1 });
        };
        let mut mean_twist = 0.0;
        if self.is_closed() {
            // The twist-free frame does not come back to where it began; the roll makes up for it.
            rolls.retain(|&(s, _)| s < start + self.length() - KNOT_TOLERANCE);
            let last_roll = rolls.last().map_or(start_roll, |last| last.1);
            let roll_after_lap = unwrap_angle(start_roll + self.seam_twist(), last_roll);
            rolls.push((start + self.length(), roll_after_lap));
            mean_twist = (roll_after_lap - start_roll) / self.length();
        }
        if rolls.len() == 1 {
            return Ok(self.with_roll(DistanceProfile::constant(start_roll)));
        }
        let (mut knots, detrended_rolls): (Vec<f64>, Vec<f64>) =
            rolls.iter().map(|&(s, roll)| (s, roll - mean_twist * s)).unzip();
        let gaps: Vec<f64> = knots.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let spans = if smoothing_length > 0.0 {
            let fit = super::smooth::smooth_values(
                &detrended_rolls,
                &gaps,
                smoothing_length,
                self.is_closed(),
            )?;
            knots = fit.knots.iter().map(|knot| start + knot).collect();
            fit.spans
        } else {
            interpolating_spline(&detrended_rolls, &gaps, self.is_closed()).collect()
        };
        Ok(self.with_roll(
            DistanceProfile::from_polynomials(&knots, &spans).scale_and_add_slope(1.0, mean_twist),
        ))
    }

    /// The same curve, banked by keys of degrees against metres.
    pub(crate) fn with_roll_keys(self, keys: &[Key<f64, f64>]) -> Result<Self, CurveError> {
        Ok(self.with_roll(
            DistanceProfile::from_keys(keys)?.scale_and_add_slope(1.0_f64.to_radians(), 0.0),
        ))
    }

    /// Converts up vectors, as (index, metres, vector), to (metres, unwrapped roll) in ascending
    /// order.
    pub(crate) fn roll_angles_from_up_vectors(
        &self,
        ups: impl Iterator<Item = (usize, f64, Vec3)>,
    ) -> Result<Vec<(f64, f64)>, CurveError> {
        let mut rolls = Vec::new();
        let mut cell = 0;
        for (index, s, up) in ups {
            let point = self.point_at_s(s, cell);
            cell = point.location.cell;
            let up =
                unit_perpendicular(&up, &point.tangent, MIN_PERPENDICULAR_FRACTION * up.norm())
                    .filter(|up| up.norm().is_finite())
                    .ok_or(CurveError::UpAlongTangent { index })?;
            let twist_free = self.up_at_roll(&point.location, &point.tangent, 0.0);
            rolls.push((s, roll_between(&twist_free, &up, &point.tangent)));
        }
        rolls.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        rolls.dedup_by(|next, last| next.0 - last.0 < KNOT_TOLERANCE);
        for index in 1..rolls.len() {
            rolls[index].1 = unwrap_angle(rolls[index].1, rolls[index - 1].1);
        }
        Ok(rolls)
    }

    /// The roll from the twist-free frame at the end of a closed curve to the one at its start.
    fn seam_twist(&self) -> f64 {
        let start = self.point_at_s(0.0, 0);
        let end = self.point_at_s(self.length(), 0);
        roll_between(
            &self.up_at_roll(&end.location, &end.tangent, 0.0),
            &self.up_at_roll(&start.location, &start.tangent, 0.0),
            &end.tangent,
        )
    }

    /// How far the authored bank jumps at the seam of a closed curve, rad.
    pub(crate) fn seam_roll_jump(&self) -> Option<f64> {
        let roll = self.roll.as_ref().filter(|_| self.is_closed())?;
        Some(unwrap_angle(roll.value(0.0) + self.seam_twist() - roll.value(self.length()), 0.0))
    }
}

/// `angle` plus the whole turns that bring it closest to `near`.
pub fn unwrap_angle(angle: f64, near: f64) -> f64 {
    angle + TAU * ((near - angle) / TAU).round()
}
