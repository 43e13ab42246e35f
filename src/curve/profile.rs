//! A number that varies along the track: roll, friction or drag.

use std::f64::consts::PI;

use splines::{Interpolation, Key};

use super::keys::{SAME_TIME, segment_cubic, split_step_segment, validate_and_sort_keys};
use super::poly::{Polynomial, Quintic};
use super::{CurveError, MAX_COORDINATE};

#[derive(Clone, Copy, Debug)]
enum IntervalShape {
    Polynomial(Quintic<f64>),
    /// A cosine ease from the first value to the second.
    Cosine(f64, f64),
}

#[derive(Clone, Copy, Debug)]
struct ProfileInterval {
    start: f64,
    end: f64,
    inverse_length: f64,
    shape: IntervalShape,
}

impl ProfileInterval {
    fn new([start, end]: [f64; 2], shape: IntervalShape) -> Self {
        Self { start, end, inverse_length: 1.0 / (end - start), shape }
    }

    fn constant(span: [f64; 2], value: f64) -> Self {
        Self::new(span, IntervalShape::Polynomial(Quintic::line(value, value)))
    }

    fn derivatives(&self, s: f64) -> [f64; 3] {
        let x = (s - self.start) * self.inverse_length;
        let [value, slope, second] = match &self.shape {
            IntervalShape::Polynomial(poly) => poly.derivatives(x),
            IntervalShape::Cosine(from, to) => {
                let (sin, cos) = libm::sincos(PI * x);
                let amplitude = 0.5 * (to - from);
                [from + amplitude * (1.0 - cos), amplitude * PI * sin, amplitude * PI * PI * cos]
            }
        };
        [value, slope * self.inverse_length, second * self.inverse_length * self.inverse_length]
    }
}

/// A function of metres along the heartline, held constant beyond its ends.
#[derive(Clone, Debug)]
pub struct DistanceProfile {
    intervals: Vec<ProfileInterval>,
    value_before: f64,
    value_after: f64,
}

impl DistanceProfile {
    pub fn constant(value: f64) -> Self {
        Self { intervals: Vec::new(), value_before: value, value_after: value }
    }

    /// One polynomial on 0 to 1 for each pair of neighbouring `knots`.
    pub(super) fn from_polynomials(knots: &[f64], polynomials: &[Quintic<f64>]) -> Self {
        let interval = |(span, poly): (&[f64], &Quintic<f64>)| {
            ProfileInterval::new([span[0], span[1]], IntervalShape::Polynomial(*poly))
        };
        Self {
            intervals: knots.windows(2).zip(polynomials).map(interval).collect(),
            value_before: polynomials.first().map_or(0.0, |poly| poly.value(0.0)),
            value_after: polynomials.last().map_or(0.0, |poly| poly.value(1.0)),
        }
    }

    /// Builds a profile from `splines` keys whose `t` is metres, in any order. Two keys at the same
    /// `t` make a step.
    pub fn from_keys(keys: &[Key<f64, f64>]) -> Result<Self, CurveError> {
        let mut keys = validate_and_sort_keys(keys, |value| value.abs() <= MAX_COORDINATE, true)?;
        let (Some(&first), Some(&last)) = (keys.first(), keys.last()) else {
            return Err(CurveError::TooFewPoints { found: 0, needed: 1 });
        };
        let count = keys.len();
        if count == 1 {
            return Ok(Self::constant(first.value));
        }
        // The constant beyond each end serves as the neighbour that Catmull-Rom needs there.
        let padding_key = |end: Key<f64, f64>, inner: f64| Key { t: 2.0 * end.t - inner, ..end };
        let padding = [padding_key(first, keys[1].t), padding_key(last, keys[count - 2].t)];
        keys.insert(0, padding[0]);
        keys.push(padding[1]);
        let mut intervals = Vec::with_capacity(count);
        for index in 1..count {
            let start = &keys[index];
            let end = &keys[index + 1];
            if end.t - start.t < SAME_TIME {
                continue;
            }
            let whole_interval = |shape| ProfileInterval::new([start.t, end.t], shape);
            match start.interpolation {
                Interpolation::Step(threshold) => {
                    let halves = split_step_segment(start, end, threshold);
                    intervals
                        .extend(halves.map(|(value, span)| ProfileInterval::constant(span, value)));
                }
                Interpolation::Cosine => {
                    intervals.push(whole_interval(IntervalShape::Cosine(start.value, end.value)))
                }
                _ => intervals.extend(
                    segment_cubic(&keys, index).map(IntervalShape::Polynomial).map(whole_interval),
                ),
            }
        }
        // If all the keys are at one `t`, an interval is still needed to mark where the step is.
        if intervals.is_empty() {
            intervals.push(ProfileInterval::constant([first.t, first.t + 1.0], last.value));
        }
        Ok(Self { intervals, value_before: first.value, value_after: last.value })
    }

    /// The same function times `factor`, plus `slope` for each metre within its ends.
    pub fn scale_and_add_slope(mut self, factor: f64, slope: f64) -> Self {
        for ProfileInterval { start, end, shape, .. } in &mut self.intervals {
            match shape {
                IntervalShape::Cosine(from, to) => {
                    *from *= factor;
                    *to *= factor;
                }
                IntervalShape::Polynomial(Polynomial(terms)) => {
                    *terms = terms.map(|term| term * factor);
                    terms[0] += slope * *start;
                    terms[1] += slope * (*end - *start);
                }
            }
        }
        let first = self.intervals.first();
        let last = self.intervals.last();
        self.value_before =
            self.value_before * factor + slope * first.map_or(0.0, |first| first.start);
        self.value_after = self.value_after * factor + slope * last.map_or(0.0, |last| last.end);
        self
    }

    pub fn value(&self, s: f64) -> f64 {
        self.derivatives(s, 0)[0]
    }

    /// The index of the interval that holds `s`, or else the nearest. The search starts at `hint`.
    pub(super) fn interval_index_at(&self, s: f64, hint: usize) -> usize {
        let contains_s = |&index: &usize| {
            self.intervals
                .get(index)
                .is_some_and(|interval| interval.start <= s && s < interval.end)
        };
        (hint..hint + 3).find(contains_s).unwrap_or_else(|| {
            let found = self.intervals.partition_point(|interval| interval.end <= s);
            found.min(self.intervals.len().saturating_sub(1))
        })
    }

    /// The value and its first two derivatives. The search starts at the interval `hint`, which
    /// need not be valid.
    pub fn derivatives(&self, s: f64, hint: usize) -> [f64; 3] {
        if self.intervals.is_empty() {
            return [self.value_before, 0.0, 0.0];
        }
        let interval = &self.intervals[self.interval_index_at(s, hint)];
        let x = (s - interval.start) * interval.inverse_length;
        // The tolerance keeps the slope when round-off puts the track's end just past the last key.
        match x {
            ..-1e-9 => [self.value_before, 0.0, 0.0],
            ..=1.000_000_001 => interval.derivatives(s),
            _ => [self.value_after, 0.0, 0.0],
        }
    }
}
