//! Splines with a continuous second derivative through given values.

use super::poly::{Quintic, VectorSpace};

/// Knots copied past each end of a closed spline. An end's influence at least halves at every
/// knot, so this many make the seam exact to round-off.
const PERIODIC_PADDING: usize = 60;
/// The fewest gaps from which the curvature at an end is extrapolated.
const MIN_GAPS_TO_EXTRAPOLATE: usize = 8;
/// A bend is steady if it changes by less than this fraction from one knot to the next.
const MAX_STEADY_CHANGE: f64 = 0.5;

/// One quintic on 0 to 1 for each gap. There is one value more than gaps, and every gap is
/// positive.
///
/// The result is the cubic spline with the leading error removed from each knot's second
/// derivative. A plain cubic's curvature ripples between knots, which the rider feels as a sawtooth
/// along the track; a full quintic spline overshoots between uneven points.
///
/// With `periodic`, slope and second derivative match at the two ends.
pub fn interpolating_spline<V: VectorSpace>(
    values: &[V],
    gaps: &[f64],
    periodic: bool,
) -> impl Iterator<Item = Quintic<V>> {
    let count = gaps.len();
    let padding = if periodic { PERIODIC_PADDING } else { 0 };
    let secant = |i: usize| (gaps[i], (values[i + 1] - values[i]) * (1.0 / gaps[i]));
    let wrapped =
        (0..count).cycle().skip((count - padding % count) % count).take(count + 2 * padding);
    let (widths, secants): (Vec<f64>, Vec<V>) = wrapped.map(secant).unzip();
    let slopes = solve_knot_slopes(&widths, &secants);

    // The second derivatives at both ends of the cubic in a gap, and its third.
    let cubic_derivatives = |i: usize| {
        let inverse_width = 1.0 / widths[i];
        let start = slopes[i] - secants[i];
        let end = slopes[i + 1] - secants[i];
        let at_ends = [
            (start * 2.0 + end) * (-2.0 * inverse_width),
            (start + end * 2.0) * (2.0 * inverse_width),
        ];
        (at_ends, (at_ends[1] - at_ends[0]) * inverse_width)
    };
    let second_derivative_at = |knot: usize| match knot {
        0 => cubic_derivatives(0).0[0],
        _ if knot == widths.len() => cubic_derivatives(knot - 1).0[1],
        _ => {
            let (_, third_before) = cubic_derivatives(knot - 1);
            let ([second, _], third_after) = cubic_derivatives(knot);
            let a = widths[knot - 1];
            let b = widths[knot];
            second + (third_after - third_before) * (a * b / (6.0 * (a + b)))
        }
    };
    let second_derivatives: Vec<V> =
        (padding..=padding + count).map(second_derivative_at).collect();
    (0..count).map(move |i| {
        let end = |knot: usize| {
            [
                values[knot],
                slopes[padding + knot] * gaps[i],
                second_derivatives[knot] * gaps[i].powi(2),
            ]
        };
        Quintic::hermite(end(i), end(i + 1))
    })
}

/// The slope at each knot, by the Thomas algorithm on the spline's tridiagonal system.
fn solve_knot_slopes<V: VectorSpace>(widths: &[f64], secants: &[V]) -> Vec<V> {
    let last = widths.len();
    if last == 1 {
        return vec![secants[0]; 2];
    }
    let (diagonal, above, right_side) = end_condition(widths, secants, |inward| inward);
    let mut upper = vec![above / diagonal];
    let mut slopes = vec![right_side * (1.0 / diagonal)];
    for knot in 1..=last {
        let (below, diagonal, above, right_side) = if knot == last {
            let (diagonal, below, right_side) =
                end_condition(widths, secants, |inward| last - 1 - inward);
            (below, diagonal, 0.0, right_side)
        } else {
            let a = widths[knot - 1];
            let b = widths[knot];
            (b, 2.0 * (a + b), a, (secants[knot - 1] * b + secants[knot] * a) * 3.0)
        };
        let inverse_pivot = 1.0 / (diagonal - below * upper[knot - 1]);
        upper.push(above * inverse_pivot);
        slopes.push((right_side - slopes[knot - 1] * below) * inverse_pivot);
    }
    for knot in (0..last).rev() {
        slopes[knot] = slopes[knot] - slopes[knot + 1] * upper[knot];
    }
    slopes
}

/// The equation for an end's slope, as (its coefficient, its neighbour's coefficient, right side).
/// `gap_index` maps a count inward from that end to the index of a gap.
///
/// Where the values trace a steady bend, the bend continues to the end (the "not-a-knot"
/// condition), so that an arc keeps its curvature. Otherwise the end is straight (the natural
/// condition), because extrapolating from a few sparse points would swing wide, and could start a
/// falling track uphill.
fn end_condition<V: VectorSpace>(
    widths: &[f64],
    secants: &[V],
    gap_index: impl Fn(usize) -> usize,
) -> (f64, f64, V) {
    let second_difference = |knot: usize| {
        let near = gap_index(knot);
        let far = gap_index(knot + 1);
        (secants[far] - secants[near]) * (1.0 / (widths[near] + widths[far]))
    };
    let is_steady = |knot: usize| {
        (second_difference(knot) - second_difference(knot + 1)).magnitude()
            < MAX_STEADY_CHANGE * second_difference(knot).magnitude()
    };
    if widths.len() < MIN_GAPS_TO_EXTRAPOLATE || !is_steady(0) || !is_steady(1) {
        return (2.0, 1.0, secants[gap_index(0)] * 3.0);
    }
    let a = widths[gap_index(0)];
    let b = widths[gap_index(1)];
    let right_side =
        secants[gap_index(0)] * (b * (3.0 * a + 2.0 * b)) + secants[gap_index(1)] * (a * a);
    (b, a + b, right_side * (1.0 / (a + b)))
}
