//! Cues for height and depth: a grid, a shadow, supports, and in side view a scale.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::viewpoint::TrackProjection;
use crate::curve::Vec3;
use crate::text::format_compact;
use crate::tui::draw::{FAINT, Pen, Plot, SCENERY, nice_number_above};
use crate::tui::panes::FrameContext;
use crate::tui::state::Projection;

/// Columns for the scale of heights.
pub const SCALE_WIDTH: u16 = 4;
/// The fewest dots from one line of the grid to the next, and from one support to the next.
const GRID_DOTS: f64 = 20.0;
const SUPPORT_DOTS: f64 = 14.0;
/// A picture of this many columns has room for the ground in three dimensions.
const MIN_WIDTH_FOR_GRID: u16 = 40;
/// Each line of the grid has this many dots to a square.
const DOTS_PER_SQUARE: i32 = 8;

pub fn render(scene: &FrameContext, buffer: &mut Buffer, area: Rect, viewpoint: &TrackProjection) {
    let app = scene.app;
    let mut plot = Plot::new(area, scene.theme);
    let outline = &app.rides.first.outline;
    let projection = app.look.camera.projection;
    let below = |point: &Vec3| viewpoint.project(Vec3::new(point.x, viewpoint.ground, point.z));
    match projection {
        Projection::Side => {
            let y = below(&Vec3::zeros())[1];
            plot.draw_line([2.0 * f64::from(SCALE_WIDTH), y], [plot.size()[0], y], SCENERY);
        }
        // In a small picture, the rest would be taken for more track.
        _ if area.width < MIN_WIDTH_FOR_GRID => return,
        Projection::Top => draw_grid(scene, &mut plot, viewpoint),
        Projection::ThreeD => {
            draw_grid(scene, &mut plot, viewpoint);
            plot.draw_polyline(outline.points.iter().map(below), SCENERY);
        }
    }
    if projection != Projection::Top {
        // Spaced along the ground, so that they do not crowd under a steep drop.
        let mut since = 0.0;
        let spacing = SUPPORT_DOTS / viewpoint.dots_per_metre
            * if app.look.camera.follow { 2.0 } else { 1.0 };
        for pair in outline.points.windows(2) {
            since += (pair[1] - pair[0]).xz().norm();
            if since >= spacing {
                since = 0.0;
                plot.draw_line(
                    viewpoint.project(pair[1] - Vec3::y() * app.track().settings.offset),
                    below(&pair[1]),
                    SCENERY,
                );
            }
        }
    }
    // In ASCII the ground could not be told from the track.
    if !scene.theme.ascii {
        plot.render(buffer);
    }
}

/// Draws a grid on the ground, under the whole track or round the car.
fn draw_grid(scene: &FrameContext, plot: &mut Plot, viewpoint: &TrackProjection) {
    let app = scene.app;
    let outline = &scene.app.rides.first.outline;
    let factor = app.track().units().unit_and_factor_for("m").1;
    let side = nice_number_above(GRID_DOTS / viewpoint.dots_per_metre * factor) / factor;
    let axes = [outline.lengthwise, outline.lengthwise.cross(&Vec3::y())];
    let reach = plot.size().into_iter().fold(0.0, f64::max) / viewpoint.dots_per_metre;
    let [along, across] = axes.map(|axis| {
        let [least, most] = outline.extent_along(&axis);
        let car = app.cursor().now.heart.dot(&axis);
        let [first, last] =
            [(least.max(car - reach) / side).floor(), (most.min(car + reach) / side).ceil()];
        (first, 0..=((last - first) as i32).clamp(1, 60) * DOTS_PER_SQUARE)
    });
    for (i, j) in along.1.flat_map(|i| across.1.clone().map(move |j| (i, j))) {
        if i % DOTS_PER_SQUARE == 0 || j % DOTS_PER_SQUARE == 0 {
            let metres =
                |first: f64, dot: i32| (first + f64::from(dot) / f64::from(DOTS_PER_SQUARE)) * side;
            let point = axes[0] * metres(along.0, i) + axes[1] * metres(across.0, j);
            plot.draw_dot(viewpoint.project(point + Vec3::y() * viewpoint.ground), SCENERY);
        }
    }
}

/// Labels round heights above the track's lowest point, each with a dash at its own row of dots.
pub fn draw_height_scale(scene: &FrameContext, plot: &mut Plot, viewpoint: &TrackProjection) {
    let track = scene.app.track();
    let factor = scene.app.track().units().unit_and_factor_for("m").1;
    let dots_per_metre = viewpoint.dots_per_metre * viewpoint.vertical_stretch;
    let step = nice_number_above(6.0 / dots_per_metre * factor);
    let zero = viewpoint.project(Vec3::y() * track.ground)[1];
    let dots_a_step = step / factor * dots_per_metre;
    let top = (scene.app.rides.first.outline.extent_along(&Vec3::y())[1] - track.ground) * factor;
    let x = 2.0 * f64::from(SCALE_WIDTH);
    let height = plot.size()[1];
    let write = |plot: &mut Plot, y: f64, text: &str| {
        for (column, glyph) in
            (0..).map(f64::from).zip(format!("{text:>0$}", SCALE_WIDTH.into()).chars())
        {
            plot.draw_glyph([2.0 * column, y], glyph, FAINT);
        }
    };
    // No label may stray into the scale, or it would be read as a height.
    (0..height as u16 / 4).for_each(|row| write(plot, 4.0 * f64::from(row), ""));
    let lowest = ((zero - height) / dots_a_step).ceil().max(0.0);
    for steps in (0..height as u16)
        .map(|index| lowest + f64::from(index))
        .take_while(|steps| (steps - 1.0) * step < top)
    {
        let y = zero - steps * dots_a_step;
        write(plot, y, &format_compact(steps * step, 3));
        plot.draw_line([x, y], [x + 1.0, y], Pen::solid(FAINT));
    }
}
