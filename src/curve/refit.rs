//! Smoothing: a least-squares quintic B-spline with evenly spaced knots.
//!
//! Knots `h` apart cannot follow a wiggle shorter than `2h`. A light penalty on the third
//! derivative halves those `3h` long, and leaves 98% of those `6h` long.

use super::interpolate::interpolating_spline;
use super::normal_equations::NormalEquations;
use super::piece::CurvePiece;
use super::poly::{Polynomial, Quintic, VectorSpace};
use super::{CurveError, POSITION_TOLERANCE, Vec3};

/// The six uniform quintic B-splines that overlap a span, as power-series coefficients times 120.
const BASIS: [[f64; 6]; 6] = [
    [1.0, -5.0, 10.0, -10.0, 5.0, -1.0],
    [26.0, -50.0, 20.0, 20.0, -20.0, 5.0],
    [66.0, 0.0, -60.0, 0.0, 30.0, -10.0],
    [26.0, 50.0, 20.0, -20.0, -20.0, 10.0],
    [1.0, 5.0, 10.0, 10.0, 5.0, -5.0],
    [0.0, 0.0, 0.0, 0.0, 0.0, 1.0],
];

/// Spans copied past each end of a periodic fit. An end's influence falls by a third per span.
const PERIODIC_PADDING: usize = 80;
/// A span has at least this many samples. Six make even a single span's fit well determined.
const SAMPLES_PER_SPAN: f64 = 6.0;
/// The penalty's weight. Without it the fit rings at the ends and beside each jump in curvature.
const STIFFNESS: f64 = 0.004;
const MAX_SPANS: f64 = 2e6;

/// A sample's position, its value, and its weight, which is the width that it represents.
type WeightedSample<V> = (f64, V, f64);

/// A function of distance, as one quintic on 0 to 1 between each knot and the next.
pub struct PiecewiseQuintic<V> {
    pub knots: Vec<f64>,
    pub spans: Vec<Quintic<V>>,
}

/// Fits a function that is given in consecutive intervals of these `widths`.
///
/// `value(index, x)` is its value a fraction `x` through an interval. The result is one quintic for
/// each of a number of equal spans, about half a `wavelength` wide.
fn fit_function<V: VectorSpace>(
    widths: &[f64],
    value: impl Fn(usize, f64) -> V,
    wavelength: f64,
    periodic: bool,
) -> Result<PiecewiseQuintic<V>, CurveError> {
    let total = widths.iter().sum();
    let value = &value;
    let per_metre = SAMPLES_PER_SPAN * span_count(total, wavelength, periodic)? / total;
    let samples =
        cumulative_distances(widths).zip(widths).enumerate().flat_map(|(index, (start, width))| {
            let count = (width * per_metre).ceil();
            let fractions = (0..count as usize).map(move |sample| (sample as f64 + 0.5) / count);
            fractions.map(move |x| (start + x * width, value(index, x), width / count))
        });
    fit_samples(total, value(0, 0.0), samples, wavelength, periodic)
}

/// Fits the spline through `values`, which are `gaps` apart, as [`fit_function`] does a function.
pub fn fit_values<V: VectorSpace>(
    values: &[V],
    gaps: &[f64],
    wavelength: f64,
    periodic: bool,
) -> Result<PiecewiseQuintic<V>, CurveError> {
    let total = gaps.iter().sum();
    let close_enough = total / (SAMPLES_PER_SPAN * span_count(total, wavelength, periodic)?);
    if gaps.iter().any(|&gap| gap > close_enough) {
        let through: Vec<_> = interpolating_spline(values, gaps, periodic).collect();
        return fit_function(gaps, |index, x| through[index].value(x), wavelength, periodic);
    }
    // Values this dense serve as the samples, with no need to interpolate.
    let gap = |index: usize| gaps.get(index).copied().unwrap_or(0.0);
    let sample = |(index, place): (usize, f64)| {
        (place, values[index], 0.5 * (gap(index.wrapping_sub(1)) + gap(index)))
    };
    fit_samples(
        total,
        values[0],
        cumulative_distances(gaps).enumerate().map(sample),
        wavelength,
        periodic,
    )
}

/// Where each interval starts, and then where the last ends.
pub fn cumulative_distances(widths: &[f64]) -> impl Iterator<Item = f64> {
    let ends = widths.iter().scan(0.0, |place, width| {
        *place += width;
        Some(*place)
    });
    std::iter::once(0.0).chain(ends)
}

