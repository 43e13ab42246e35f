//! From a list of points to polynomial pieces.

use super::interpolate::spline;
use super::piece::Piece;
use super::{CurveError, SAME_PLACE, Vec3, is_sane, refit};

/// The indices of the points that differ from the one before, and on a closed curve from the first.
pub fn distinct(points: &[Vec3], closed: bool) -> Vec<usize> {
    let same = |a: usize, b: usize| (points[a] - points[b]).norm_squared() < SAME_PLACE.powi(2);
    let mut kept: Vec<usize> = (0..points.len()).collect();
    kept.dedup_by(|next, last| same(*next, *last));
    while closed && kept.len() > 1 && same(kept[0], kept[kept.len() - 1]) {
        kept.pop();
    }
    kept
}

/// The length of the straight lines from each point to the next.
pub fn polyline_length(points: &[Vec3]) -> f64 {
    chords(points).sum()
}

fn chords(points: &[Vec3]) -> impl Iterator<Item = f64> {
    points.windows(2).map(|pair| (pair[1] - pair[0]).norm())
}

/// A curve through the points, parameterised by chord length, with `u` counting distinct points.
/// With `smooth` above 0, any wiggle shorter than that many metres is smoothed away.
pub fn pieces(points: &[Vec3], closed: bool, smooth: f64) -> Result<Vec<Piece>, CurveError> {
    if let Some(index) = points.iter().position(|point| !is_sane(point)) {
        return Err(CurveError::BadNumber { index });
    }
    let mut points: Vec<Vec3> = distinct(points, closed).into_iter().map(|i| points[i]).collect();
    let needed = if closed { 3 } else { 2 };
    if points.len() < needed {
        return Err(CurveError::TooFewPoints { found: points.len(), needed });
    }
    if closed {
        points.push(points[0]);
    }
    let chords: Vec<f64> = chords(&points).collect();
    if smooth > 0.0 {
        let spans = super::smooth::smooth(&points, &chords, smooth, closed)?;
        return Ok(refit::as_pieces(spans, &chords, |index, x| index as f64 + x));
    }
    Ok(Piece::numbered(spline(&points, &chords, closed)))
}
