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

pub fn render(scene: &FrameContext, buffer: &mut Buffer, slot: PaneSlot, axis: usize) {
    let verdict = &scene.app.summary().limits;
    let mut title = slot.name_line(&format!("{} g", AXES[axis]));
    let glyph = scene.theme.legend_prefix(LIMIT_PEN);
    title.extend([
        Span::styled("held ", TRACES[0].style),
        Span::styled(format!("{glyph}limit "), LIMIT_PEN.style),
    ]);
    let inner = slot.draw_frame(buffer, title);
    let area = area_right_of_gutter(inner);
    let mut plot = Plot::new(area, scene.theme);
    let width = (plot.size()[0] - 1.0).max(1.0);
    let x = |seconds: f64| {
        libm::log(seconds.min(MAX_DURATION) / MIN_JUDGED_SECONDS)
            / libm::log(MAX_DURATION / MIN_JUDGED_SECONDS)
            * width
    };

    let ways = [0, 1]
        .map(|side| (ForceDirection::all()[2 * axis + side], &verdict.sustained[2 * axis + side]));
    let [most, least] = ways.map(|(way, held)| {
        way.sign()
            * way
                .limit_for_duration(verdict.restraint, MIN_JUDGED_SECONDS)
                .max(held.last().map_or(0.0, |top| top.0))
    });
    let scale = YAxis::covering(least, most, area.height);
    for (way, held) in ways {
        let point = |g: f64, seconds: f64| [x(seconds), scale.dot_row(way.sign() * g)];
        let durations = (0..=200).map(|step| {
            MIN_JUDGED_SECONDS
                * libm::pow(MAX_DURATION / MIN_JUDGED_SECONDS, f64::from(step) / 200.0)
        });
        plot.draw_polyline(
            durations
                .map(|seconds| point(way.limit_for_duration(verdict.restraint, seconds), seconds)),
            LIMIT_PEN,
        );
        // Of the levels that outlast the chart, only the highest says anything.
        let first = held.iter().rposition(|(_, seconds)| *seconds >= MAX_DURATION).unwrap_or(0);
        let held = held[first..].iter();
        plot.draw_polyline(
            held.clone()
                .map(|&(g, seconds)| point(g, seconds))
                .chain(held.clone().next_back().map(|top| point(top.0, MIN_JUDGED_SECONDS))),
            TRACES[0],
        );
        for &(g, seconds) in
            held.filter(|(g, seconds)| *g > way.limit_for_duration(verdict.restraint, *seconds))
        {
            plot.draw_glyph(point(g, seconds), '!', ALARM);
        }
    }
    plot.draw_horizontal_rule(scale.dot_row(0.0), '┈', FAINT);
    plot.render(buffer);
    scale.render(buffer, area);
    for (seconds, label) in [(0.2, "0.2 s"), (1.0, "1"), (2.0, "2"), (5.0, "5"), (10.0, "10")] {
        slot.draw_x_tick(buffer, x(seconds), label);
    }
}
