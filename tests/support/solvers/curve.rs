//! The curve that a generated solver rides: cubic segments, with a table of arc length.

use nalgebra::Vector3;

pub type Vec3 = Vector3<f64>;

const SEGMENT_COUNT: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CurveKind {
    CatmullRom,
    BSpline,
    /// Catmull-Rom, with a coarse table of chords that is interpolated linearly.
    Table,
    /// Straight lines from point to point.
    Polyline,
}

pub struct Curve {
    pub points: Vec<Vec3>,
    /// Each segment's coefficients, from the constant one to the cubic one.
    segments: Vec<[Vec3; 4]>,
    /// The arc length at equal steps of `u`, which counts the segments.
    lengths: Vec<f64>,
    is_coarse: bool,
}

impl Curve {
    /// A drop and then hills. If it `rolls_back`, the last hill is higher than the start.
    pub fn random(random: &mut fastrand::Rng, kind: CurveKind, rolls_back: bool) -> Self {
        let mut between = |low: f64, high: f64| low + (high - low) * random.f64();
        let phase = between(-0.4, 0.4);
        let mut heading: f64 = 0.0;
        let mut point = Vec3::zeros();
        let mut points = Vec::new();
        for index in 0..=SEGMENT_COUNT {
            let along = index as f64;
            point.y = match index {
                0 | 1 => 42.0 - 10.0 * along,
                5.. if rolls_back => 14.0 * (along - 3.0),
                _ => 13.0 + 8.0 * (1.9 * (along - 0.5) + phase).cos() + between(-3.0, 3.0),
            };
            points.push(point);
            heading += between(-0.5, 0.5);
            point += Vec3::new(heading.cos(), 0.0, heading.sin()) * between(22.0, 38.0);
        }
        Self::through(points, kind)
    }

    fn through(points: Vec<Vec3>, kind: CurveKind) -> Self {
        let before = 2.0 * points[0] - points[1];
        let after = 2.0 * points[SEGMENT_COUNT] - points[SEGMENT_COUNT - 1];
        let padded = [&[before], &points[..], &[after]].concat();
        let segment = |window: &[Vec3]| {
            let [a, b, c, d] = [window[0], window[1], window[2], window[3]];
            let cubic = d - a + 3.0 * (b - c);
            match kind {
                CurveKind::Polyline => [b, c - b, Vec3::zeros(), Vec3::zeros()],
                CurveKind::BSpline => {
                    [(a + 4.0 * b + c) / 6.0, (c - a) / 2.0, (a - 2.0 * b + c) / 2.0, cubic / 6.0]
                }
                _ => [b, (c - a) / 2.0, a - 2.5 * b + 2.0 * c - 0.5 * d, cubic / 2.0],
            }
        };
        let segments = padded.windows(4).map(segment).collect();
        let is_coarse = kind == CurveKind::Table;
        let mut curve = Self { points, segments, lengths: vec![0.0], is_coarse };

        let cells = if is_coarse { 50 } else { 200 };
        let width = 1.0 / cells as f64;
        for cell in 0..SEGMENT_COUNT * cells {
            let from = cell as f64 * width;
            // Gauss-Legendre quadrature with two points is exact enough for so narrow a cell.
            let nodes = [-1.0, 1.0].map(|side| from + 0.5 * width * (1.0 + side / 3.0_f64.sqrt()));
            let length = match is_coarse {
                true => (curve.position_and_derivatives(from + width)[0]
                    - curve.position_and_derivatives(from)[0])
                    .norm(),
                false => {
                    0.5 * width
                        * (curve.parametric_speed(nodes[0]) + curve.parametric_speed(nodes[1]))
                }
            };
            curve.lengths.push(curve.lengths[cell] + length);
        }
        curve
    }

    pub fn contains_u(&self, u: f64) -> bool {
        (0.0..SEGMENT_COUNT as f64).contains(&u)
    }

    /// The position at `u`, and its first two derivatives.
    pub fn position_and_derivatives(&self, u: f64) -> [Vec3; 3] {
        let index = (u as usize).min(SEGMENT_COUNT - 1);
        let t = u - index as f64;
        let [a, b, c, d] = self.segments[index];
        [a + t * (b + t * (c + t * d)), b + t * (2.0 * c + 3.0 * t * d), 2.0 * c + 6.0 * t * d]
    }

    /// The metres for each unit of `u`.
    pub fn parametric_speed(&self, u: f64) -> f64 {
        self.position_and_derivatives(u)[1].norm()
    }

    pub fn tangent(&self, u: f64) -> Vec3 {
        self.position_and_derivatives(u)[1].normalize()
    }

    pub fn curvature(&self, u: f64) -> Vec3 {
        let [_, first, second] = self.position_and_derivatives(u);
        (second - first * (second.dot(&first) / first.norm_squared())) / first.norm_squared()
    }

    fn cells_per_segment(&self) -> usize {
        (self.lengths.len() - 1) / SEGMENT_COUNT
    }

    /// The arc length at the start of a segment.
    pub fn segment_start(&self, segment: usize) -> f64 {
        self.lengths[segment * self.cells_per_segment()]
    }

    pub fn u_at(&self, s: f64) -> f64 {
        let after = self.lengths.partition_point(|length| *length <= s);
        let cell = after.clamp(1, self.lengths.len() - 1) - 1;
        let length = self.lengths[cell + 1] - self.lengths[cell];
        let t = (s - self.lengths[cell]) / length;
        let width = 1.0 / self.cells_per_segment() as f64;
        let from = cell as f64 * width;
        if self.is_coarse || !(0.0..=1.0).contains(&t) {
            return from + t * width;
        }
        // Hermite interpolation. The rates are taken just inside the cell, as a joint has two.
        let [start, end] =
            [1e-12, width - 1e-12].map(|inside| length / self.parametric_speed(from + inside));
        from + t * t * (3.0 - 2.0 * t) * width + t * (1.0 - t) * ((1.0 - t) * start - t * end)
    }

    /// What `u` would be if each segment's parameter were proportional to arc length.
    pub fn u_if_uniform(&self, s: f64) -> f64 {
        let segment =
            (1..SEGMENT_COUNT).filter(|segment| self.segment_start(*segment) <= s).count();
        let [from, to] = [segment, segment + 1].map(|segment| self.segment_start(segment));
        segment as f64 + (s - from) / (to - from)
    }
}
