//! A track's shape, for drawing it whole.

use crate::curve::{Curve, Vec3};

/// The track is drawn as this many straight pieces.
const POINTS: u32 = 1500;

pub struct TrackOutline {
    /// Points on the track, evenly spaced from start to end.
    pub points: Vec<Vec3>,
    /// Metres of track from each point to the next.
    pub stride: f64,
    /// The level direction in which the track is longest, and in which it sets off.
    pub lengthwise: Vec3,
    /// Whether the track keeps near enough to one vertical plane for a side view to show all of it.
    pub is_flat: bool,
}

impl TrackOutline {
    pub fn from_curve(curve: &Curve) -> Self {
        let place = |index: u32| curve.length() * f64::from(index) / f64::from(POINTS);
        let points: Vec<Vec3> =
            (0..=POINTS).map(|index| curve.point_at_s(place(index), 0).position).collect();
        let centre = points.iter().sum::<Vec3>() / points.len() as f64;
        let moment =
            |of: fn(Vec3) -> f64| points.iter().map(|point| of(point - centre)).sum::<f64>();
        // The principal axis of the points, as seen from above.
        let angle =
            0.5 * libm::atan2(2.0 * moment(|p| p.x * p.z), moment(|p| p.x * p.x - p.z * p.z));
        let axis = Vec3::new(libm::cos(angle), 0.0, libm::sin(angle));
        let setting_off = points[points.len() / 10] - points[0];
        let lengthwise = axis * 1.0_f64.copysign(axis.dot(&setting_off));
        let reach = |along: Vec3| {
            points.iter().map(|point| (point - centre).dot(&along).abs()).fold(0.0, f64::max)
        };
        let is_flat = !curve.is_closed() && reach(axis.cross(&Vec3::y())) <= 0.25 * reach(axis);
        Self { points, stride: place(1), lengthwise, is_flat }
    }

    /// The least and the most that the track reaches in a direction, m.
    pub fn extent_along(&self, direction: &Vec3) -> [f64; 2] {
        let along = self.points.iter().map(|point| point.dot(direction));
        along.fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], at| {
            [least.min(at), most.max(at)]
        })
    }

    pub fn has_no_gap_after(&self, index: usize) -> bool {
        has_no_gap([self.points[index], self.points[index + 1]], self.stride)
    }
}

/// Two points that are farther apart than the `metres` of track between them have a gap there.
pub fn has_no_gap([from, to]: [Vec3; 2], metres: f64) -> bool {
    (to - from).norm() <= 1.01 * metres
}
