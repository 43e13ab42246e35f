//! Projection from the world to the track pane's dots. The picture is true to scale, unless its
//! title states a vertical stretch.

use crate::curve::Vec3;
use crate::ride::TrackOutline;
use crate::tui::draw::nice_number_below;
use crate::tui::panes::FrameContext;
use crate::tui::state::{Camera, Projection};

/// When the camera follows the car: the most metres across the pane's narrower side, and the fewest
/// dots to a metre, which keep the two rails apart.
const MAX_FOLLOW_SPAN: f64 = 36.0;
const MIN_FOLLOW_SCALE: f64 = 3.5;

/// In side view, a track whose ratio of height to length is below the first of these is stretched
/// vertically, to a ratio of at most the second.
const LOW_ASPECT_RATIO: f64 = 0.25;
const MAX_STRETCHED_ASPECT_RATIO: f64 = 0.75;
const MAX_STRETCH: f64 = 100.0;

/// The degrees by which the track may be turned to fill its pane. In 3D it is never seen square on,
/// as that would hide its depth.
const TURNS_IN_3D: [f64; 6] = [20.0, 30.0, 40.0, 50.0, 60.0, 70.0];
const TURNS_FROM_ABOVE: [f64; 2] = [0.0, 90.0];
/// One in this many points of the outline is enough to compare the turns.
const SAMPLE_STRIDE: usize = 10;

pub struct Viewpoint {
    /// The world's directions that are right and down on the screen.
    axes: [Vec3; 2],
    /// The position along those axes, m, that is drawn at `screen_centre`.
    world_centre: [f64; 2],
    /// The middle of the picture, in dots.
    screen_centre: [f64; 2],
    /// The horizontal scale. The vertical scale is `vertical_stretch` times as large.
    pub dots_per_metre: f64,
    pub vertical_stretch: f64,
    /// The `y` at which the ground is drawn: a little below the lowest rail.
    pub ground: f64,
}

impl Viewpoint {
    /// Fits the track to a canvas of this size in dots, with `left_margin` dots free for a scale.
    pub fn new(context: &FrameContext, [width, height]: [f64; 2], left_margin: f64) -> Self {
        let camera = &context.app.view_state.camera;
        let outline = &context.app.runs.first.outline;
        let size = [width - left_margin, height];
        let axes = screen_axes(camera, outline, size);
        let ground = super::rails::ground_level(context.app.track());
        let bounds = axes.map(|axis| {
            let [min, max] = outline.extent_along(&axis);
            let shadow = outline.extent_along(&Vec3::new(axis.x, 0.0, axis.z));
            let [shadow_min, shadow_max] = shadow.map(|along| along + ground * axis.y);
            [min.min(shadow_min), max.max(shadow_max)]
        });
        let spans = bounds.map(|[min, max]| (max - min).max(1e-6));
        let [horizontal_fit, vertical_fit] =
            [0, 1].map(|axis| (size[axis] - 3.0).max(1.0) / spans[axis]);
        let [lowest, highest] = outline.extent_along(&Vec3::y());
        let is_low = highest > lowest && spans[1] < LOW_ASPECT_RATIO * spans[0];
        let stretch = match camera.projection {
            Projection::Side if is_low && !camera.follows_car => {
                let max_stretch = (vertical_fit / horizontal_fit)
                    .min(MAX_STRETCHED_ASPECT_RATIO * spans[0] / spans[1])
                    .clamp(1.0, MAX_STRETCH);
                if max_stretch < 5.0 { max_stretch.floor() } else { nice_number_below(max_stretch) }
            }
            _ => 1.0,
        };
        let whole_track = Self {
            axes,
            world_centre: bounds.map(|[min, max]| 0.5 * (min + max)),
            screen_centre: [left_margin + size[0] / 2.0, size[1] / 2.0],
            dots_per_metre: horizontal_fit.min(vertical_fit),
            vertical_stretch: stretch,
            ground,
        };
        if camera.follows_car {
            whole_track.centred_on_car(context.app.cursor().now.heart, size)
        } else {
            whole_track
        }
    }

