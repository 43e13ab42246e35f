//! A park's vertices as a curve, and its positions as metres along that.

use std::ops::Range;

use splines::Key;

use super::coaster::{ParkTrack, ParkVertex};
use crate::curve::{
    BSpline, BezierSegment, CornerStyle, Curve, CurveDefinition, CurveError, WeightedControlPoint,
};

/// The spline that the designer drew, before any offset to the rails or the heartline.
pub struct DesignCurve {
    pub curve: Curve,
    /// The vertex position and the distance (m) at each end of a span. Between them, one is linear
    /// in the other.
    span_ends: Vec<(f64, f64)>,
}

/// One knot interval of a B-spline, and the range of vertex positions that it covers.
struct KnotSpan {
    spline: BSpline,
    positions: Range<f64>,
}

impl DesignCurve {
    pub fn new(track: &ParkTrack) -> Result<Self, CurveError> {
        let mut segments = Vec::<BezierSegment>::new();
        let mut span_ends = vec![(0.0, 0.0)];
        for (spline, parameters, position) in
            spans_in_lap_order(&build_knot_spans(track), track.vertices.len() as f64)
        {
            segments.extend(spline.bezier_spans(parameters).flat_map(|span| span.to_segments()));
            span_ends.push((position, segments.len() as f64));
        }
        let curve = Curve::build(
            &CurveDefinition::Segments(segments),
            Some(false),
            CornerStyle::Radius(0.0),
            0.0,
        )?;
        Ok(Self {
            span_ends: span_ends
                .into_iter()
                .map(|(position, u)| (position, curve.s_at(u)))
                .collect(),
            curve,
        })
    }

    pub fn distance_at_position(&self, position: f64) -> f64 {
        let next = self
            .span_ends
            .partition_point(|end| end.0 < position)
            .clamp(1, self.span_ends.len() - 1);
        let [(from, start), (to, end)] = [self.span_ends[next - 1], self.span_ends[next]];
        start + (end - start) * ((position - from) / (to - from)).clamp(0.0, 1.0)
    }

    /// Banks the curve with keys of degrees against metres.
    pub fn with_roll_keys(self, keys: &[Key<f64, f64>]) -> Result<Self, CurveError> {
        Ok(Self { curve: self.curve.with_roll_keys(keys)?, ..self })
    }
}

/// Yields each span, or part of one, as its spline, its parameter range and its last position. The
/// order starts at position 0, which on a closed track is also `lap`.
fn spans_in_lap_order(
    spans: &[KnotSpan],
    lap: f64,
) -> impl Iterator<Item = (&BSpline, Range<f64>, f64)> {
    [lap, 0.0].into_iter().flat_map(move |start| {
        spans.iter().filter_map(move |KnotSpan { spline, positions }| {
            let from = positions.start.max(start);
            let to = positions.end.min(start + lap);
            let domain = spline.domain();
            let width = positions.end - positions.start;
            let parameter = |at: f64| domain.start + (at - positions.start) / width;
            (from < to).then(|| (spline, parameter(from)..parameter(to), to - start))
        })
    })
}

fn build_knot_spans(track: &ParkTrack) -> Vec<KnotSpan> {
    let vertices = &track.vertices;
    let count = track.vertices.len();
    let vertex = |index: usize| -> ParkVertex { vertices[index % count] };
    let mut split_indices: Vec<usize> =
        (0..count).filter(|&index| vertex(index).is_strict).collect();
    match split_indices.first().copied() {
        _ if count < 2 => return Vec::new(),
        Some(first) if track.is_closed && count - split_indices.len() >= 3 => {
            split_indices.push(first + count)
        }
        _ if track.is_closed => {
            let periodic = |index: usize| KnotSpan {
                spline: BSpline {
                    degree: 3,
                    controls: (0..4).map(|step| vertex(index + count - 1 + step).control).collect(),
                    knots: (0..8).map(f64::from).collect(),
                },
                positions: index as f64..index as f64 + 1.0,
            };
            return (0..count).map(periodic).collect();
        }
        _ => split_indices = [&[0], &split_indices[..], &[count - 1]].concat(),
    }
    split_indices.dedup();

    // Lines that follow each other from a strict vertex are one line.
    let mut runs: Vec<(Range<usize>, bool)> = Vec::new();
    for pair in split_indices.windows(2) {
        let is_line = pair[1] - pair[0] == 1;
        match runs.last_mut() {
            Some((run, true)) if is_line && vertex(run.start).is_strict => run.end = pair[1],
            _ => runs.push((pair[0]..pair[1], is_line)),
        }
    }
    let spans_of_run = |(Range { start, end }, is_line): (Range<usize>, bool)| {
        let indices = (start..=end).filter(|index| !is_line || [start, end].contains(index));
        clamped_knot_spans(
            indices.map(|index| vertex(index).control).collect(),
            start as f64..end as f64,
        )
    };
    runs.into_iter().flat_map(spans_of_run).collect()
}

/// Splits a clamped B-spline into spans. If there are several, the first and the last cover two
/// positions each, and the others one.
fn clamped_knot_spans(controls: Vec<WeightedControlPoint>, positions: Range<f64>) -> Vec<KnotSpan> {
    let BSpline { degree, controls, knots } = BSpline::clamped(controls);
    let count = controls.len() - degree;
    let boundary = |index: usize| match index {
        0 => positions.start,
        _ if index == count => positions.end,
        _ => positions.start + index as f64 + 1.0,
    };
    let span = |index: usize| KnotSpan {
        spline: BSpline {
            degree,
            controls: controls[index..=index + degree].into(),
            knots: knots[index..=index + 2 * degree + 1].into(),
        },
        positions: boundary(index)..boundary(index + 1),
    };
    (0..count).map(span).collect()
}
