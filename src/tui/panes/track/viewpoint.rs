//! From the world to the track pane's dots, true to scale.

use crate::curve::Vec3;
use crate::tui::panes::Scene;
use crate::tui::state::{Camera, Projection};

/// When it follows the car: the most metres across the pane's narrower side, and the fewest dots
/// to a metre, which keep the two rails apart.
const FOLLOW_SPAN: f64 = 36.0;
const FOLLOW_SCALE: f64 = 3.5;

pub struct Viewpoint {
    /// The world's directions that are right and down on the screen.
    axes: [Vec3; 2],
    /// The place along those axes, m, that is drawn at `middle`.
    centre: [f64; 2],
    middle: [f64; 2],
    pub dots_per_metre: f64,
    /// The `y` at which the ground is drawn: a little below the lowest rail.
    pub ground: f64,
}

impl Viewpoint {
    /// `left` dots are kept free for a scale.
    pub fn new(scene: &Scene, [width, height]: [f64; 2], left: f64) -> Self {
        let (camera, outline) = (&scene.app.look.camera, &scene.app.rides.first.outline);
        let (axes, size) = (screen_axes(camera, outline.lengthwise), [width - left, height]);
        let ground = super::rails::ground(scene.app.track());
        let bounds = axes.map(|axis| {
            let ([least, most], shadow) =
                (outline.extent(&axis), outline.extent(&Vec3::new(axis.x, 0.0, axis.z)));
            let [first, last] = shadow.map(|along| along + ground * axis.y);
            [least.min(first), most.max(last)]
        });
        let fit = |axis: usize| {
            (size[axis] - 3.0).max(1.0) / (bounds[axis][1] - bounds[axis][0]).max(1e-6)
        };
        let whole = Self {
            axes,
            centre: bounds.map(|[least, most]| 0.5 * (least + most)),
            middle: [left + size[0] / 2.0, size[1] / 2.0],
            dots_per_metre: fit(0).min(fit(1)),
            ground,
        };
        if !camera.follow {
            return whole;
        }
        // It moves in jumps of a third of the pane, as a picture that slid would be redrawn whole.
        let dots_per_metre =
            (size[0].min(size[1]) / FOLLOW_SPAN).max(FOLLOW_SCALE).max(2.0 * whole.dots_per_metre);
        let snapped = |axis: usize| {
            let jump = size[axis].max(1.0) / 3.0 / dots_per_metre;
            (scene.app.cursor().now.heart.dot(&axes[axis]) / jump).round() * jump
        };
        Self { centre: [snapped(0), snapped(1)], dots_per_metre, ..whole }
    }

    pub fn dots(&self, point: Vec3) -> [f64; 2] {
        [0, 1].map(|axis| {
            self.middle[axis]
                + (point.dot(&self.axes[axis]) - self.centre[axis]) * self.dots_per_metre
        })
    }

    /// How far into the screen a point is, m.
    pub fn depth(&self, point: Vec3) -> f64 {
        point.dot(&self.axes[0].cross(&self.axes[1]))
    }
}

fn screen_axes(camera: &Camera, lengthwise: Vec3) -> [Vec3; 2] {
    let (turn, tilt) = match camera.projection {
        Projection::Side => (0.0, 0.0),
        Projection::Top => (0.0, 90.0),
        Projection::ThreeD => (camera.turn, camera.tilt),
    };
    let (turn, tilt) = (f64::to_radians(turn), f64::to_radians(tilt));
    let right = lengthwise * libm::cos(turn) + lengthwise.cross(&Vec3::y()) * libm::sin(turn);
    [right, right.cross(&Vec3::y()) * libm::sin(tilt) - Vec3::y() * libm::cos(tilt)]
}
