//! Cues for height and depth: a grid, a shadow, supports, and in side view a scale.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::viewpoint::Viewpoint;
use crate::curve::Vec3;
use crate::text::format_compact;
use crate::tui::draw::{FAINT, Pen, Plot, SCENERY, nice_number_above};
use crate::tui::panes::FrameContext;
use crate::tui::state::Projection;

/// The width of the height scale, in columns.
pub const SCALE_WIDTH: u16 = 4;
/// The fewest dots from one line of the grid to the next, and from one support to the next.
const MIN_GRID_SPACING: f64 = 20.0;
const MIN_SUPPORT_SPACING: f64 = 14.0;
/// The fewest columns in which the top and 3D views draw the ground.
const MIN_WIDTH_FOR_GRID: u16 = 40;
/// Each line of the grid has this many dots to a square.
const DOTS_PER_SQUARE: i32 = 8;

pub fn render(context: &FrameContext, buffer: &mut Buffer, area: Rect, viewpoint: &Viewpoint) {
    let app = context.app;
    let mut plot = Plot::new(area, context.theme);
    let outline = &app.runs.first.outline;
    let projection = app.view_state.camera.projection;
    let shadow_of = |point: &Vec3| viewpoint.project(Vec3::new(point.x, viewpoint.ground, point.z));
    match projection {
        Projection::Side => {
            let y = shadow_of(&Vec3::zeros())[1];
            plot.draw_line([2.0 * f64::from(SCALE_WIDTH), y], [plot.size()[0], y], SCENERY);
        }
        // In a small picture, a grid, shadow or supports would be mistaken for more track.
        _ if area.width < MIN_WIDTH_FOR_GRID => return,
        Projection::Top => draw_grid(context, &mut plot, viewpoint),
        Projection::ThreeD => {
            draw_grid(context, &mut plot, viewpoint);
            plot.draw_polyline(outline.points.iter().map(shadow_of), SCENERY);
        }
    }
    if projection != Projection::Top {
        // The supports are spaced by horizontal distance, so that they do not crowd under a steep
        // drop.
        let mut metres_since_support = 0.0;
        let spacing = MIN_SUPPORT_SPACING / viewpoint.dots_per_metre
            * if app.view_state.camera.follows_car { 2.0 } else { 1.0 };
        for pair in outline.points.windows(2) {
            metres_since_support += (pair[1] - pair[0]).xz().norm();
            if metres_since_support >= spacing {
                metres_since_support = 0.0;
                plot.draw_line(
                    viewpoint.project(pair[1] - Vec3::y() * app.track().settings.offset),
                    shadow_of(&pair[1]),
                    SCENERY,
                );
            }
        }
    }
    // In ASCII the ground could not be told from the track.
    if !context.theme.ascii {
        plot.render(buffer);
    }
}

/// Draws a grid on the ground, under the whole track or round the car.
fn draw_grid(context: &FrameContext, plot: &mut Plot, viewpoint: &Viewpoint) {
    let app = context.app;
    let outline = &context.app.runs.first.outline;
    let units_per_metre = app.track().units().unit_and_factor_for("m").1;
    let square_size =
        nice_number_above(MIN_GRID_SPACING / viewpoint.dots_per_metre * units_per_metre)
            / units_per_metre;
    let axes = [outline.long_axis, outline.long_axis.cross(&Vec3::y())];
    let visible_metres = plot.size().into_iter().fold(0.0, f64::max) / viewpoint.dots_per_metre;
    // For each axis: the index of the first grid line, and the range of dots from there.
    let [(first_along, dots_along), (first_across, dots_across)] = axes.map(|axis| {
        let [min, max] = outline.extent_along(&axis);
        let car = app.cursor().now.heart.dot(&axis);
        let [first, last] = [
            (min.max(car - visible_metres) / square_size).floor(),
            (max.min(car + visible_metres) / square_size).ceil(),
        ];
        (first, 0..=((last - first) as i32).clamp(1, 60) * DOTS_PER_SQUARE)
    });
    for (i, j) in dots_along.flat_map(|i| dots_across.clone().map(move |j| (i, j))) {
        if i % DOTS_PER_SQUARE == 0 || j % DOTS_PER_SQUARE == 0 {
            let metres = |first: f64, dot: i32| {
                (first + f64::from(dot) / f64::from(DOTS_PER_SQUARE)) * square_size
            };
            let point = axes[0] * metres(first_along, i) + axes[1] * metres(first_across, j);
            plot.draw_dot(viewpoint.project(point + Vec3::y() * viewpoint.ground), SCENERY);
        }
    }
}

/// Labels heights above the track's lowest point at round numbers, each with a dash at its own row
/// of dots.
pub fn draw_height_scale(context: &FrameContext, plot: &mut Plot, viewpoint: &Viewpoint) {
    let track = context.app.track();
    let units_per_metre = context.app.track().units().unit_and_factor_for("m").1;
    let dots_per_metre = viewpoint.dots_per_metre * viewpoint.vertical_stretch;
    let step = nice_number_above(6.0 / dots_per_metre * units_per_metre);
    let zero_y = viewpoint.project(Vec3::y() * track.ground)[1];
    let dots_per_step = step / units_per_metre * dots_per_metre;
    let max_height = (context.app.runs.first.outline.extent_along(&Vec3::y())[1] - track.ground)
        * units_per_metre;
    let x = 2.0 * f64::from(SCALE_WIDTH);
    let height = plot.size()[1];
    let write = |plot: &mut Plot, y: f64, text: &str| {
        for (column, glyph) in
            (0..).map(f64::from).zip(format!("{text:>0$}", SCALE_WIDTH.into()).chars())
        {
            plot.draw_glyph([2.0 * column, y], glyph, FAINT);
        }
    };
    // Blanking the scale's columns keeps other labels out, which would be read as heights.
    (0..height as u16 / 4).for_each(|row| write(plot, 4.0 * f64::from(row), ""));
    let first_step = ((zero_y - height) / dots_per_step).ceil().max(0.0);
    for steps in (0..height as u16)
        .map(|index| first_step + f64::from(index))
        .take_while(|steps| (steps - 1.0) * step < max_height)
    {
        let y = zero_y - steps * dots_per_step;
        write(plot, y, &format_compact(steps * step, 3));
        plot.draw_line([x, y], [x + 1.0, y], Pen::solid(FAINT));
    }
}
