//! Perspective projection from the world to dots, as seen from the seat.

use crate::curve::Vec3;
use crate::tick::TickReadout;
use crate::tui::draw::{Pen, Plot};

/// Nothing nearer than this in front of the eye is drawn, m.
const NEAR_PLANE: f64 = 0.2;
/// Straight ahead is this share of the way down the picture, which leaves more room for the rails.
const VANISHING_POINT_Y: f64 = 0.45;

pub struct PerspectiveCamera {
    eye: Vec3,
    /// Right, down and forward.
    axes: [Vec3; 3],
    middle: [f64; 2],
    /// Dots from the middle at which a thing 45° off it is drawn.
    focal: f64,
}

impl PerspectiveCamera {
    /// The rider faces along the track, also when rolling back.
    pub fn new(seat: &TickReadout, [width, height]: [f64; 2]) -> Self {
        Self {
            eye: seat.heart,
            axes: [seat.tangent.cross(&seat.up), -seat.up, seat.tangent],
            middle: [width / 2.0, height * VANISHING_POINT_Y],
            focal: 0.42 * width.min(1.6 * height),
        }
    }

    fn to_camera_space(&self, point: Vec3) -> Vec3 {
        Vec3::from(self.axes.map(|axis| axis.dot(&(point - self.eye))))
    }

    fn project(&self, seen: Vec3) -> [f64; 2] {
        [0, 1].map(|axis| self.middle[axis] + self.focal * seen[axis] / seen.z)
    }

    /// Draws the part of a straight line that is in front of the eye.
    pub fn draw_line(&self, plot: &mut Plot, ends: [Vec3; 2], pen: Pen) {
        let [a, b] = ends.map(|end| self.to_camera_space(end));
        let [near, far] = if a.z < b.z { [a, b] } else { [b, a] };
        if far.z > NEAR_PLANE {
            let cut = if near.z < NEAR_PLANE {
                near.lerp(&far, (NEAR_PLANE - near.z) / (far.z - near.z))
            } else {
                near
            };
            plot.draw_line(self.project(cut), self.project(far), pen);
        }
    }

    /// Draws the horizon of an infinite, level ground.
    pub fn draw_horizon(&self, plot: &mut Plot, pen: Pen) {
        let level = |eighth: u8| {
            let (sin, cos) = libm::sincos(f64::from(eighth) * std::f64::consts::FRAC_PI_4);
            self.eye + Vec3::new(cos, 0.0, sin) * 1e4
        };
        (0..8).for_each(|eighth| self.draw_line(plot, [level(eighth), level(eighth + 1)], pen));
    }
}
