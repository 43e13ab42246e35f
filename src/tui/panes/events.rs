//! The list of events, and the whole text of the chosen one.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::text::{Line, Span};

use super::{Scene, timeline};
use crate::text::{counted, shortened};
use crate::tui::draw::{FAINT, PLAIN, SELECTED, Slot, lines_of, put, put_paragraphs};
use crate::tui::state::Hotspot;
use crate::words::EventRow;

pub fn render(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let summary = scene.app.summary();
    let chosen: Vec<String> = summary
        .events
        .get(scene.app.look.selected_event)
        .map(|event| event.message(summary.units()))
        .into_iter()
        .collect();
    let rows = lines_of(&chosen, slot.area.width.saturating_sub(4)).len() as u16;
    let [list, detail] = Layout::vertical([
        Fill(1),
        Length((rows.max(2) + 2).min(slot.area.height.saturating_sub(4))),
    ])
    .areas(slot.area);
    draw_list(scene, buffer, Slot { area: list, joined_below: detail.height > 0, ..slot });
    let detail = Slot { joined_above: true, ..Slot::alone(detail) };
    let inner = detail.frame(buffer, detail.name("In full"));
    put_paragraphs(buffer, inner.inner(Margin::new(1, 0)), &chosen, PLAIN);
}

fn draw_list(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let (app, events) = (scene.app, &scene.app.summary().events);
    let units = app.track().units();
    let alarms = events.iter().filter(|event| event.kind.is_alarm()).count();
    let mut title = slot.name("Events");
    let unjudged = match app.summary().limits.brief_peaks.len() {
        0 => String::new(),
        count => format!(", {} not judged", counted(count, "brief peak")),
    };
    title.push_span(format!("{} in all, {}{unjudged} ", events.len(), counted(alarms, "alarm")));
    let inner = slot.frame(buffer, title);
    put(
        buffer,
        inner,
        0,
        0,
        Line::styled(format!("  {}  kind", EventRow::aligned(&EventRow::headings(units))), FAINT),
    );

    let kind_width = events.iter().map(|event| event.kind.name().len()).max().unwrap_or(0);
    let page = usize::from(inner.height).saturating_sub(1).max(1);
    let first = app.look.selected_event / page * page;
    for (row, (index, event)) in (1..=page).zip(events.iter().enumerate().skip(first)) {
        let here = if event.holds(app.index()) { '●' } else { ' ' };
        let cells = event.row(units);
        let place = format!("{here} {} ", EventRow::aligned(&cells.place));
        let room = usize::from(inner.width).saturating_sub(kind_width + 32);
        let line = Line::from(vec![
            Span::styled(place, if index == app.look.selected_event { SELECTED } else { PLAIN }),
            Span::styled(
                format!(" {:<kind_width$}  ", event.kind.name()),
                timeline::style(event.kind),
            ),
            shortened(&cells.message, room).into(),
        ]);
        put(buffer, inner, 0, row, line);
        scene.hotspot(Rect { y: inner.y + row as u16, height: 1, ..inner }, Hotspot::Event(index));
    }
}
