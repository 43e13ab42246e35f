//! The g-g diagram: two forces against each other, inside the ellipse that bounds them together.

use std::f64::consts::TAU;

use ratatui::buffer::Buffer;
use ratatui::text::Line;

use super::FrameContext;
use super::envelope::LIMIT_PEN;
use crate::ride::ForceMap;
use crate::ride::limits::{AXIS_PAIRS, ForceDirection, MIN_JUDGED_SECONDS};
use crate::text::format_signed;
use crate::tui::draw::{
    ALARM, BOLD, FAINT, PaneSlot, Plot, TRACES, YAxis, area_right_of_gutter, draw_text, x_ticks,
};

const AXIS_NAMES: [&str; 3] = ["vert", "lat", "long"];

pub fn render(context: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    let app = context.app;
    let forces = &context.app.runs.first.history.force_map;
    let axis_pair = AXIS_PAIRS[app.view_state.axis_pair_index];
    let current_g = app.cursor().now.g;
    let mut title = slot.name_line("g-g");
    title.push_span(format!(
        "↑{} {} →{} {} ",
        AXIS_NAMES[axis_pair[0]],
        format_signed(current_g[axis_pair[0]], 2),
        AXIS_NAMES[axis_pair[1]],
        format_signed(current_g[axis_pair[1]], 2)
    ));
    let inner = slot.draw_frame(buffer, title);
    let area = area_right_of_gutter(inner);

    let limit_along = |axis: usize, sign: f64| {
        ForceDirection { axis, negative: sign < 0.0 }
            .limit_for_duration(app.summary().limits.restraint, MIN_JUDGED_SECONDS)
    };
    let ellipse = (0..=120).map(|step| libm::sincos(TAU * f64::from(step) / 120.0));
    let ellipse = ellipse.map(|(sin, cos)| {
        [sin * limit_along(axis_pair[0], sin), cos * limit_along(axis_pair[1], cos)]
    });
    let visited = forces.visited_force_pairs(app.view_state.axis_pair_index);
    let [[bottom, top], [left, right]] = [0, 1].map(|axis| {
        let coordinates = ellipse.clone().chain(visited.clone()).map(|point| point[axis]);
        coordinates.fold([0.0_f64; 2], |[min, max], g| [min.min(g), max.max(g)])
    });
    let y_axis = YAxis::covering(bottom, top, area.height);
    let mut plot = Plot::new(area, context.theme);
    let width = (plot.size()[0] - 1.0).max(1.0);
    let to_dots =
        |[up, across]: [f64; 2]| [(across - left) / (right - left) * width, y_axis.dot_row(up)];
    plot.draw_polyline(ellipse.map(to_dots), LIMIT_PEN);
    visited.for_each(|point| plot.draw_dot(to_dots(point), TRACES[0]));
    plot.draw_horizontal_rule(y_axis.dot_row(0.0), '┈', FAINT);
    plot.draw_vertical_rule(to_dots([0.0; 2])[0], '┊', FAINT);
    plot.draw_glyph(to_dots(axis_pair.map(|axis| current_g[axis])), '●', BOLD);
    plot.render(buffer);
    y_axis.render(buffer, area);
    if forces.overflowed {
        draw_text(
            buffer,
            area,
            0,
            0,
            Line::styled(format!("some beyond {} g", ForceMap::MAX_G), ALARM),
        );
    }
    slot.draw_footer(buffer, 1, Line::styled("raw", FAINT));
    for (g, label) in x_ticks(left, right, area.width, "g") {
        slot.draw_x_tick(buffer, to_dots([0.0, g])[0], &label);
    }
}
