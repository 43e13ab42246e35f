//! Bézier segments of degree one to seven, for shapes that `splines` keys cannot represent.

use splines::{Interpolation, Key};

use super::piece::CurvePiece;
use super::poly::Polynomial;
use super::{CurveError, POSITION_TOLERANCE, Vec3, has_valid_coordinates};

/// A Bézier curve, given by two to [`Self::MAX_CONTROLS`] control points.
#[derive(Clone, Debug, PartialEq)]
pub struct BezierSegment(pub Vec<Vec3>);

impl BezierSegment {
    pub const MAX_CONTROLS: usize = 8;

    /// The segment with a given position and `N − 1` derivatives at each end, on 0 to 1. `N` is 4
    /// at most.
    pub fn hermite<const N: usize>(start: [Vec3; N], end: [Vec3; N]) -> Self {
        // The kth forward difference of the controls is the kth derivative over n·(n−1)···(n−k+1).
        let controls_from_end = |derivatives: [Vec3; N], direction: f64| {
            let mut differences = derivatives;
            let mut scale = 1.0;
            for (order, difference) in differences.iter_mut().enumerate() {
                *difference *= scale;
                scale *= direction / (2 * N - 1 - order) as f64;
            }
            [(); N].map(|()| {
                let control = differences[0];
                (1..N).for_each(|order| differences[order - 1] += differences[order]);
                control
            })
        };
        Self(
            controls_from_end(start, 1.0)
                .into_iter()
                .chain(controls_from_end(end, -1.0).into_iter().rev())
                .collect(),
        )
    }

    pub fn start(&self) -> Vec3 {
        self.0[0]
    }

    pub fn end(&self) -> Vec3 {
        self.0[self.0.len() - 1]
    }

    pub fn position(&self, t: f64) -> Vec3 {
        self.to_polynomial().value(t)
    }

    fn to_polynomial(&self) -> Polynomial<Vec3, 8> {
        let mut terms = [Vec3::zeros(); 8];
        let mut differences = self.0.clone();
        let mut binomial = 1.0;
        for (power, term) in terms.iter_mut().enumerate().take(self.0.len()) {
            *term = differences[0] * binomial;
            differences = differences.windows(2).map(|pair| pair[1] - pair[0]).collect();
            binomial = binomial * differences.len() as f64 / (power + 1) as f64;
        }
        Polynomial(terms)
    }

    /// The two inner controls of the same curve as a cubic, if it is one.
    fn cubic_handles(&self) -> Option<[Vec3; 2]> {
        let third = |from: Vec3, to: Vec3| from.lerp(&to, 1.0 / 3.0);
        match self.0[..] {
            [a, b] => Some([third(a, b), third(b, a)]),
            [a, handle, b] => Some([third(handle, a), third(handle, b)]),
            [_, first, second, _] => Some([first, second]),
            _ => None,
        }
    }
}

/// The same curve as `splines` keys, if every segment is a cubic and joins the one before.
pub fn segments_to_keys(segments: &[BezierSegment]) -> Option<Vec<Key<f64, Vec3>>> {
    let handles: Vec<[Vec3; 2]> =
        segments.iter().map(BezierSegment::cubic_handles).collect::<Option<_>>()?;
    let last = segments.last()?.end();
    let key = |index: usize| {
        let value = segments.get(index).map_or(last, BezierSegment::start);
        let before = index.checked_sub(1).map_or(value, |before| handles[before][1]);
        let after = handles.get(index).map_or(value, |after| after[0]);
        Key::new(index as f64, value, Interpolation::StrokeBezier(before, after))
    };
    let are_joined = segments
        .windows(2)
        .all(|pair| (pair[0].end() - pair[1].start()).norm() < POSITION_TOLERANCE);
    are_joined.then(|| (0..=segments.len()).map(key).collect())
}

/// One piece for each segment, with `u` counting the segments from 0.
pub fn pieces_from_segments(segments: &[BezierSegment]) -> Result<Vec<CurvePiece>, CurveError> {
    if let Some(index) =
        segments.iter().position(|segment| !segment.0.iter().all(has_valid_coordinates))
    {
        return Err(CurveError::BadNumber { index });
    }
    Ok(CurvePiece::from_polynomials(segments.iter().map(BezierSegment::to_polynomial)))
}
