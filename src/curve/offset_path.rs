//! Distance along the path that a point takes when it hangs below a banked heartline.

use super::Curve;

/// Metres of heartline in one span, at most, unless that makes too many spans.
const MAX_SPAN_LENGTH: f64 = 0.25;
const MAX_SPANS: f64 = 200_000.0;

/// Converts metres along the heartline to metres along the offset path, and back. On a closed curve
/// both distances continue from lap to lap, forward and backward.
#[derive(Clone, Debug)]
pub struct OffsetPath {
    /// There is always at least one span.
    spans: Vec<OffsetSpan>,
    /// The ends of the spans, along the heartline and along the path.
    heartline_index: SpanIndex,
    path_index: SpanIndex,
    is_closed: bool,
}

/// The ascending ends of the spans, with a bucket table that finds a span in a step or two.
#[derive(Clone, Debug)]
struct SpanIndex {
    ends: Vec<f64>,
    /// For each of the equal buckets, how many ends lie before it.
    ends_before_bucket: Vec<usize>,
    buckets_per_metre: f64,
}

impl SpanIndex {
    fn new(ends: Vec<f64>) -> Self {
        let buckets_per_metre = ends.len() as f64 / ends[ends.len() - 1];
        let ends_before_bucket = (0..=ends.len())
            .map(|bucket| ends.partition_point(|end| end * buckets_per_metre < bucket as f64))
            .collect();
        Self { ends, ends_before_bucket, buckets_per_metre }
    }

    fn total_length(&self) -> f64 {
        self.ends[self.ends.len() - 1]
    }

    /// The whole laps in `metres`, the remainder, and the index of the span that holds the
    /// remainder.
    fn find_span(&self, metres: f64, is_closed: bool) -> (f64, f64, usize) {
        let laps = if is_closed { (metres / self.total_length()).floor() } else { 0.0 };
        let remainder = metres - laps * self.total_length();
        let last = self.ends.len() - 1;
        let bucket = ((remainder * self.buckets_per_metre) as usize).min(last);
        let from = self.ends_before_bucket[bucket];
        let to = self.ends_before_bucket[bucket + 1];
        let span = from + self.ends[from..to].partition_point(|end| *end < remainder);
        (laps, remainder, span.min(last))
    }
}

/// Within a span, each distance is a cubic in the other. Each pair is its start and its end.
#[derive(Clone, Copy, Debug)]
struct OffsetSpan {
    cell: usize,
    s: [f64; 2],
    path_distance: [f64; 2],
    /// Metres of path for each metre of heartline.
    path_ratios: [f64; 2],
}

impl OffsetPath {
    /// `path_ratio(s, cell)` gives the metres of path for each metre of heartline at `s`.
    pub fn new(curve: &Curve, mut path_ratio: impl FnMut(f64, usize) -> f64) -> Self {
        let max_span_length = MAX_SPAN_LENGTH.max(curve.length / MAX_SPANS);
        let mut spans = Vec::new();
        let mut path_distance = 0.0;
        for (index, cell) in curve.cells.iter().enumerate() {
            let parts = ((cell.end - cell.start) / max_span_length).ceil();
            let s_at_part = |part: f64| cell.start + (cell.end - cell.start) * part / parts;
            for part in (0..parts as u32).map(f64::from) {
                // Curvature may jump at a cell's ends, so they are taken from just inside.
                let [first, middle, last] = [1e-6, 0.5, 1.0 - 1e-6]
                    .map(|x| path_ratio(s_at_part(part + x), index).max(1e-3));
                let from = path_distance;
                let s = [s_at_part(part), s_at_part(part + 1.0)];
                // Simpson's rule.
                path_distance += (s[1] - s[0]) * (first + 4.0 * middle + last) / 6.0;
                spans.push(OffsetSpan {
                    cell: index,
                    s,
                    path_distance: [from, path_distance],
                    path_ratios: [first, last],
                });
            }
        }
        let index_by =
            |end_of: fn(&OffsetSpan) -> f64| SpanIndex::new(spans.iter().map(end_of).collect());
        let heartline_index = index_by(|span| span.s[1]);
        let path_index = index_by(|span| span.path_distance[1]);
        Self { spans, heartline_index, path_index, is_closed: curve.closed }
    }

    /// Metres of path from start to end, or round one lap.
    pub fn length(&self) -> f64 {
        self.path_index.total_length()
    }

    /// Metres along the path, `s` metres along the heartline.
    pub fn path_distance_at(&self, s: f64) -> f64 {
        let (laps, s, index) = self.heartline_index.find_span(s, self.is_closed);
        let span = &self.spans[index];
        laps * self.length() + monotone_hermite(s, span.s, span.path_distance, span.path_ratios)
    }

    /// Metres along the heartline, `path_distance` metres along the path, and the curve's cell
    /// there.
    pub fn heartline_distance_at(&self, path_distance: f64) -> (f64, usize) {
        let (laps, path_distance, index) = self.path_index.find_span(path_distance, self.is_closed);
        let span = &self.spans[index];
        let s = monotone_hermite(
            path_distance,
            span.path_distance,
            span.s,
            span.path_ratios.map(f64::recip),
        );
        (laps * self.heartline_index.total_length() + s, span.cell)
    }
}

/// The increasing cubic with these ends and slopes, held constant beyond them.
fn monotone_hermite(x: f64, [x0, x1]: [f64; 2], [y0, y1]: [f64; 2], slopes: [f64; 2]) -> f64 {
    let width = (x1 - x0).max(f64::MIN_POSITIVE);
    let rise = y1 - y0;
    let t = ((x - x0) / width).clamp(0.0, 1.0);
    // Slopes of at most three times the mean keep the cubic monotone.
    let [start_excess, end_excess] = slopes.map(|slope| (slope * width).min(3.0 * rise) - rise);
    y0 + t * (rise + (1.0 - t) * ((1.0 - t) * start_excess - t * end_excess))
}