    /// Zooms in on the car. The centre moves in jumps of a third of the pane, as a picture that
    /// scrolled smoothly would have to be resent in full for every frame.
    fn centred_on_car(self, car: Vec3, size: [f64; 2]) -> Self {
        let min_scale = (size[0].min(size[1]) / MAX_FOLLOW_SPAN).max(MIN_FOLLOW_SCALE);
        let dots_per_metre = min_scale.max(2.0 * self.dots_per_metre);
        let world_centre = [0, 1].map(|axis| {
            let jump = size[axis].max(1.0) / 3.0 / dots_per_metre;
            (car.dot(&self.axes[axis]) / jump).round() * jump
        });
        Self { world_centre, dots_per_metre, ..self }
    }

    pub fn project(&self, point: Vec3) -> [f64; 2] {
        let scales = [self.dots_per_metre, self.dots_per_metre * self.vertical_stretch];
        [0, 1].map(|axis| {
            self.screen_centre[axis]
                + (point.dot(&self.axes[axis]) - self.world_centre[axis]) * scales[axis]
        })
    }

    /// The tip of an arrow that starts at `point`. The `arrow` has a direction in the world and a
    /// length in dots, and is not stretched vertically.
    pub fn arrow_tip(&self, point: Vec3, arrow: Vec3) -> [f64; 2] {
        let from = self.project(point);
        [0, 1].map(|axis| from[axis] + arrow.dot(&self.axes[axis]))
    }

    /// How far into the screen a point is, m.
    pub fn depth(&self, point: Vec3) -> f64 {
        point.dot(&self.axes[0].cross(&self.axes[1]))
    }
}

/// The world's directions that are right and down in a pane of `size` dots.
fn screen_axes(camera: &Camera, outline: &TrackOutline, size: [f64; 2]) -> [Vec3; 2] {
    let best_turn = |turns: &[f64], tilt: f64| {
        let scale =
            |turn: f64| scale_to_fit(outline, axes_for_angles(outline.long_axis, turn, tilt), size);
        let scales = turns.iter().map(|turn| (*turn, scale(*turn)));
        scales.max_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0.0, |(turn, _)| turn)
    };
    let (turn, tilt) = match camera.projection {
        Projection::Side => (0.0, 0.0),
        Projection::Top => (best_turn(&TURNS_FROM_ABOVE, 90.0), 90.0),
        Projection::ThreeD => {
            (best_turn(&TURNS_IN_3D, Camera::INITIAL_TILT) + camera.turn, camera.tilt)
        }
    };
    axes_for_angles(outline.long_axis, turn, tilt)
}

/// An estimate of the largest scale at which the track fits, in dots to a metre.
fn scale_to_fit(outline: &TrackOutline, axes: [Vec3; 2], size: [f64; 2]) -> f64 {
    let [horizontal_fit, vertical_fit] = [0, 1].map(|axis| {
        let coordinates =
            outline.points.iter().step_by(SAMPLE_STRIDE).map(|point| point.dot(&axes[axis]));
        let min = coordinates.clone().fold(f64::INFINITY, f64::min);
        let max = coordinates.fold(f64::NEG_INFINITY, f64::max);
        size[axis] / (max - min).max(1e-6)
    });
    horizontal_fit.min(vertical_fit)
}

/// The world's directions that are right and down on the screen, for a turn and a tilt in degrees.
fn axes_for_angles(lengthwise: Vec3, turn: f64, tilt: f64) -> [Vec3; 2] {
    let turn = f64::to_radians(turn);
    let tilt = f64::to_radians(tilt);
    let right = lengthwise * libm::cos(turn) + lengthwise.cross(&Vec3::y()) * libm::sin(turn);
    [right, right.cross(&Vec3::y()) * libm::sin(tilt) - Vec3::y() * libm::cos(tilt)]
}
