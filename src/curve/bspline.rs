//! B-splines of any degree, with weights and knots, as Bézier segments.

use std::ops::Range;

use nalgebra::Vector4;

use super::Vec3;
use super::segment::BezierSegment;

/// Metres by which a segment may miss the rational curve that it stands for.
const TOLERANCE: f64 = 1e-9;
/// A rational span may be halved this often to meet the tolerance.
const MAX_HALVINGS: u32 = 6;

/// A control point and its weight, which is positive.
pub type WeightedControlPoint = (Vec3, f64);

pub struct BSpline {
    pub degree: usize,
    pub controls: Vec<WeightedControlPoint>,
    /// The knots never decrease, and there are `degree + 1` more of them than of the controls.
    pub knots: Vec<f64>,
}

/// One knot interval as a rational Bézier curve. The controls are in homogeneous coordinates: the
/// point times its weight, and then the weight.
pub struct RationalBezier(Vec<Vector4<f64>>);

impl BSpline {
    /// The most segments that one span can take.
    pub const MAX_SEGMENTS_PER_SPAN: usize = 1 << MAX_HALVINGS;

    /// A clamped B-spline with uniform knots, from the first control to the last. The degree is
    /// three, or lower if there are too few controls.
    pub fn clamped(controls: Vec<WeightedControlPoint>) -> Self {
        let degree = controls.len().saturating_sub(1).min(3);
        let knot = |index: usize| (index.clamp(degree, controls.len()) - degree) as f64;
        Self { degree, knots: (0..=controls.len() + degree).map(knot).collect(), controls }
    }

    /// The range of the parameter over which a full set of `degree + 1` controls defines the curve.
    pub fn domain(&self) -> Range<f64> {
        self.knots[self.degree]..self.knots[self.controls.len()]
    }

    /// The part of each knot interval that lies in `range`.
    pub fn bezier_spans(&self, range: Range<f64>) -> impl Iterator<Item = RationalBezier> {
        (self.degree..self.controls.len()).filter_map(move |index| {
            let from = self.knots[index].max(range.start);
            let to = self.knots[index + 1].min(range.end);
            let control = |control_index: usize| {
                self.blossom(index, |level| if level <= control_index { to } else { from })
            };
            (from < to).then(|| RationalBezier((0..=self.degree).map(control).collect()))
        })
    }

    /// An upper bound on the number of segments, found without computing any.
    pub fn max_segment_count(&self) -> usize {
        let segments_in_span = |index: usize| {
            let controls = &self.controls[index - self.degree..=index];
            let has_equal_weights = controls.iter().all(|(_, weight)| *weight == controls[0].1);
            if has_equal_weights && controls.len() <= BezierSegment::MAX_CONTROLS {
                1
            } else {
                Self::MAX_SEGMENTS_PER_SPAN
            }
        };
        let spans = (self.degree..self.controls.len())
            .filter(|&index| self.knots[index] < self.knots[index + 1]);
        spans.map(segments_in_span).sum()
    }

    /// The Bézier segments that make up the whole curve.
    pub fn to_segments(&self) -> Vec<BezierSegment> {
        self.bezier_spans(self.domain()).flat_map(|span| span.to_segments()).collect()
    }

    /// De Boor's algorithm in the interval after knot `index`, with a parameter for each level.
    fn blossom(&self, index: usize, parameter: impl Fn(usize) -> f64) -> Vector4<f64> {
        let first = index - self.degree;
        let weighted = |(point, weight): &WeightedControlPoint| point.push(1.0) * *weight;
        let mut points: Vec<_> = self.controls[first..=index].iter().map(weighted).collect();
        for level in 1..=self.degree {
            for k in (level..=self.degree).rev() {
                let low = self.knots[first + k];
                let high = self.knots[index + k + 1 - level];
                points[k] = points[k - 1].lerp(&points[k], (parameter(level) - low) / (high - low));
            }
        }
        points[self.degree]
    }
}

impl RationalBezier {
    /// One exact segment if the weights are equal, and otherwise as many segments of degree seven
    /// as the tolerance needs.
    pub fn to_segments(&self) -> Vec<BezierSegment> {
        let is_polynomial =
            self.0.iter().all(|control| (control.w / self.0[0].w - 1.0).abs() < 1e-14);
        if is_polynomial && self.0.len() <= BezierSegment::MAX_CONTROLS {
            return vec![BezierSegment(
                self.0.iter().map(|control| control.xyz() / control.w).collect(),
            )];
        }
        let mut segments = Vec::new();
        self.approximate_adaptively(0.0..1.0, MAX_HALVINGS, &mut segments);
        segments
    }

    fn approximate_adaptively(
        &self,
        Range { start, end }: Range<f64>,
        halvings_left: u32,
        segments: &mut Vec<BezierSegment>,
    ) {
        let width = end - start;
        let middle = 0.5 * (start + end);
        let segment =
            BezierSegment::hermite(self.derivatives(start, width), self.derivatives(end, width));
        let exact = self.derivatives(middle, width)[0];
        if halvings_left == 0
            || (segment.position(0.5) - exact).norm() <= TOLERANCE + 1e-14 * exact.norm()
        {
            segments.push(segment);
        } else {
            self.approximate_adaptively(start..middle, halvings_left - 1, segments);
            self.approximate_adaptively(middle..end, halvings_left - 1, segments);
        }
    }

    /// The position at `t`, and its first three derivatives with respect to `t / width`.
    fn derivatives(&self, t: f64, width: f64) -> [Vec3; 4] {
        let mut controls = self.0.clone();
        let [h0, h1, h2, h3] = [(); 4].map(|()| {
            let mut points = controls.clone();
            while points.len() > 1 {
                points = points.windows(2).map(|pair| pair[0].lerp(&pair[1], t)).collect();
            }
            let scale = width * controls.len().saturating_sub(1) as f64;
            controls = controls.windows(2).map(|pair| (pair[1] - pair[0]) * scale).collect();
            points.first().copied().unwrap_or_default()
        });
        // Leibniz's rule on `h = w·c`, solved for each derivative of `c` in turn.
        let c0 = h0.xyz() / h0.w;
        let c1 = (h1.xyz() - c0 * h1.w) / h0.w;
        let c2 = (h2.xyz() - c1 * (2.0 * h1.w) - c0 * h2.w) / h0.w;
        let c3 = (h3.xyz() - c2 * (3.0 * h1.w) - c1 * (3.0 * h2.w) - c0 * h3.w) / h0.w;
        [c0, c1, c2, c3]
    }
}
