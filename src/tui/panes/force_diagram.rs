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

pub fn render(scene: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    let app = scene.app;
    let forces = &scene.app.rides.first.history.forces;
    let pair = AXIS_PAIRS[app.look.force_pair];
    let now = app.cursor().now.g;
    let mut title = slot.name_line("g-g");
    title.push_span(format!(
        "↑{} {} →{} {} ",
        AXIS_NAMES[pair[0]],
        format_signed(now[pair[0]], 2),
        AXIS_NAMES[pair[1]],
        format_signed(now[pair[1]], 2)
    ));
    let inner = slot.draw_frame(buffer, title);
    let area = area_right_of_gutter(inner);

    let radius = |axis: usize, toward: f64| {
        ForceDirection { axis, negative: toward < 0.0 }
            .limit_for_duration(app.summary().limits.restraint, MIN_JUDGED_SECONDS)
    };
    let ellipse = (0..=120).map(|step| libm::sincos(TAU * f64::from(step) / 120.0));
    let ellipse =
        ellipse.map(|(sin, cos)| [sin * radius(pair[0], sin), cos * radius(pair[1], cos)]);
    let felt = forces.visited_force_pairs(app.look.force_pair);
    let [[bottom, top], [left, right]] = [0, 1].map(|axis| {
        let all = ellipse.clone().chain(felt.clone()).map(|point| point[axis]);
        all.fold([0.0_f64; 2], |[least, most], g| [least.min(g), most.max(g)])
    });
    let scale = YAxis::covering(bottom, top, area.height);
    let mut plot = Plot::new(area, scene.theme);
    let width = (plot.size()[0] - 1.0).max(1.0);
    let dots =
        |[up, across]: [f64; 2]| [(across - left) / (right - left) * width, scale.dot_row(up)];
    plot.draw_polyline(ellipse.map(dots), LIMIT_PEN);
    felt.for_each(|point| plot.draw_dot(dots(point), TRACES[0]));
    plot.draw_horizontal_rule(scale.dot_row(0.0), '┈', FAINT);
    plot.draw_vertical_rule(dots([0.0; 2])[0], '┊', FAINT);
    plot.draw_glyph(dots(pair.map(|axis| now[axis])), '●', BOLD);
    plot.render(buffer);
    scale.render(buffer, area);
    if forces.overflowed {
        draw_text(
            buffer,
            area,
            0,
            0,
            Line::styled(format!("some beyond {} g", ForceMap::REACH), ALARM),
        );
    }
    slot.draw_footer(buffer, 1, Line::styled("raw", FAINT));
    for (g, label) in x_ticks(left, right, area.width, "g") {
        slot.draw_x_tick(buffer, dots([0.0, g])[0], &label);
    }
}