fn span_count(total: f64, wavelength: f64, periodic: bool) -> Result<f64, CurveError> {
    let count = (2.0 * total / wavelength).round().max(if periodic { 6.0 } else { 1.0 });
    if count <= MAX_SPANS { Ok(count) } else { Err(CurveError::TooDetailed) }
}

/// Fitting differences from `origin` keeps far-off coordinates from costing precision.
fn fit_samples<V: VectorSpace>(
    total: f64,
    origin: V,
    samples: impl Iterator<Item = WeightedSample<V>>,
    wavelength: f64,
    periodic: bool,
) -> Result<PiecewiseQuintic<V>, CurveError> {
    let count = span_count(total, wavelength, periodic)?;
    let spans = count as usize;
    let pad = if periodic { PERIODIC_PADDING } else { 0 };
    let per_metre = count / total;
    let mut equations = NormalEquations::new(spans + 2 * pad + 5, origin * 0.0);
    for (place, value, width) in samples {
        let span = ((place * per_metre) as usize).min(spans - 1);
        let x = place * per_metre - span as f64;
        let basis = BASIS.map(|terms| Polynomial(terms).value(x) * (1.0 / 120.0));
        let mut copy = if periodic { (span + pad) % spans } else { span };
        while copy < spans + 2 * pad {
            equations.add_observation(copy, &basis, value - origin, width * per_metre);
            copy += spans;
        }
    }
    for first in 0..spans + 2 * pad + 2 {
        equations.add_observation(first, &[-1.0, 3.0, -3.0, 1.0], origin * 0.0, STIFFNESS);
    }
    let controls = equations.solve();
    let control = |index: usize| controls[if periodic { pad + index % spans } else { index }];
    let span_polynomial = |span: usize| {
        let mut terms = std::array::from_fn(|power| {
            let weighted = |sum, k: usize| sum + control(span + k) * (BASIS[k][power] / 120.0);
            (0..6).fold(origin * 0.0, weighted)
        });
        terms[0] = terms[0] + origin;
        Polynomial(terms)
    };
    let knots = (0..=spans).map(|knot| total * knot as f64 / count).collect();
    Ok(PiecewiseQuintic { knots, spans: (0..spans).map(span_polynomial).collect() })
}

/// Refits each unbroken run of pieces alone, so that no gap is bridged.
pub fn smooth_pieces(
    pieces: &[CurvePiece],
    wavelength: f64,
    closed: bool,
) -> Result<Vec<CurvePiece>, CurveError> {
    let joined =
        |a: &CurvePiece, b: &CurvePiece| (a.end() - b.start()).norm() <= POSITION_TOLERANCE;
    let refit = |run: &[CurvePiece]| {
        smooth_connected_pieces(run, wavelength, closed && run.len() == pieces.len())
    };
    Ok(pieces.chunk_by(joined).map(refit).collect::<Result<Vec<_>, _>>()?.concat())
}

/// `u` keeps its value at each new knot.
fn smooth_connected_pieces(
    pieces: &[CurvePiece],
    wavelength: f64,
    closed: bool,
) -> Result<Vec<CurvePiece>, CurveError> {
    let moving: Vec<&CurvePiece> = pieces.iter().filter(|piece| piece.has_length()).collect();
    if moving.is_empty() {
        return Ok(pieces.to_vec());
    }
    let lengths: Vec<f64> = moving.iter().map(|piece| piece.approximate_length()).collect();
    let tau = |index: usize, x: f64| moving[index].from * (1.0 - x) + moving[index].to * x;
    let position = |index: usize, x: f64| -> Vec3 { moving[index].poly.value(tau(index, x)) };
    let spans = fit_function(&lengths, position, wavelength, closed)?;

    Ok(pieces_from_fit(spans, &lengths, |index, x| moving[index].u_at(tau(index, x))))
}

/// Fitted spans as pieces. `u(index, x)` is `u` a fraction `x` through one of the old `lengths`.
pub fn pieces_from_fit(
    PiecewiseQuintic { knots, spans }: PiecewiseQuintic<Vec3>,
    lengths: &[f64],
    u: impl Fn(usize, f64) -> f64,
) -> Vec<CurvePiece> {
    let mut index = 0;
    let mut start = 0.0;
    let mut u_at_knot = |place: f64| {
        while index + 1 < lengths.len() && start + lengths[index] < place {
            start += lengths[index];
            index += 1;
        }
        u(index, ((place - start) / lengths[index]).min(1.0))
    };
    let knots: Vec<f64> = knots.into_iter().map(&mut u_at_knot).collect();
    let spans = spans.into_iter().zip(knots.windows(2));
    spans.map(|(poly, u)| CurvePiece::new(poly, [u[0], u[1]])).collect()
}
