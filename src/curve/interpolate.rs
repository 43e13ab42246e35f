//! Splines with a continuous second derivative through given values.

use super::piece::Piece;
use super::poly::{Linear, Quintic};
use super::{CurveError, SAME_PLACE, Vec3, is_sane};

/// Knots copied past each end of a closed spline. An end's influence at least halves at every
/// knot, so this many make the seam exact to round-off.
const WRAP: usize = 60;

/// The indices of the points that differ from the one before, and on a closed curve from the first.
pub fn distinct(points: &[Vec3], closed: bool) -> Vec<usize> {
    let same = |a: usize, b: usize| (points[a] - points[b]).norm() < SAME_PLACE;
    let mut kept: Vec<usize> = (0..points.len()).collect();
    kept.dedup_by(|next, last| same(*next, *last));
    while closed && kept.len() > 1 && same(kept[0], kept[kept.len() - 1]) {
        kept.pop();
    }
    kept
}

/// A curve through the points, parameterised by chord length, with `u` counting distinct points.
pub fn through_points(points: &[Vec3], closed: bool) -> Result<Vec<Piece>, CurveError> {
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
    let chords: Vec<f64> = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).collect();
    let spans = (0..).map(|index| [f64::from(index), f64::from(index + 1)]);
    let polynomials = spline(&points, &chords, closed).into_iter();
    Ok(polynomials.zip(spans).map(|(poly, span)| Piece::new(poly, span)).collect())
}

/// One quintic on 0 to 1 for each gap. There is one value more than gaps, and every gap is positive.
///
/// It is the cubic spline with the leading error taken out of each knot's second derivative. A
/// plain cubic's curvature ripples between knots, which the rider feels as a sawtooth along the
/// track; a full quintic spline swings wide between uneven points.
pub fn spline<V: Linear>(values: &[V], gaps: &[f64], periodic: bool) -> Vec<Quintic<V>> {
    let cubics = cubics(values, gaps, periodic);
    let count = gaps.len();
    let correction = |knot: usize| {
        if !periodic && (knot == 0 || knot == count) {
            return values[0] * 0.0;
        }
        let (before, after) = ((knot + count - 1) % count, knot % count);
        let third = |i: usize| cubics[i].third(0.0) * gaps[i].powi(-3);
        let (a, b) = (gaps[before], gaps[after]);
        (third(after) - third(before)) * (a * b / (6.0 * (a + b)))
    };
    let corrected = |i: usize| {
        let end = |knot: usize, x: f64| {
            [
                values[knot],
                cubics[i].slope(x),
                cubics[i].second(x) + correction(knot) * gaps[i].powi(2),
            ]
        };
        Quintic::between(end(i, 0.0), end(i + 1, 1.0))
    };
    (0..count).map(corrected).collect()
}

/// The cubic spline through the values.
///
/// Open ends are "not a knot", so an arc keeps its curvature right to its end. With `periodic`,
/// slope and second derivative match at the two ends.
fn cubics<V: Linear>(values: &[V], gaps: &[f64], periodic: bool) -> Vec<Quintic<V>> {
    let count = gaps.len();
    let pad = if periodic { WRAP } else { 0 };
    let wrapped = |index: usize| (index + count * WRAP - pad) % count;
    let (widths, secants): (Vec<f64>, Vec<V>) = (0..count + 2 * pad)
        .map(wrapped)
        .map(|i| (gaps[i], (values[i + 1] - values[i]) * (1.0 / gaps[i])))
        .unzip();
    let slopes = &slopes(&widths, &secants)[pad..];
    (0..count)
        .map(|i| {
            let end = |knot: usize| [values[knot], slopes[knot] * gaps[i]];
            Quintic::cubic_between(end(i), end(i + 1))
        })
        .collect()
}

/// The slope at each knot, by the Thomas algorithm on the spline's tridiagonal system.
fn slopes<V: Linear>(widths: &[f64], secants: &[V]) -> Vec<V> {
    let last = widths.len();
    if last == 1 {
        return vec![secants[0]; 2];
    }
    // An end's equation, as (own weight, neighbour's weight, right side).
    let end = |near: usize, far: usize| {
        let (a, b) = (widths[near], widths[far]);
        if last == 2 {
            // Three values make one parabola.
            return (1.0, 1.0, secants[near] * 2.0);
        }
        let right = secants[near] * (b * (3.0 * a + 2.0 * b)) + secants[far] * (a * a);
        (b, a + b, right * (1.0 / (a + b)))
    };
    let (own, next, right) = end(0, 1);
    let mut upper = vec![next / own];
    let mut slopes = vec![right * (1.0 / own)];
    for knot in 1..=last {
        let (before, own, after, right) = if knot == last {
            let (own, before, right) = end(last - 1, last - 2);
            (before, own, 0.0, right)
        } else {
            let (a, b) = (widths[knot - 1], widths[knot]);
            (b, 2.0 * (a + b), a, (secants[knot - 1] * b + secants[knot] * a) * 3.0)
        };
        let pivot = 1.0 / (own - before * upper[knot - 1]);
        upper.push(after * pivot);
        slopes.push((right - slopes[knot - 1] * before) * pivot);
    }
    for knot in (0..last).rev() {
        slopes[knot] = slopes[knot] - slopes[knot + 1] * upper[knot];
    }
    slopes
}
