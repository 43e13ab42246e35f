//! The timeline: a one-line bar that shows where the events, the mark and the cursor are.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::FrameContext;
use crate::ride::{AxisWindow, Event};
use crate::tick::{Column, EventKind, TickTimeAndPlace};
use crate::tui::draw::{ALARM, BANDS, BOLD, FAINT, PLAIN, area_right_of_gutter, draw_text};
use crate::tui::state::Hotspot;

/// Draws the timeline under charts that fill `row`'s columns, lined up with their axis.
pub fn render_under_charts(context: &FrameContext, buffer: &mut Buffer, row: Rect) {
    draw_text(buffer, row, 0, 0, Line::styled("events", FAINT));
    let area = area_right_of_gutter(row.inner(ratatui::layout::Margin::new(1, 0)));
    render(context, buffer, area, context.window);
}

pub fn render(context: &FrameContext, buffer: &mut Buffer, area: Rect, window: AxisWindow) {
    context.add_hotspot(area, Hotspot::Seek(window));
    let axis_value = |at: &TickTimeAndPlace| match window.axis {
        Column::Time => at.t,
        Column::Distance => context.app.cursor().chart_distance_after(at.travelled),
        _ => at.tick as f64,
    };
    let column = |value: f64| window.bin_index(value, area.width.into());
    let cursor_column = column(context.row[window.axis]);
    let bar = |column: usize| if column < cursor_column { ("━", PLAIN) } else { ("─", FAINT) };
    let mut cells: Vec<_> = (0..usize::from(area.width).max(1)).map(bar).collect();

    let is_in_view = |event: &&Event| {
        axis_value(&event.at) <= window.to && axis_value(&event.last) >= window.from
    };
    let mut events: Vec<_> = context.app.summary().events.iter().filter(is_in_view).collect();
    events.retain(|event| !event.is_minor());
    events.sort_by_key(|event| event_marker(event).0);
    for event in events {
        let (_, glyph, style) = event_marker(event);
        let [first, last] = [&event.at, &event.last].map(|at| column(axis_value(at)));
        cells[first..=last.max(first)].fill(("═", style));
        if window.contains(axis_value(&event.at)) {
            cells[first] = (glyph, style);
        }
    }
    if let Some((mark, _)) =
        context.marked.as_ref().filter(|(mark, _)| window.contains(mark[window.axis]))
    {
        cells[column(mark[window.axis])] = ("m", BOLD);
    }
    cells[cursor_column] = ("●", BOLD);
    let spans = cells.into_iter().map(|(glyph, style)| Span::styled(glyph, style));
    draw_text(buffer, area, 0, 0, Line::from_iter(spans));
}

/// An event's priority, and the glyph and style of its start. Of the events that share a cell, the
/// one with the highest priority is drawn.
fn event_marker(event: &Event) -> (u8, &'static str, Style) {
    match event.kind {
        EventKind::Intense => (1, "▲", BANDS[3].style),
        EventKind::Airtime => (1, "▼", BANDS[1].style),
        _ if !event.is_alarm() => (0, "▲", FAINT),
        EventKind::CurvatureJump => (2, "!", ALARM),
        _ => (3, "!", ALARM),
    }
}

pub fn event_style(event: &Event) -> Style {
    event_marker(event).2
}
