//! The variables of the search, and how each moves the track's points.
//!
//! Sparse points move individually, so that a hand-written file stays recognisable. Dense points
//! move together, by a quintic B-spline over each stretch that is free to move.

use std::ops::Range;

use nalgebra::DVector;

use super::scale::TrackScale;
use crate::curve::Vec3;
use crate::track::Track;

const DEGREE: usize = 5;
/// Leaving out this many B-splines at a stretch's ends keeps their position, slope and curvature.
const FIXED_END_SPLINES: usize = 3;

/// One variable of the search. For each metre of its value, the points from `first_point` on move
/// along `direction` by their `weights`, in metres.
struct DisplacementVariable {
    first_point: usize,
    weights: Vec<f64>,
    direction: Vec3,
}

pub struct DisplacementField {
    points: Vec<Vec3>,
    variables: Vec<DisplacementVariable>,
    pub is_sparse: bool,
    /// A moved coordinate is rounded to a whole number of steps, with this many to a metre.
    steps_per_metre: f64,
}

impl DisplacementField {
    /// `movable` has the stretches of `track` that may move, in metres.
    pub fn new(track: &Track, movable: &[Range<f64>], scale: TrackScale) -> Self {
        let points = track.points().to_vec();
        let parameters = track.point_parameters();
        let distances: Vec<f64> = parameters.iter().map(|&u| track.curve.s_at(u)).collect();
        let spacing = track.length() / track.curve.u_range().end();
        let is_sparse = spacing > 0.5 * scale.knot_spacing;
        let variables = movable.iter().flat_map(|stretch| match is_sparse {
            true => per_point_variables(&distances, stretch),
            false => b_spline_variables(track, &distances, stretch, scale.knot_spacing),
        });
        // Forces depend on the curve's third derivative, which rounding changes by step/spacing³.
        let step = 1e-5 * spacing * (spacing / scale.knot_spacing).min(1.0).powi(2);
        let steps_per_metre = libm::exp10(libm::ceil(-libm::log10(step)).max(0.0));
        Self { points, variables: variables.collect(), is_sparse, steps_per_metre }
    }

    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    pub fn displaced_points(&self, x: &DVector<f64>) -> Vec<Vec3> {
        let mut points = self.points.clone();
        for (variable, metres) in self.variables.iter().zip(x) {
            for (point, weight) in points[variable.first_point..].iter_mut().zip(&variable.weights)
            {
                *point += variable.direction * (weight * metres);
            }
        }
        points
    }

    /// [`Self::displaced_points`], rounded to the digits that matter. Unmoved points are untouched.
    pub fn rounded_points(&self, x: &DVector<f64>) -> Vec<Vec3> {
        let round =
            |metres: f64| (metres * self.steps_per_metre).round() / self.steps_per_metre + 0.0;
        let pairs = self.displaced_points(x).into_iter().zip(&self.points);
        pairs.map(|(new, old)| if new == *old { new } else { new.map(round) }).collect()
    }
}

/// The indices of the sorted `distances` that are inside `stretch` by more than round-off.
fn indices_inside(distances: &[f64], stretch: &Range<f64>) -> Range<usize> {
    let tolerance = 1e-9 * stretch.end;
    let first = distances.partition_point(|&s| s <= stretch.start + tolerance);
    first..distances.partition_point(|&s| s < stretch.end - tolerance).max(first)
}

/// Three variables for each point. A point that is repeated moves with its copies.
fn per_point_variables(distances: &[f64], stretch: &Range<f64>) -> Vec<DisplacementVariable> {
    let indices = indices_inside(distances, stretch);
    let mut first_point = indices.start;
    let mut variables = Vec::new();
    for copies in distances[indices].chunk_by(|a, b| a == b) {
        for direction in [Vec3::x(), Vec3::y(), Vec3::z()] {
            variables.push(DisplacementVariable {
                first_point,
                weights: vec![1.0; copies.len()],
                direction,
            });
        }
        first_point += copies.len();
    }
    variables
}

/// Two variables for each B-spline, across the track. A move along it would change no shape.
fn b_spline_variables(
    track: &Track,
    distances: &[f64],
    stretch: &Range<f64>,
    spacing: f64,
) -> Vec<DisplacementVariable> {
    let length = stretch.end - stretch.start;
    let spans = (length / spacing).round().max(1.0) as usize;
    // The knots are clamped: the first and the last are each repeated `DEGREE` more times.
    let knot = |index: usize| {
        stretch.start + length * index.saturating_sub(DEGREE).min(spans) as f64 / spans as f64
    };
    let mut variables = Vec::new();
    for index in FIXED_END_SPLINES..spans + DEGREE - FIXED_END_SPLINES {
        let knots: [f64; DEGREE + 2] = std::array::from_fn(|offset| knot(index + offset));
        let indices = indices_inside(distances, &(knots[0]..knots[DEGREE + 1]));
        let first_point = indices.start;
        let weights: Vec<f64> = distances[indices].iter().map(|&s| b_spline(&knots, s)).collect();
        let middle = track.curve.point_at_s(knots.iter().sum::<f64>() / knots.len() as f64, 0);
        let up = track.curve.twist_free_up(&middle);
        for direction in [up, up.cross(&middle.tangent)] {
            variables.push(DisplacementVariable {
                first_point,
                weights: weights.clone(),
                direction,
            });
        }
    }
    variables
}

/// The B-spline on `knots` at `s`, by the Cox–de Boor recursion.
fn b_spline(knots: &[f64; DEGREE + 2], s: f64) -> f64 {
    let mut values: [f64; DEGREE + 1] =
        std::array::from_fn(|index| f64::from((knots[index]..knots[index + 1]).contains(&s)));
    let ramp = |from: f64, to: f64| if from == to { 0.0 } else { (s - from) / (to - from) };
    for degree in 1..=DEGREE {
        for index in 0..=DEGREE - degree {
            values[index] = ramp(knots[index], knots[index + degree]) * values[index]
                + ramp(knots[index + degree + 1], knots[index + 1]) * values[index + 1];
        }
    }
    values[0]
}
