//! From the world to the track pane's dots. It is true to scale, unless it states a stretch.

use crate::curve::Vec3;
use crate::tui::draw::round_below;
use crate::tui::panes::Scene;
use crate::tui::state::{Camera, Projection};

/// When it follows the car: the most metres across the pane's narrower side, and the fewest dots
/// to a metre, which keep the two rails apart.
const FOLLOW_SPAN: f64 = 36.0;
const FOLLOW_SCALE: f64 = 3.5;

/// From the side, a track that is less tall than this share of its length has its heights
/// stretched, to at most this share.
const LOW: f64 = 0.25;
const STRETCHED: f64 = 0.75;
const MAX_STRETCH: f64 = 100.0;

pub struct Viewpoint {
    /// The world's directions that are right and down on the screen.
    axes: [Vec3; 2],
    /// The place along those axes, m, that is drawn at `middle`.
    centre: [f64; 2],
    middle: [f64; 2],
    /// This is the scale across. Down the screen it is `stretch` times as much.
    pub dots_per_metre: f64,
    pub stretch: f64,
    /// The `y` at which the ground is drawn: a little below the lowest rail.
    pub ground: f64,
}

impl Viewpoint {
    /// `left` dots are kept free for a scale.
    pub fn new(scene: &Scene, [width, height]: [f64; 2], left: f64) -> Self {
        let camera = &scene.app.look.camera;
        let outline = &scene.app.rides.first.outline;
        let axes = screen_axes(camera, outline.lengthwise);
        let size = [width - left, height];
        let ground = super::rails::ground(scene.app.track());
        let bounds = axes.map(|axis| {
            let [least, most] = outline.extent(&axis);
            let shadow = outline.extent(&Vec3::new(axis.x, 0.0, axis.z));
            let [first, last] = shadow.map(|along| along + ground * axis.y);
            [least.min(first), most.max(last)]
        });
        let spans = bounds.map(|[least, most]| (most - least).max(1e-6));
        let [across, down] = [0, 1].map(|axis| (size[axis] - 3.0).max(1.0) / spans[axis]);
        let [lowest, highest] = outline.extent(&Vec3::y());
        let is_low = highest > lowest && spans[1] < LOW * spans[0];
        let stretch = match camera.projection {
            Projection::Side if is_low && !camera.follow => {
                let most =
                    (down / across).min(STRETCHED * spans[0] / spans[1]).clamp(1.0, MAX_STRETCH);
                if most < 5.0 { most.floor() } else { round_below(most) }
            }
            _ => 1.0,
        };
        let whole = Self {
            axes,
            centre: bounds.map(|[least, most]| 0.5 * (least + most)),
            middle: [left + size[0] / 2.0, size[1] / 2.0],
            dots_per_metre: across.min(down),
            stretch,
            ground,
        };
        if camera.follow { whole.following(scene.app.cursor().now.heart, size) } else { whole }
    }

    /// It moves in jumps of a third of the pane, as a picture that slid would be redrawn whole.
    fn following(self, car: Vec3, size: [f64; 2]) -> Self {
        let closest = (size[0].min(size[1]) / FOLLOW_SPAN).max(FOLLOW_SCALE);
        let dots_per_metre = closest.max(2.0 * self.dots_per_metre);
        let centre = [0, 1].map(|axis| {
            let jump = size[axis].max(1.0) / 3.0 / dots_per_metre;
            (car.dot(&self.axes[axis]) / jump).round() * jump
        });
        Self { centre, dots_per_metre, ..self }
    }

    pub fn dots(&self, point: Vec3) -> [f64; 2] {
        let scales = [self.dots_per_metre, self.dots_per_metre * self.stretch];
        [0, 1].map(|axis| {
            self.middle[axis] + (point.dot(&self.axes[axis]) - self.centre[axis]) * scales[axis]
        })
    }

    /// The end of an arrow from a point, which is so many `dots` long and is not stretched.
    pub fn tip(&self, point: Vec3, dots: Vec3) -> [f64; 2] {
        let from = self.dots(point);
        [0, 1].map(|axis| from[axis] + dots.dot(&self.axes[axis]))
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
    let turn = f64::to_radians(turn);
    let tilt = f64::to_radians(tilt);
    let right = lengthwise * libm::cos(turn) + lengthwise.cross(&Vec3::y()) * libm::sin(turn);
    [right, right.cross(&Vec3::y()) * libm::sin(tilt) - Vec3::y() * libm::cos(tilt)]
}
