//! From a list of points to polynomial pieces.

use super::interpolate::interpolating_spline;
use super::piece::CurvePiece;
use super::{CurveError, POSITION_TOLERANCE, Vec3, has_valid_coordinates, spline_fit};

/// The indices of the points that differ from the one before, and on a closed curve from the first.
pub fn distinct_point_indices(points: &[Vec3], closed: bool) -> Vec<usize> {
    let coincide =
        |a: usize, b: usize| (points[a] - points[b]).norm_squared() < POSITION_TOLERANCE.powi(2);
    let mut kept: Vec<usize> = (0..points.len()).collect();
    kept.dedup_by(|next, last| coincide(*next, *last));
    while closed && kept.len() > 1 && coincide(kept[0], kept[kept.len() - 1]) {
        kept.pop();
    }
    kept
}

/// The length of the straight lines from each point to the next.
pub fn polyline_length(points: &[Vec3]) -> f64 {
    chord_lengths(points).sum()
}

fn chord_lengths(points: &[Vec3]) -> impl Iterator<Item = f64> {
    points.windows(2).map(|pair| (pair[1] - pair[0]).norm())
}

/// A curve through the points, parameterised by chord length, with `u` counting distinct points.
/// With `smoothing_length` above 0, any wiggle shorter than that many metres is smoothed away.
pub fn pieces_from_points(
    points: &[Vec3],
    closed: bool,
    smoothing_length: f64,
) -> Result<Vec<CurvePiece>, CurveError> {
    if let Some(index) = points.iter().position(|point| !has_valid_coordinates(point)) {
        return Err(CurveError::BadNumber { index });
    }
    let mut points: Vec<Vec3> =
        distinct_point_indices(points, closed).into_iter().map(|i| points[i]).collect();
    let needed = if closed { 3 } else { 2 };
    if points.len() < needed {
        return Err(CurveError::TooFewPoints { found: points.len(), needed });
    }
    if closed {
        points.push(points[0]);
    }
    let chords: Vec<f64> = chord_lengths(&points).collect();
    if smoothing_length > 0.0 {
        let fit = super::smooth::smooth_values(&points, &chords, smoothing_length, closed)?;
        return Ok(spline_fit::pieces_from_fit(fit, &chords, |index, x| index as f64 + x));
    }
    Ok(CurvePiece::from_polynomials(interpolating_spline(&points, &chords, closed)))
}
