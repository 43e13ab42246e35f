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
    let total_length = widths.iter().sum();
    let value = &value;
    let samples_per_metre =
        SAMPLES_PER_SPAN * span_count(total_length, wavelength, periodic)? / total_length;
    let samples =
        cumulative_distances(widths).zip(widths).enumerate().flat_map(|(index, (start, width))| {
            let count = (width * samples_per_metre).ceil();
            let fractions = (0..count as usize).map(move |sample| (sample as f64 + 0.5) / count);
            fractions.map(move |x| (start + x * width, value(index, x), width / count))
        });
    fit_samples(total_length, value(0, 0.0), samples, wavelength, periodic)
}

/// Fits the spline through `values`, which are `gaps` apart, as [`fit_function`] does a function.
pub fn fit_values<V: VectorSpace>(
    values: &[V],
    gaps: &[f64],
    wavelength: f64,
    periodic: bool,
) -> Result<PiecewiseQuintic<V>, CurveError> {
    let total_length = gaps.iter().sum();
    let max_sample_gap =
        total_length / (SAMPLES_PER_SPAN * span_count(total_length, wavelength, periodic)?);
    if gaps.iter().any(|&gap| gap > max_sample_gap) {
        let interpolant: Vec<_> = interpolating_spline(values, gaps, periodic).collect();
        return fit_function(gaps, |index, x| interpolant[index].value(x), wavelength, periodic);
    }
    // Values this dense serve as the samples, with no need to interpolate.
    let gap = |index: usize| gaps.get(index).copied().unwrap_or(0.0);
    let sample = |(index, distance): (usize, f64)| {
        (distance, values[index], 0.5 * (gap(index.wrapping_sub(1)) + gap(index)))
    };
    fit_samples(
        total_length,
        values[0],
        cumulative_distances(gaps).enumerate().map(sample),
        wavelength,
        periodic,
    )
}

/// Where each interval starts, and then where the last ends.
pub fn cumulative_distances(widths: &[f64]) -> impl Iterator<Item = f64> {
    let ends = widths.iter().scan(0.0, |distance, width| {
        *distance += width;
        Some(*distance)
    });
    std::iter::once(0.0).chain(ends)
}

fn span_count(total_length: f64, wavelength: f64, periodic: bool) -> Result<f64, CurveError> {
    let count = (2.0 * total_length / wavelength).round().max(if periodic { 6.0 } else { 1.0 });
    if count <= MAX_SPANS { Ok(count) } else { Err(CurveError::TooDetailed) }
}

/// Fits the B-spline to weighted samples. Fitting their differences from `origin` keeps far-off
/// coordinates from costing precision.
fn fit_samples<V: VectorSpace>(
    total_length: f64,
    origin: V,
    samples: impl Iterator<Item = WeightedSample<V>>,
    wavelength: f64,
    periodic: bool,
) -> Result<PiecewiseQuintic<V>, CurveError> {
    let count = span_count(total_length, wavelength, periodic)?;
    let spans = count as usize;
    let padding = if periodic { PERIODIC_PADDING } else { 0 };
    let spans_per_metre = count / total_length;
    let mut equations = NormalEquations::new(spans + 2 * padding + 5, origin * 0.0);
    for (distance, value, width) in samples {
        let span = ((distance * spans_per_metre) as usize).min(spans - 1);
        let x = distance * spans_per_metre - span as f64;
        let basis = BASIS.map(|terms| Polynomial(terms).value(x) * (1.0 / 120.0));
        let mut padded_span = if periodic { (span + padding) % spans } else { span };
        while padded_span < spans + 2 * padding {
            equations.add_observation(padded_span, &basis, value - origin, width * spans_per_metre);
            padded_span += spans;
        }
    }
    // The penalty: each third difference of the controls should be 0.
    for first in 0..spans + 2 * padding + 2 {
        equations.add_observation(first, &[-1.0, 3.0, -3.0, 1.0], origin * 0.0, STIFFNESS);
    }
    let controls = equations.solve();
    let control = |index: usize| controls[if periodic { padding + index % spans } else { index }];
    let span_polynomial = |span: usize| {
        let mut terms = std::array::from_fn(|power| {
            let add_weighted = |sum, k: usize| sum + control(span + k) * (BASIS[k][power] / 120.0);
            (0..6).fold(origin * 0.0, add_weighted)
        });
        terms[0] = terms[0] + origin;
        Polynomial(terms)
    };
    let knots = (0..=spans).map(|knot| total_length * knot as f64 / count).collect();
    Ok(PiecewiseQuintic { knots, spans: (0..spans).map(span_polynomial).collect() })
}

/// Refits each unbroken run of pieces alone, so that no gap is bridged.
pub fn smooth_pieces(
    pieces: &[CurvePiece],
    wavelength: f64,
    closed: bool,
) -> Result<Vec<CurvePiece>, CurveError> {
    let are_joined =
        |a: &CurvePiece, b: &CurvePiece| (a.end() - b.start()).norm() <= POSITION_TOLERANCE;
    let smooth_run = |run: &[CurvePiece]| {
        smooth_connected_pieces(run, wavelength, closed && run.len() == pieces.len())
    };
    Ok(pieces.chunk_by(are_joined).map(smooth_run).collect::<Result<Vec<_>, _>>()?.concat())
}

/// Refits pieces that join end to end. `u` keeps its value at each new knot.
fn smooth_connected_pieces(
    pieces: &[CurvePiece],
    wavelength: f64,
    closed: bool,
) -> Result<Vec<CurvePiece>, CurveError> {
    let with_length: Vec<&CurvePiece> = pieces.iter().filter(|piece| piece.has_length()).collect();
    if with_length.is_empty() {
        return Ok(pieces.to_vec());
    }
    let lengths: Vec<f64> = with_length.iter().map(|piece| piece.approximate_length()).collect();
    let tau = |index: usize, x: f64| {
        with_length[index].tau_start * (1.0 - x) + with_length[index].tau_end * x
    };
    let position = |index: usize, x: f64| -> Vec3 { with_length[index].poly.value(tau(index, x)) };
    let fit = fit_function(&lengths, position, wavelength, closed)?;

    Ok(pieces_from_fit(fit, &lengths, |index, x| with_length[index].u_at(tau(index, x))))
}

/// Fitted spans as pieces. `u(index, x)` gives `u` a fraction `x` through one of the original
/// intervals, which have these `lengths`.
pub fn pieces_from_fit(
    PiecewiseQuintic { knots, spans }: PiecewiseQuintic<Vec3>,
    lengths: &[f64],
    u: impl Fn(usize, f64) -> f64,
) -> Vec<CurvePiece> {
    let mut index = 0;
    let mut start = 0.0;
    let mut u_at_knot = |distance: f64| {
        while index + 1 < lengths.len() && start + lengths[index] < distance {
            start += lengths[index];
            index += 1;
        }
        u(index, ((distance - start) / lengths[index]).min(1.0))
    };
    let knots: Vec<f64> = knots.into_iter().map(&mut u_at_knot).collect();
    let spans = spans.into_iter().zip(knots.windows(2));
    spans.map(|(poly, u)| CurvePiece::new(poly, [u[0], u[1]])).collect()
}
