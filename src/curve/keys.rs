//! From `splines` keys to polynomial pieces. That crate defines the curve, and this file samples
//! it.

use splines::{Interpolate, Interpolation, Key, Spline};

use super::piece::{Pace, Piece};
use super::poly::{Linear, Quintic};
use super::{CurveError, SAME_PLACE, Vec3, is_sane};

/// Keys whose times differ by less than this are at one time.
pub const SAME_TIME: f64 = 1e-12;

/// The keys in order of time. The crate panics on a NaN time and divides by zero on equal ones,
/// so those are refused unless the caller takes them as `steps`.
pub fn sorted<V: Copy>(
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
pub fn segment_cubic<V: Linear + Interpolate<f64>>(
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
pub fn step_halves<V: Copy>(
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
pub fn pieces(keys: &[Key<f64, Vec3>], closed: bool) -> Result<Vec<Piece>, CurveError> {
    let keys = sorted(keys, is_sane, false)?;
    if keys.len() < 2 {
        return Err(CurveError::TooFewPoints { found: keys.len(), needed: 2 });
    }
    let open = segments(&keys, 0..keys.len() - 1);
    if !closed || ends_meet(&open) {
        return Ok(open);
    }
    let ring = wrapped(keys)?;
    Ok(segments(&ring, 1..ring.len() - 2))
}

pub fn ends_meet(pieces: &[Piece]) -> bool {
    let ends = pieces.first().zip(pieces.last());
    ends.is_some_and(|(first, last)| (first.start() - last.end()).norm() < SAME_PLACE)
}

/// One lap of keys with a neighbour before it and two after, so every segment can be sampled.
fn wrapped(mut keys: Vec<Key<f64, Vec3>>) -> Result<Vec<Key<f64, Vec3>>, CurveError> {
    let first = keys[0];
    let last = keys[keys.len() - 1];
    let mut period = last.t - first.t;
    if (first.value - last.value).norm() < SAME_PLACE {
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

fn segments(keys: &[Key<f64, Vec3>], range: std::ops::Range<usize>) -> Vec<Piece> {
    let mut pieces = Vec::with_capacity(range.len());
    for index in range {
        let start = &keys[index];
        let end = &keys[index + 1];
        let span = [start.t, end.t];
        let line = Piece::new(Quintic::line(start.value, end.value), span);
        match start.interpolation {
            Interpolation::Step(threshold) => pieces.extend(
                step_halves(start, end, threshold)
                    .map(|(value, span)| Piece::new(Quintic::line(value, value), span)),
            ),
            Interpolation::Linear => pieces.push(line),
            Interpolation::Cosine => pieces.push(Piece { pace: Pace::Cosine, ..line }),
            _ => pieces.extend(segment_cubic(keys, index).map(|poly| match straight_pace(&poly) {
                Some(pace) => Piece { pace, ..line },
                None => Piece::new(poly, span),
            })),
        }
    }
    pieces
}

/// The timing of a cubic, if it runs straight along its chord without turning back.
///
/// Stored as a line, such a piece has a well-defined tangent even at a stationary point.
fn straight_pace(cubic: &Quintic<Vec3>) -> Option<Pace> {
    let terms = [cubic.0[1], cubic.0[2], cubic.0[3]];
    let chord: Vec3 = terms.iter().sum();
    let along = chord.try_normalize(SAME_PLACE)?;
    let straight = terms.iter().all(|term| term.cross(&along).norm() < 2e-11);
    let [a, b, c] = terms.map(|term| term.dot(&along) / chord.norm());
    let rate = |x: f64| a + x * (2.0 * b + 3.0 * c * x);
    let slowest = if c > 0.0 { (-b / (3.0 * c)).clamp(0.0, 1.0) } else { 0.0 };
    let forward = [0.0, slowest, 1.0].iter().all(|&x| rate(x) > -1e-9);
    (straight && forward).then_some(Pace::Cubic([a, b, c]))
}
