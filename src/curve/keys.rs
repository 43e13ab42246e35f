//! From `splines` keys to polynomial pieces. The `splines` crate defines the curve, and this file
//! samples it.

use splines::{Interpolate, Interpolation, Key, Spline};

use super::piece::{CurvePiece, ParameterTiming};
use super::poly::{Quintic, VectorSpace};
use super::{CurveError, POSITION_TOLERANCE, Vec3, has_valid_coordinates};

/// Keys whose times differ by less than this are at one time.
pub const SAME_TIME: f64 = 1e-12;

/// The keys in order of time. `splines` panics on a NaN time and divides by zero on equal times, so
/// both are refused. With `allow_equal_times`, the caller treats equal times as a step.
pub fn validate_and_sort_keys<V: Copy>(
    keys: &[Key<f64, V>],
    is_valid_value: impl Fn(&V) -> bool,
    allow_equal_times: bool,
) -> Result<Vec<Key<f64, V>>, CurveError> {
    let is_valid_key = |key: &Key<f64, V>| {
        let is_valid_mode = match &key.interpolation {
            Interpolation::Step(threshold) => threshold.is_finite(),
            Interpolation::Bezier(handle) => is_valid_value(handle),
            Interpolation::StrokeBezier(before, after) => {
                is_valid_value(before) && is_valid_value(after)
            }
            _ => true,
        };
        is_valid_mode && key.t.abs() < 1e15 && is_valid_value(&key.value)
    };
    if let Some(index) = keys.iter().position(|key| !is_valid_key(key)) {
        return Err(CurveError::BadNumber { index });
    }
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_by(|&a, &b| keys[a].t.total_cmp(&keys[b].t));
    match order
        .windows(2)
        .find(|pair| !allow_equal_times && keys[pair[1]].t - keys[pair[0]].t < SAME_TIME)
    {
        Some(pair) => Err(CurveError::EqualTimes { index: pair[1], t: keys[pair[1]].t }),
        None => Ok(order.into_iter().map(|index| keys[index]).collect()),
    }
}

/// The segment after `keys[index]` as a cubic on 0 to 1, from four samples that `splines` takes of
/// it.
///
/// Exact for every mode but `cosine` and `step`. `None` where `splines` cannot sample.
pub fn segment_cubic<V: VectorSpace + Interpolate<f64>>(
    keys: &[Key<f64, V>],
    index: usize,
) -> Option<Quintic<V>> {
    let start = keys.get(index)?;
    let end = keys.get(index + 1)?;
    // Retiming the neighbourhood to 0..1 keeps large times from costing precision.
    let retimed = |key: &Key<f64, V>| Key { t: (key.t - start.t) / (end.t - start.t), ..*key };
    let neighbourhood = &keys[index.saturating_sub(1)..keys.len().min(index + 3)];
    let spline = Spline::from_vec(neighbourhood.iter().map(retimed).collect());
    let at_one_third = spline.sample(1.0 / 3.0)?;
    let at_two_thirds = spline.sample(2.0 / 3.0)?;
    Some(Quintic::cubic_through([start.value, at_one_third, at_two_thirds, end.value]))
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

/// The pieces of a spline, wherever `splines` can sample it. `closed` joins its ends if they
/// do not meet already.
pub fn pieces_from_keys(
    keys: &[Key<f64, Vec3>],
    closed: bool,
) -> Result<Vec<CurvePiece>, CurveError> {
    let keys = validate_and_sort_keys(keys, has_valid_coordinates, false)?;
    if keys.len() < 2 {
        return Err(CurveError::TooFewPoints { found: keys.len(), needed: 2 });
    }
    let open_pieces = pieces_in_key_range(&keys, 0..keys.len() - 1);
    if !closed || ends_meet(&open_pieces) {
        return Ok(open_pieces);
    }
    let wrapped_keys = wrap_keys_for_loop(keys)?;
    Ok(pieces_in_key_range(&wrapped_keys, 1..wrapped_keys.len() - 2))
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
                    Some(timing) => CurvePiece { timing, ..line },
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
    let direction = chord.try_normalize(POSITION_TOLERANCE)?;
    let is_straight = terms.iter().all(|term| term.cross(&direction).norm() < 2e-11);
    let [a, b, c] = terms.map(|term| term.dot(&direction) / chord.norm());
    let rate = |x: f64| a + x * (2.0 * b + 3.0 * c * x);
    let slowest_x = if c > 0.0 { (-b / (3.0 * c)).clamp(0.0, 1.0) } else { 0.0 };
    let never_reverses = [0.0, slowest_x, 1.0].iter().all(|&x| rate(x) > -1e-9);
    (is_straight && never_reverses).then_some(ParameterTiming::Cubic([a, b, c]))
}
