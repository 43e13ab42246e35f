//! One axis's limits against duration, and how long the ride holds each level of force.

use ratatui::buffer::Buffer;
use ratatui::text::Span;

use super::FrameContext;
use crate::ride::limits::{AXES, ForceDirection, MIN_JUDGED_SECONDS};
use crate::tui::draw::{
    ALARM, FAINT, PLAIN, PaneSlot, Pen, Plot, TRACES, YAxis, area_right_of_gutter,
};

/// The end of the duration axis, s. Every limit is constant from well before it. A longer duration
/// is drawn at the edge.
const MAX_DURATION: f64 = 20.0;
pub const LIMIT_PEN: Pen =
    Pen { style: PLAIN.fg(ratatui::style::Color::Red), glyph: Some('#'), dashed: false };

pub fn render(context: &FrameContext, buffer: &mut Buffer, slot: PaneSlot, axis: usize) {
    let verdict = &context.app.summary().limits;
    let mut title = slot.name_line(&format!("{} g", AXES[axis]));
    let glyph = context.theme.legend_prefix(LIMIT_PEN);
    title.extend([
        Span::styled("held ", TRACES[0].style),
        Span::styled(format!("{glyph}limit "), LIMIT_PEN.style),
    ]);
    let inner = slot.draw_frame(buffer, title);
    let area = area_right_of_gutter(inner);
    let mut plot = Plot::new(area, context.theme);
    let width = (plot.size()[0] - 1.0).max(1.0);
    let x_for_duration = |seconds: f64| {
        libm::log(seconds.min(MAX_DURATION) / MIN_JUDGED_SECONDS)
            / libm::log(MAX_DURATION / MIN_JUDGED_SECONDS)
            * width
    };

    // Each direction of the axis has its levels of force, g, and how long each is held, s.
    let directions = [0, 1].map(|side| {
        (ForceDirection::all()[2 * axis + side], &verdict.longest_durations[2 * axis + side])
    });
    let [max, min] = directions.map(|(direction, sustained)| {
        let limit = direction.limit_for_duration(verdict.restraint, MIN_JUDGED_SECONDS);
        let peak = sustained.last().map_or(0.0, |&(g, _)| g);
        direction.sign() * limit.max(peak)
    });
    let y_axis = YAxis::covering(min, max, area.height);
    for (direction, sustained) in directions {
        let point =
            |g: f64, seconds: f64| [x_for_duration(seconds), y_axis.dot_row(direction.sign() * g)];
        let durations = (0..=200).map(|step| {
            MIN_JUDGED_SECONDS
                * libm::pow(MAX_DURATION / MIN_JUDGED_SECONDS, f64::from(step) / 200.0)
        });
        plot.draw_polyline(
            durations.map(|seconds| {
                point(direction.limit_for_duration(verdict.restraint, seconds), seconds)
            }),
            LIMIT_PEN,
        );
        // Levels that are held for longer than the axis all fall on its edge, so only the highest
        // of them is drawn.
        let first =
            sustained.iter().rposition(|(_, seconds)| *seconds >= MAX_DURATION).unwrap_or(0);
        let sustained = sustained[first..].iter();
        let points = sustained.clone().map(|&(g, seconds)| point(g, seconds));
        let left_end = sustained.clone().next_back().map(|&(g, _)| point(g, MIN_JUDGED_SECONDS));
        plot.draw_polyline(points.chain(left_end), TRACES[0]);
        for &(g, seconds) in sustained
            .filter(|(g, seconds)| *g > direction.limit_for_duration(verdict.restraint, *seconds))
        {
            plot.draw_glyph(point(g, seconds), '!', ALARM);
        }
    }
    plot.draw_horizontal_rule(y_axis.dot_row(0.0), '┈', FAINT);
    plot.render(buffer);
    y_axis.render(buffer, area);
    for (seconds, label) in [(0.2, "0.2 s"), (1.0, "1"), (2.0, "2"), (5.0, "5"), (10.0, "10")] {
        slot.draw_x_tick(buffer, x_for_duration(seconds), label);
    }
}
