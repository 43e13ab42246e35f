//! A track's shape, for drawing it whole.

use crate::curve::{Curve, Vec3};

/// The track is drawn as this many straight pieces.
const SEGMENT_COUNT: u32 = 1500;

pub struct TrackOutline {
    /// Points on the track, evenly spaced from start to end.
    pub points: Vec<Vec3>,
    /// Metres of track from each point to the next.
    pub point_spacing: f64,
    /// The horizontal unit vector along which the track is longest, signed to point the way that
    /// the track starts.
    pub long_axis: Vec3,
    /// Whether the track keeps near enough to one vertical plane for a side view to show all of it.
    pub is_nearly_planar: bool,
}

impl TrackOutline {
    pub fn from_curve(curve: &Curve) -> Self {
        let s_at = |index: u32| curve.length() * f64::from(index) / f64::from(SEGMENT_COUNT);
        let points: Vec<Vec3> =
            (0..=SEGMENT_COUNT).map(|index| curve.point_at_s(s_at(index), 0).position).collect();
        let centre = points.iter().sum::<Vec3>() / points.len() as f64;
        let moment =
            |term: fn(Vec3) -> f64| points.iter().map(|point| term(point - centre)).sum::<f64>();
        // The principal axis of the points, as seen from above.
        let angle =
            0.5 * libm::atan2(2.0 * moment(|p| p.x * p.z), moment(|p| p.x * p.x - p.z * p.z));
        let axis = Vec3::new(libm::cos(angle), 0.0, libm::sin(angle));
        let initial_direction = points[points.len() / 10] - points[0];
        let long_axis = axis * 1.0_f64.copysign(axis.dot(&initial_direction));
        let half_extent = |direction: Vec3| {
            points.iter().map(|point| (point - centre).dot(&direction).abs()).fold(0.0, f64::max)
        };
        let is_nearly_planar =
            !curve.is_closed() && half_extent(axis.cross(&Vec3::y())) <= 0.25 * half_extent(axis);
        Self { points, point_spacing: s_at(1), long_axis, is_nearly_planar }
    }

    /// The minimum and maximum coordinate of the track along `direction`, m.
    pub fn extent_along(&self, direction: &Vec3) -> [f64; 2] {
        let coordinates = self.points.iter().map(|point| point.dot(direction));
        coordinates.fold([f64::INFINITY, f64::NEG_INFINITY], |[min, max], coordinate| {
            [min.min(coordinate), max.max(coordinate)]
        })
    }

    pub fn has_no_gap_after(&self, index: usize) -> bool {
        has_no_gap([self.points[index], self.points[index + 1]], self.point_spacing)
    }
}

/// Whether the track is continuous between two points. They can be farther apart than the
/// `arc_length` (m) between them only if it has a gap.
pub fn has_no_gap([from, to]: [Vec3; 2], arc_length: f64) -> bool {
    (to - from).norm() <= 1.01 * arc_length
}
