//! The list of events, the whole text of the chosen one, and what was assumed about the track.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::text::{Line, Span};

use super::Scene;
use crate::text::{counted, shortened};
use crate::tui::draw::{ALARM, FAINT, PLAIN, SELECTED, Slot, lines_of, put, put_paragraphs};
use crate::tui::state::Hotspot;

pub fn render(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let summary = &scene.app.run.summary;
    let chosen: Vec<String> = summary
        .events
        .get(scene.app.selected_event)
        .map(|event| event.message.clone())
        .into_iter()
        .collect();
    let told = scene.app.notices();
    let notices: Vec<String> = told
        .iter()
        .chain(summary.notices.iter().filter(|it| !told.contains(it)))
        .map(|notice| format!("- {notice}"))
        .collect();
    let rows = |text: &[String]| lines_of(text, slot.area.width.saturating_sub(4)).len() as u16;
    let notice_rows =
        if notices.is_empty() { 0 } else { (rows(&notices) + 1).min(slot.area.height / 2) };
    let [list, detail, assumed] =
        Layout::vertical([Fill(1), Length(rows(&chosen).max(2) + 1), Length(notice_rows + 1)])
            .areas(slot.area);

    draw_list(scene, buffer, Slot { area: list, joined_below: true, ..slot });
    let mut note = |area: Rect, joined_below: bool, title: &str, text: &[String]| {
        let slot = Slot { joined_above: true, joined_below, ..Slot::alone(area) };
        let inner = slot.frame(buffer, slot.name(title));
        put_paragraphs(buffer, inner.inner(Margin::new(1, 0)), text, PLAIN);
    };
    if notices.is_empty() {
        note(detail.union(assumed), false, "In full", &chosen);
    } else {
        note(detail, true, "In full", &chosen);
        note(assumed, false, "Notices", &notices);
    }
}

fn draw_list(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let (app, events) = (scene.app, &scene.app.run.summary.events);
    let (unit, factor) = app.track().units().of("m");
    let alarms = events.iter().filter(|event| event.kind.is_alarm()).count();
    let mut title = slot.name("Events");
    let unjudged = match app.run.summary.limits.brief_peaks.len() {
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
        Line::styled(format!("      tick  time s {:>8}  kind", format!("along {unit}")), FAINT),
    );

    let kind_width = events.iter().map(|event| event.kind.name().len()).max().unwrap_or(0);
    let page = usize::from(inner.height).saturating_sub(1).max(1);
    let first = app.selected_event / page * page;
    for (row, (index, event)) in (1..=page).zip(events.iter().enumerate().skip(first)) {
        let here = if event.holds(app.index()) { '●' } else { ' ' };
        let place =
            format!("{here}{:>9} {:>7.2} {:>8.1} ", event.at.tick, event.at.t, event.at.s * factor);
        let room = usize::from(inner.width).saturating_sub(kind_width + 32);
        let line = Line::from(vec![
            Span::styled(place, if index == app.selected_event { SELECTED } else { PLAIN }),
            Span::styled(
                format!(" {:<kind_width$}  ", event.kind.name()),
                if event.kind.is_alarm() { ALARM } else { FAINT },
            ),
            shortened(&event.message, room).into(),
        ]);
        put(buffer, inner, 0, row, line);
        scene.hotspot(Rect { y: inner.y + row as u16, height: 1, ..inner }, Hotspot::Event(index));
    }
}
