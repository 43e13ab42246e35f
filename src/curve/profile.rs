//! A number that varies along the track: roll, friction or drag.

use std::f64::consts::PI;

use splines::{Interpolation, Key};

use super::keys::{SAME_TIME, segment_cubic, split_step_segment, validate_and_sort_keys};
use super::poly::{Polynomial, Quintic};
use super::{CurveError, MAX_COORDINATE};

#[derive(Clone, Copy, Debug)]
enum IntervalShape {
    Polynomial(Quintic<f64>),
    Cosine(f64, f64),
}

#[derive(Clone, Copy, Debug)]
struct ProfileInterval {
    start: f64,
    end: f64,
    per_metre: f64,
    shape: IntervalShape,
}

impl ProfileInterval {
    fn new([start, end]: [f64; 2], shape: IntervalShape) -> Self {
        Self { start, end, per_metre: 1.0 / (end - start), shape }
    }

    fn constant(span: [f64; 2], value: f64) -> Self {
        Self::new(span, IntervalShape::Polynomial(Quintic::line(value, value)))
    }

    fn derivatives(&self, s: f64) -> [f64; 3] {
        let x = (s - self.start) * self.per_metre;
        let [value, slope, second] = match &self.shape {
            IntervalShape::Polynomial(poly) => poly.derivatives(x),
            IntervalShape::Cosine(from, to) => {
                let (sin, cos) = libm::sincos(PI * x);
                let half = 0.5 * (to - from);
                [from + half * (1.0 - cos), half * PI * sin, half * PI * PI * cos]
            }
        };
        [value, slope * self.per_metre, second * self.per_metre * self.per_metre]
    }
}

/// A function of metres along the heartline, held constant beyond its ends.
#[derive(Clone, Debug)]
pub struct DistanceProfile {
    intervals: Vec<ProfileInterval>,
    before: f64,
    after: f64,
}

impl DistanceProfile {
    pub fn constant(value: f64) -> Self {
        Self { intervals: Vec::new(), before: value, after: value }
    }

    /// One polynomial on 0 to 1 for each pair of neighbouring `knots`.
    pub(super) fn from_polynomials(knots: &[f64], polynomials: &[Quintic<f64>]) -> Self {
        let stretch = |(span, poly): (&[f64], &Quintic<f64>)| {
            ProfileInterval::new([span[0], span[1]], IntervalShape::Polynomial(*poly))
        };
        Self {
            intervals: knots.windows(2).zip(polynomials).map(stretch).collect(),
            before: polynomials.first().map_or(0.0, |poly| poly.value(0.0)),
            after: polynomials.last().map_or(0.0, |poly| poly.value(1.0)),
        }
    }

    /// From `splines` keys whose `t` is metres, in any order. Two at one `t` are a step.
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
        let beyond = |end: Key<f64, f64>, inner: f64| Key { t: 2.0 * end.t - inner, ..end };
        let padding = [beyond(first, keys[1].t), beyond(last, keys[count - 2].t)];
        keys.insert(0, padding[0]);
        keys.push(padding[1]);
        let mut stretches = Vec::with_capacity(count);
        for index in 1..count {
            let start = &keys[index];
            let end = &keys[index + 1];
            if end.t - start.t < SAME_TIME {
                continue;
            }
            let whole = |shape| ProfileInterval::new([start.t, end.t], shape);
            match start.interpolation {
                Interpolation::Step(threshold) => {
                    let halves = split_step_segment(start, end, threshold);
                    stretches
                        .extend(halves.map(|(value, span)| ProfileInterval::constant(span, value)));
                }
                Interpolation::Cosine => {
                    stretches.push(whole(IntervalShape::Cosine(start.value, end.value)))
                }
                _ => stretches
                    .extend(segment_cubic(&keys, index).map(IntervalShape::Polynomial).map(whole)),
            }
        }
        // A step with no keys beside it still has two sides.
        if stretches.is_empty() {
            stretches.push(ProfileInterval::constant([first.t, first.t + 1.0], last.value));
        }
        Ok(Self { intervals: stretches, before: first.value, after: last.value })
    }

    /// The same function times `factor`, plus `per_metre` for each metre within its ends.
    pub fn scale_and_add_slope(mut self, factor: f64, per_metre: f64) -> Self {
        for ProfileInterval { start, end, shape, .. } in &mut self.intervals {
            match shape {
                IntervalShape::Cosine(from, to) => {
                    *from *= factor;
                    *to *= factor;
                }
                IntervalShape::Polynomial(Polynomial(terms)) => {
                    *terms = terms.map(|term| term * factor);
                    terms[0] += per_metre * *start;
                    terms[1] += per_metre * (*end - *start);
                }
            }
        }
        let first = self.intervals.first();
        let last = self.intervals.last();
        self.before = self.before * factor + per_metre * first.map_or(0.0, |first| first.start);
        self.after = self.after * factor + per_metre * last.map_or(0.0, |last| last.end);
        self
    }

    pub fn value(&self, s: f64) -> f64 {
        self.derivatives(s, 0)[0]
    }

    /// The index of the interval that holds `s`, or else the nearest. The search starts at `hint`.
    pub(super) fn interval_index_at(&self, s: f64, hint: usize) -> usize {
        let holds = |&index: &usize| {
            self.intervals
                .get(index)
                .is_some_and(|interval| interval.start <= s && s < interval.end)
        };
        (hint..hint + 3).find(holds).unwrap_or_else(|| {
            let found = self.intervals.partition_point(|stretch| stretch.end <= s);
            found.min(self.intervals.len().saturating_sub(1))
        })
    }

    /// The value and its first two derivatives. `hint` is an interval near `s`, or any number.
    pub fn derivatives(&self, s: f64, hint: usize) -> [f64; 3] {
        if self.intervals.is_empty() {
            return [self.before, 0.0, 0.0];
        }
        let stretch = &self.intervals[self.interval_index_at(s, hint)];
        let x = (s - stretch.start) * stretch.per_metre;
        // The tolerance keeps the slope when round-off puts the track's end just past the last key.
        match x {
            ..-1e-9 => [self.before, 0.0, 0.0],
            ..=1.000_000_001 => stretch.derivatives(s),
            _ => [self.after, 0.0, 0.0],
        }
    }
}
