//! From `splines` keys to polynomial pieces. That crate defines the curve, and this file samples
//! it.

use splines::{Interpolate, Interpolation, Key, Spline};

use super::piece::{CurvePiece, ParameterTiming};
use super::poly::{Quintic, VectorSpace};
use super::{CurveError, POSITION_TOLERANCE, Vec3, has_valid_coordinates};

/// Keys whose times differ by less than this are at one time.
pub const SAME_TIME: f64 = 1e-12;

/// The keys in order of time. The crate panics on a NaN time and divides by zero on equal ones,
/// so those are refused unless the caller takes them as `steps`.
pub fn validate_and_sort_keys<V: Copy>(
    keys: &[Key<f64, V>],
    sane: impl Fn(&V) -> bool,
    steps: bool,
) -> Result<Vec<Key<f64, V>>, CurveError> {
    let key_is_sane = |key: &Key<f64, V>| {
        let mode = match &key.interpolation {
            Interpolation::Step(threshold) => threshold.is_finite(),
            Interpolation::Bezier(handle) => sane(handle),
            Interpolation::StrokeBezier(before, after) => sane(before) && sane(after),
            _ => true,
        };
        mode && key.t.abs() < 1e15 && sane(&key.value)
    };
    if let Some(index) = keys.iter().position(|key| !key_is_sane(key)) {
        return Err(CurveError::BadNumber { index });
    }
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_by(|&a, &b| keys[a].t.total_cmp(&keys[b].t));
    match order.windows(2).find(|pair| !steps && keys[pair[1]].t - keys[pair[0]].t < SAME_TIME) {
        Some(pair) => Err(CurveError::EqualTimes { index: pair[1], t: keys[pair[1]].t }),
        None => Ok(order.into_iter().map(|index| keys[index]).collect()),
    }
}

/// The segment after `keys[index]` as a cubic on 0 to 1, from four of the crate's own samples.
///
/// Exact for every mode but `cosine` and `step`. `None` where the crate cannot sample.
pub fn segment_cubic<V: VectorSpace + Interpolate<f64>>(
    keys: &[Key<f64, V>],
    index: usize,
) -> Option<Quintic<V>> {
    let start = keys.get(index)?;
    let end = keys.get(index + 1)?;
    // Retiming the neighbourhood to 0..1 keeps large times from costing precision.
    let retimed = |key: &Key<f64, V>| Key { t: (key.t - start.t) / (end.t - start.t), ..*key };
    let near = &keys[index.saturating_sub(1)..keys.len().min(index + 3)];
    let spline = Spline::from_vec(near.iter().map(retimed).collect());
    let early = spline.sample(1.0 / 3.0)?;
    let late = spline.sample(2.0 / 3.0)?;
    Some(Quintic::cubic_through([start.value, early, late, end.value]))
}

/// The two constant parts of a `step` segment, as (value, time span), omitting an empty one.
pub fn split_step_segment<V: Copy>(
    start: &Key<f64, V>,
    end: &Key<f64, V>,
    threshold: f64,
) -> impl Iterator<Item = (V, [f64; 2])> {
    let switch = (start.t + threshold * (end.t - start.t)).clamp(start.t, end.t);
    [(start.value, [start.t, switch]), (end.value, [switch, end.t])]
        .into_iter()
        .filter(|(_, span)| span[1] > span[0])
}

/// The pieces of a spline, wherever the crate can sample it. `closed` joins its ends if they
/// do not meet already.
pub fn pieces_from_keys(
    keys: &[Key<f64, Vec3>],
    closed: bool,
) -> Result<Vec<CurvePiece>, CurveError> {
    let keys = validate_and_sort_keys(keys, has_valid_coordinates, false)?;
    if keys.len() < 2 {
        return Err(CurveError::TooFewPoints { found: keys.len(), needed: 2 });
    }
    let open = pieces_in_key_range(&keys, 0..keys.len() - 1);
    if !closed || ends_meet(&open) {
        return Ok(open);
    }
    let ring = wrap_keys_for_loop(keys)?;
    Ok(pieces_in_key_range(&ring, 1..ring.len() - 2))
}

pub fn ends_meet(pieces: &[CurvePiece]) -> bool {
    let ends = pieces.first().zip(pieces.last());
    ends.is_some_and(|(first, last)| (first.start() - last.end()).norm() < POSITION_TOLERANCE)
}

/// One lap of keys with a neighbour before it and two after, so every segment can be sampled.
fn wrap_keys_for_loop(mut keys: Vec<Key<f64, Vec3>>) -> Result<Vec<Key<f64, Vec3>>, CurveError> {
    let first = keys[0];
    let last = keys[keys.len() - 1];
    let mut period = last.t - first.t;
    if (first.value - last.value).norm() < POSITION_TOLERANCE {
        keys.pop();
    } else {
        period += period / (keys.len() - 1) as f64;
    }
    if keys.len() < 2 {
        return Err(CurveError::NoLength);
    }
    let shifted = |key: Key<f64, Vec3>, by: f64| Key { t: key.t + by, ..key };
    let before = shifted(keys[keys.len() - 1], -period);
    keys.extend([shifted(first, period), shifted(keys[1], period)]);
    keys.insert(0, before);
    Ok(keys)
}

fn pieces_in_key_range(keys: &[Key<f64, Vec3>], range: std::ops::Range<usize>) -> Vec<CurvePiece> {
    let mut pieces = Vec::with_capacity(range.len());
    for index in range {
        let start = &keys[index];
        let end = &keys[index + 1];
        let span = [start.t, end.t];
        let line = CurvePiece::new(Quintic::line(start.value, end.value), span);
        match start.interpolation {
            Interpolation::Step(threshold) => pieces.extend(
                split_step_segment(start, end, threshold)
                    .map(|(value, span)| CurvePiece::new(Quintic::line(value, value), span)),
            ),
            Interpolation::Linear => pieces.push(line),
            Interpolation::Cosine => {
                pieces.push(CurvePiece { timing: ParameterTiming::Cosine, ..line })
            }
            _ => pieces.extend(segment_cubic(keys, index).map(|poly| {
                match timing_if_straight(&poly) {
                    Some(pace) => CurvePiece { timing: pace, ..line },
                    None => CurvePiece::new(poly, span),
                }
            })),
        }
    }
    pieces
}

/// The timing of a cubic, if it runs straight along its chord without turning back.
///
/// Stored as a line, such a piece has a well-defined tangent even at a stationary point.
fn timing_if_straight(cubic: &Quintic<Vec3>) -> Option<ParameterTiming> {
    let terms = [cubic.0[1], cubic.0[2], cubic.0[3]];
    let chord: Vec3 = terms.iter().sum();
    let along = chord.try_normalize(POSITION_TOLERANCE)?;
    let straight = terms.iter().all(|term| term.cross(&along).norm() < 2e-11);
    let [a, b, c] = terms.map(|term| term.dot(&along) / chord.norm());
    let rate = |x: f64| a + x * (2.0 * b + 3.0 * c * x);
    let slowest = if c > 0.0 { (-b / (3.0 * c)).clamp(0.0, 1.0) } else { 0.0 };
    let forward = [0.0, slowest, 1.0].iter().all(|&x| rate(x) > -1e-9);
    (straight && forward).then_some(ParameterTiming::Cubic([a, b, c]))
}
