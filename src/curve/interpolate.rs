//! Splines with a continuous second derivative through given values.

use super::poly::{Quintic, VectorSpace};

/// Knots copied past each end of a closed spline. An end's influence at least halves at every
/// knot, so this many make the seam exact to round-off.
const PERIODIC_PADDING: usize = 60;
/// The fewest gaps from which the curvature at an end is extrapolated.
const MIN_GAPS_TO_EXTRAPOLATE: usize = 8;
/// A bend is steady if it changes by less than this share from one knot to the next.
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
    let pad = if periodic { PERIODIC_PADDING } else { 0 };
    let secant = |i: usize| (gaps[i], (values[i + 1] - values[i]) * (1.0 / gaps[i]));
    let wrapped = (0..count).cycle().skip((count - pad % count) % count).take(count + 2 * pad);
    let (widths, secants): (Vec<f64>, Vec<V>) = wrapped.map(secant).unzip();
    let slopes = solve_knot_slopes(&widths, &secants);

    // The second derivatives at both ends of the cubic in a gap, and its third.
    let cubic = |i: usize| {
        let per_width = 1.0 / widths[i];
        let start = slopes[i] - secants[i];
        let end = slopes[i + 1] - secants[i];
        let seconds =
            [(start * 2.0 + end) * (-2.0 * per_width), (start + end * 2.0) * (2.0 * per_width)];
        (seconds, (seconds[1] - seconds[0]) * per_width)
    };
    let second = |knot: usize| match knot {
        0 => cubic(0).0[0],
        _ if knot == widths.len() => cubic(knot - 1).0[1],
        _ => {
            let (_, before) = cubic(knot - 1);
            let ([second, _], after) = cubic(knot);
            let a = widths[knot - 1];
            let b = widths[knot];
            second + (after - before) * (a * b / (6.0 * (a + b)))
        }
    };
    let seconds: Vec<V> = (pad..=pad + count).map(second).collect();
    (0..count).map(move |i| {
        let end = |knot: usize| {
            [values[knot], slopes[pad + knot] * gaps[i], seconds[knot] * gaps[i].powi(2)]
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
    let (own, next, right) = end_condition(widths, secants, |inward| inward);
    let mut upper = vec![next / own];
    let mut slopes = vec![right * (1.0 / own)];
    for knot in 1..=last {
        let (before, own, after, right) = if knot == last {
            let (own, before, right) = end_condition(widths, secants, |inward| last - 1 - inward);
            (before, own, 0.0, right)
        } else {
            let a = widths[knot - 1];
            let b = widths[knot];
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

/// An end's equation, as (own weight, neighbour's weight, right side). `gap` counts in from it.
///
/// Where the values trace a steady bend, it carries on to the end ("not a knot"), so that an arc
/// keeps its curvature. Otherwise the end is straight: carrying on from a few sparse points would
/// swing wide, and could start a falling track uphill.
fn end_condition<V: VectorSpace>(
    widths: &[f64],
    secants: &[V],
    gap: impl Fn(usize) -> usize,
) -> (f64, f64, V) {
    let bend = |knot: usize| {
        let near = gap(knot);
        let far = gap(knot + 1);
        (secants[far] - secants[near]) * (1.0 / (widths[near] + widths[far]))
    };
    let steady = |knot: usize| {
        (bend(knot) - bend(knot + 1)).magnitude() < MAX_STEADY_CHANGE * bend(knot).magnitude()
    };
    if widths.len() < MIN_GAPS_TO_EXTRAPOLATE || !steady(0) || !steady(1) {
        return (2.0, 1.0, secants[gap(0)] * 3.0);
    }
    let a = widths[gap(0)];
    let b = widths[gap(1)];
    let right = secants[gap(0)] * (b * (3.0 * a + 2.0 * b)) + secants[gap(1)] * (a * a);
    (b, a + b, right * (1.0 / (a + b)))
}
