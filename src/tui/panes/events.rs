//! The list of events. The selected event's message is always wrapped. The others are wrapped if
//! there is room, and truncated if not.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{FrameContext, timeline};
use crate::ride::Event;
use crate::text::{format_count, truncate_with_ellipsis, wrap_lines};
use crate::tui::draw::{FAINT, PLAIN, PaneSlot, SELECTED, draw_text};
use crate::tui::state::{EventFilter, Hotspot};
use crate::words::EventRow;

/// The width of an event's time and position columns, including the cursor's dot and the gaps
/// around the event's kind.
const PLACE_WIDTH: usize = 31;
/// A list of this many rows has room to wrap every message, though it must then be paged.
const MIN_ROWS_TO_WRAP_ALL: usize = 24;
/// If fewer columns than this are left, a wrapped message starts on a row of its own.
const MIN_MESSAGE_WIDTH: usize = 24;

pub fn render(context: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    let summary = context.app.summary();
    let list = &context.app.view_state.events;
    let listed = list.listed_indices(summary);
    let inner = slot.draw_frame(buffer, title_line(context, slot, listed.len()));
    if listed.is_empty() {
        return draw_text(
            buffer,
            inner,
            1,
            0,
            Line::styled("No events match. Press a to change the filter.", FAINT),
        );
    }
    let headings = EventRow::align_columns(&EventRow::headings(summary.units()));
    draw_text(buffer, inner, 0, 0, Line::styled(format!("  {headings}  kind"), FAINT));

    let rows = usize::from(inner.height).saturating_sub(1).max(1);
    let kind_width = listed.iter().map(|index| summary.events[*index].kind.name().len()).max();
    let table =
        EventTable { context, width: inner.width.into(), kind_width: kind_width.unwrap_or(0) };
    let all_fit = listed.len() <= rows
        && listed.iter().map(|index| table.event_lines(*index, true).len()).sum::<usize>() <= rows;
    let lines_for_event = |index: usize| {
        table.event_lines(index, all_fit || rows >= MIN_ROWS_TO_WRAP_ALL || index == list.selected)
    };

    // Pages are filled in turn, until the one that has the selected event.
    let mut page: Vec<(usize, Line)> = Vec::new();
    let mut has_selection = !listed.contains(&list.selected);
    for &index in &listed {
        let lines = lines_for_event(index);
        if page.len() + lines.len() > rows && !page.is_empty() {
            if has_selection {
                slot.draw_footer(buffer, 2, Line::styled(" j for more ", FAINT));
                break;
            }
            page.clear();
        }
        page.extend(lines.into_iter().map(|line| (index, line)));
        has_selection |= index == list.selected;
    }
    for (row, (index, line)) in (1..=rows).zip(page) {
        draw_text(buffer, inner, 0, row, line);
        context.add_hotspot(
            Rect { y: inner.y + row as u16, height: 1, ..inner },
            Hotspot::Event(index),
        );
    }
}

fn title_line(context: &FrameContext, slot: PaneSlot, listed_count: usize) -> Line<'static> {
    let summary = context.app.summary();
    let total = summary.events.len();
    let mut counts = match context.app.view_state.events.filter {
        EventFilter::All => {
            let alarms = summary.events.iter().filter(|event| event.is_alarm()).count();
            let hidden = (total > listed_count)
                .then(|| format!(", {} side_change hidden", total - listed_count));
            format!(
                "{total} in all, {}{}",
                format_count(alarms, "alarm"),
                hidden.unwrap_or_default()
            )
        }
        EventFilter::Alarms => format!("alarms only, {listed_count} of {total}"),
        EventFilter::Kind(kind) => format!("{} only, {listed_count} of {total}", kind.name()),
    };
    if let peaks @ 1.. = summary.limits.brief_peaks.len() {
        counts += &format!(", {} not judged", format_count(peaks, "brief peak"));
    }
    let mut title = slot.name_line("Events");
    title.push_span(counts + " ");
    title
}

struct EventTable<'s> {
    context: &'s FrameContext<'s>,
    width: usize,
    kind_width: usize,
}

impl EventTable<'_> {
    /// The lines of the event at this index. An unwrapped message is truncated to one line.
    fn event_lines(&self, index: usize, is_wrapped: bool) -> Vec<Line<'static>> {
        let summary = self.context.app.summary();
        let event = &summary.events[index];
        let row = event.table_row(summary.units());
        let indent = PLACE_WIDTH + self.kind_width;
        let room = self.width.saturating_sub(indent + 1);
        let mut first_line = self.place_and_kind_line(index, event, &row);
        if !is_wrapped {
            let fits = row.message.chars().count() <= room + 1;
            first_line.push_span(
                truncate_with_ellipsis(&row.message, room + usize::from(fits)).into_owned(),
            );
            return vec![first_line];
        }
        let (indent, mut rest) = match room >= MIN_MESSAGE_WIDTH {
            true => (indent, wrap_lines(&row.message, room)),
            false => (4, wrap_lines(&row.message, self.width.saturating_sub(5))),
        };
        if room >= MIN_MESSAGE_WIDTH && !rest.is_empty() {
            first_line.push_span(rest.remove(0));
        }
        let rest = rest.into_iter().map(|text| Line::from(" ".repeat(indent) + &text));
        [first_line].into_iter().chain(rest).collect()
    }

    /// The start of an event's line: its time and position, and its kind.
    fn place_and_kind_line(&self, index: usize, event: &Event, row: &EventRow) -> Line<'static> {
        let app = self.context.app;
        let cursor_marker = if event.covers_tick(app.cursor_index()) { '●' } else { ' ' };
        let place = format!("{cursor_marker} {} ", EventRow::align_columns(&row.place));
        let style = if index == app.view_state.events.selected { SELECTED } else { PLAIN };
        let kind = format!(" {:<1$}  ", row.kind, self.kind_width);
        Line::from(vec![
            Span::styled(place, style),
            Span::styled(kind, timeline::event_style(event)),
        ])
    }
}
