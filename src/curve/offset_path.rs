//! Distance along the path that a point takes when it hangs below a banked heartline.

use super::Curve;

/// Metres of heartline in one span, at most, unless that makes too many spans.
const MAX_SPAN_LENGTH: f64 = 0.25;
const MAX_SPANS: f64 = 200_000.0;

/// Turns metres along the heartline into metres along that path, and back. On a closed curve both
/// go on from lap to lap, either way.
#[derive(Clone, Debug)]
pub struct OffsetPath {
    /// There is always at least one span.
    spans: Vec<OffsetSpan>,
    /// The ends of the spans, along the heartline and along the path.
    by_s: SpanIndex,
    by_along: SpanIndex,
    is_closed: bool,
}

/// The ascending ends of the spans, with a bucket table that finds a span in a step or two.
#[derive(Clone, Debug)]
struct SpanIndex {
    metres: Vec<f64>,
    /// For each of the equal buckets, how many ends lie before it.
    before: Vec<usize>,
    buckets_per_metre: f64,
}

impl SpanIndex {
    fn new(metres: Vec<f64>) -> Self {
        let shares_per_metre = metres.len() as f64 / metres[metres.len() - 1];
        let before = (0..=metres.len())
            .map(|bucket| metres.partition_point(|end| end * shares_per_metre < bucket as f64))
            .collect();
        Self { metres, before, buckets_per_metre: shares_per_metre }
    }

    fn total_length(&self) -> f64 {
        self.metres[self.metres.len() - 1]
    }

    /// The whole laps in `metres`, the metres that are left, and the span that holds those.
    fn find_span(&self, metres: f64, is_closed: bool) -> (f64, f64, usize) {
        let laps = if is_closed { (metres / self.total_length()).floor() } else { 0.0 };
        let left = metres - laps * self.total_length();
        let last = self.metres.len() - 1;
        let bucket = ((left * self.buckets_per_metre) as usize).min(last);
        let from = self.before[bucket];
        let to = self.before[bucket + 1];
        let span = from + self.metres[from..to].partition_point(|end| *end < left);
        (laps, left, span.min(last))
    }
}

/// Within a span, each distance is a cubic in the other. Each pair is its start and its end.
#[derive(Clone, Copy, Debug)]
struct OffsetSpan {
    cell: usize,
    s: [f64; 2],
    along: [f64; 2],
    /// Metres of path for each metre of heartline.
    rates: [f64; 2],
}

impl OffsetPath {
    /// `rate` gives the metres of path for each metre of heartline, at a place in a cell.
    pub fn new(curve: &Curve, mut rate: impl FnMut(f64, usize) -> f64) -> Self {
        let longest = MAX_SPAN_LENGTH.max(curve.length / MAX_SPANS);
        let mut spans = Vec::new();
        let mut along = 0.0;
        for (index, cell) in curve.cells.iter().enumerate() {
            let parts = ((cell.end - cell.start) / longest).ceil();
            let place = |part: f64| cell.start + (cell.end - cell.start) * part / parts;
            for part in (0..parts as u32).map(f64::from) {
                // Curvature may jump at a cell's ends, so they are taken from just inside.
                let [first, middle, last] =
                    [1e-6, 0.5, 1.0 - 1e-6].map(|x| rate(place(part + x), index).max(1e-3));
                let from = along;
                let s = [place(part), place(part + 1.0)];
                along += (s[1] - s[0]) * (first + 4.0 * middle + last) / 6.0;
                spans.push(OffsetSpan {
                    cell: index,
                    s,
                    along: [from, along],
                    rates: [first, last],
                });
            }
        }
        let ends = |of: fn(&OffsetSpan) -> f64| SpanIndex::new(spans.iter().map(of).collect());
        let by_s = ends(|span| span.s[1]);
        let by_along = ends(|span| span.along[1]);
        Self { spans, by_s, by_along, is_closed: curve.closed }
    }

    /// Metres of path from start to end, or round one lap.
    pub fn length(&self) -> f64 {
        self.by_along.total_length()
    }

    /// Metres along the path, `s` metres along the heartline.
    pub fn path_distance_at(&self, s: f64) -> f64 {
        let (laps, s, index) = self.by_s.find_span(s, self.is_closed);
        let span = &self.spans[index];
        laps * self.length() + monotone_hermite(s, span.s, span.along, span.rates)
    }

    /// Metres along the heartline, `along` metres along the path, and the curve's cell there.
    pub fn heartline_distance_at(&self, along: f64) -> (f64, usize) {
        let (laps, along, index) = self.by_along.find_span(along, self.is_closed);
        let span = &self.spans[index];
        let s = monotone_hermite(along, span.along, span.s, span.rates.map(f64::recip));
        (laps * self.by_s.total_length() + s, span.cell)
    }
}

/// The rising cubic with these ends and slopes, held constant beyond them.
fn monotone_hermite(x: f64, [x0, x1]: [f64; 2], [y0, y1]: [f64; 2], slopes: [f64; 2]) -> f64 {
    let width = (x1 - x0).max(f64::MIN_POSITIVE);
    let rise = y1 - y0;
    let t = ((x - x0) / width).clamp(0.0, 1.0);
    // Slopes of at most three times the mean keep the cubic monotone.
    let [early, late] = slopes.map(|slope| (slope * width).min(3.0 * rise) - rise);
    y0 + t * (rise + (1.0 - t) * ((1.0 - t) * early - t * late))
}
