//! Smoothing a list of values without bending its ends.
//!
//! Inside a list, detail that the fit cannot follow is rounded off. At an end the fit is
//! unconstrained and can overshoot, so that a level start would begin in a bend. There the
//! interpolating spline is kept instead.

use super::CurveError;
use super::interpolate::interpolating_spline;
use super::poly::{Quintic, VectorSpace};
use super::spline_fit::{PiecewiseQuintic, cumulative_distances, fit_values};
use crate::stats::median;

/// The fit has overshot where its error exceeds a floor (m or rad) plus a multiple of the median
/// error.
const OVERSHOOT_FLOOR: f64 = 2e-3;
const OVERSHOOT_FACTOR: f64 = 10.0;

/// The spline through `values`, which are `gaps` apart, without wiggles shorter than `wavelength`.
pub fn smooth_values<V: VectorSpace>(
    values: &[V],
    gaps: &[f64],
    wavelength: f64,
    periodic: bool,
) -> Result<PiecewiseQuintic<V>, CurveError> {
    let fit = fit_values(values, gaps, wavelength, periodic)?;
    if periodic {
        return Ok(fit);
    }
    let distances: Vec<f64> = cumulative_distances(gaps).collect();
    let error_at =
        |index: usize| (fit.derivatives(distances[index])[0] - values[index]).magnitude();
    let errors = (0..values.len()).step_by(values.len() / 200 + 1).map(error_at);
    let max_error = OVERSHOOT_FLOOR + OVERSHOOT_FACTOR * median(errors);

    // Going inward from one end: the index of the last value that the fit misses before it matches
    // the values for a whole wavelength.
    let innermost_overshoot = |inward: &mut dyn Iterator<Item = usize>, end: usize| {
        let mut last = None;
        for index in inward.take(values.len() / 3) {
            if (distances[index] - distances[last.unwrap_or(end)]).abs() > wavelength {
                return last;
            } else if error_at(index) > max_error {
                last = Some(index);
            }
        }
        None
    };
    let head = innermost_overshoot(&mut (0..values.len()), 0);
    let tail = innermost_overshoot(&mut (0..values.len()).rev(), gaps.len());
    if head.is_none() && tail.is_none() {
        return Ok(fit);
    }
    let original = PiecewiseQuintic {
        spans: interpolating_spline(values, gaps, false).collect(),
        knots: distances,
    };
    let distance_at = |index: usize| original.knots[index];
    Ok(splice_original_ends(&original, &fit, head.map(distance_at), tail.map(distance_at)))
}

/// Uses `original` up to the distance `head` and from the distance `tail`, and `fit` between them,
/// joined smoothly.
fn splice_original_ends<V: VectorSpace>(
    original: &PiecewiseQuintic<V>,
    fit: &PiecewiseQuintic<V>,
    head: Option<f64>,
    tail: Option<f64>,
) -> PiecewiseQuintic<V> {
    let head = head.unwrap_or(f64::NEG_INFINITY);
    let tail = tail.unwrap_or(f64::INFINITY);
    let width = fit.knots[1];
    let knots_of = |source: &PiecewiseQuintic<V>, from: f64, to: f64| -> Vec<(f64, [V; 3])> {
        let kept = source.knots.iter().filter(|knot| (from..=to).contains(knot));
        kept.map(|&knot| (knot, source.derivatives(knot))).collect()
    };
    let knots = [
        knots_of(original, f64::NEG_INFINITY, head),
        knots_of(fit, head + width, tail - width),
        knots_of(original, tail, f64::INFINITY),
    ]
    .concat();
    let span = |pair: &[(f64, [V; 3])]| {
        let width = pair[1].0 - pair[0].0;
        let end = |[value, slope, second]: [V; 3]| [value, slope * width, second * (width * width)];
        Quintic::hermite(end(pair[0].1), end(pair[1].1))
    };
    PiecewiseQuintic {
        spans: knots.windows(2).map(span).collect(),
        knots: knots.iter().map(|knot| knot.0).collect(),
    }
}

impl<V: VectorSpace> PiecewiseQuintic<V> {
    /// The value at `distance`, and its first two derivatives by distance.
    fn derivatives(&self, distance: f64) -> [V; 3] {
        let index =
            self.knots.partition_point(|&knot| knot <= distance).clamp(1, self.spans.len()) - 1;
        let inverse_width = 1.0 / (self.knots[index + 1] - self.knots[index]);
        let [value, slope, second] =
            self.spans[index].derivatives((distance - self.knots[index]) * inverse_width);
        [value, slope * inverse_width, second * (inverse_width * inverse_width)]
    }
}
