//! Perspective projection from the world to dots, as seen from the seat.

use crate::curve::Vec3;
use crate::tick::TickReadout;
use crate::tui::draw::{Pen, Plot};

/// Nothing nearer than this in front of the eye is drawn, m.
const NEAR_PLANE: f64 = 0.2;
/// Straight ahead is this fraction of the way down the picture, to leave more room for the rails.
const VANISHING_POINT_Y: f64 = 0.45;

pub struct PerspectiveCamera {
    eye: Vec3,
    /// Right, down and forward.
    axes: [Vec3; 3],
    /// Where straight ahead is drawn, in dots.
    vanishing_point: [f64; 2],
    /// The focal length in dots: how far from the vanishing point a thing 45° off axis is drawn.
    focal_length: f64,
}

impl PerspectiveCamera {
    /// The rider faces along the track, also when rolling back.
    pub fn new(seat: &TickReadout, [width, height]: [f64; 2]) -> Self {
        Self {
            eye: seat.heart,
            axes: [seat.tangent.cross(&seat.up), -seat.up, seat.tangent],
            vanishing_point: [width / 2.0, height * VANISHING_POINT_Y],
            focal_length: 0.42 * width.min(1.6 * height),
        }
    }

    fn to_camera_space(&self, point: Vec3) -> Vec3 {
        Vec3::from(self.axes.map(|axis| axis.dot(&(point - self.eye))))
    }

    fn project(&self, camera_point: Vec3) -> [f64; 2] {
        [0, 1].map(|axis| {
            self.vanishing_point[axis] + self.focal_length * camera_point[axis] / camera_point.z
        })
    }

    /// Draws the part of a straight line that is in front of the eye.
    pub fn draw_line(&self, plot: &mut Plot, ends: [Vec3; 2], pen: Pen) {
        let [a, b] = ends.map(|end| self.to_camera_space(end));
        let [near, far] = if a.z < b.z { [a, b] } else { [b, a] };
        if far.z > NEAR_PLANE {
            let clipped_near = if near.z < NEAR_PLANE {
                near.lerp(&far, (NEAR_PLANE - near.z) / (far.z - near.z))
            } else {
                near
            };
            plot.draw_line(self.project(clipped_near), self.project(far), pen);
        }
    }

    /// Draws the horizon of an infinite, level ground.
    pub fn draw_horizon(&self, plot: &mut Plot, pen: Pen) {
        let horizon_point = |octant: u8| {
            let (sin, cos) = libm::sincos(f64::from(octant) * std::f64::consts::FRAC_PI_4);
            self.eye + Vec3::new(cos, 0.0, sin) * 1e4
        };
        (0..8).for_each(|octant| {
            self.draw_line(plot, [horizon_point(octant), horizon_point(octant + 1)], pen)
        });
    }
}
