//! The top line: the track, how it is being solved, and the views.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::Scene;
use crate::text::interval;
use crate::text::shortened;
use crate::track::{Named, Precision};
use crate::tui::draw::{ALARM, BOLD, FAINT, PLAIN, SELECTED, first_fitting, put};
use crate::tui::state::{Hotspot, View};

pub fn render(scene: &Scene, buffer: &mut Buffer, area: Rect) {
    let (app, track) = (scene.app, scene.app.track());
    let tab = |(number, view): (u8, View)| {
        let named = area.width >= 80 || view == app.view;
        let text = if named { format!("{number} {}", view.name()) } else { number.to_string() };
        (view, Span::styled(text, if view == app.view { SELECTED } else { PLAIN }))
    };
    let tabs: Vec<_> = (1..).zip(View::ALL).map(tab).collect();
    let gap = if area.width >= 100 { 2 } else { 1 };
    let mut column = usize::from(area.width) + gap
        - tabs.iter().map(|(_, tab)| tab.width() + gap).sum::<usize>();
    let room = column as u16 - 1;
    for (view, tab) in tabs {
        let width = tab.width();
        scene.hotspot(
            Rect { x: area.x + column as u16, width: width as u16, ..area },
            Hotspot::View(view),
        );
        put(buffer, area, column, 0, tab);
        column += width + gap;
    }

    let settings = &track.settings;
    let single = if settings.precision == Precision::Single { " f32" } else { "" };
    let versus = app.runs.second_name().map(|name| format!("  vs {name}")).unwrap_or_default();
    let seat = track.train.as_ref().map(|it| format!("  car {}/{}", it.seat + 1, it.cars));
    let versus = seat.unwrap_or_default() + &versus;
    let method = match app.cursor.trace() {
        Some(trace) => format!("  trace {}{versus}", trace.name()),
        None => {
            format!("  {}{single}  dt {}{versus}", settings.solver.name(), interval(app.cursor.dt))
        }
    };
    let stale = Span::styled(if app.loader.stale.is_some() { " stale" } else { "" }, ALARM);
    let line = |program: &'static str, name: &str, bank: &str| {
        Line::from(vec![
            Span::styled(program, FAINT),
            Span::styled(name.to_owned(), BOLD),
            stale.clone(),
            format!("{method}{bank}").into(),
        ])
    };
    let (bank, name) = (track.bank().name(), track.name.as_str());
    let is_solved = app.cursor.trace().is_none();
    let spare = usize::from(room).saturating_sub(method.len() + stale.width() + 1).max(6);
    let choices = [
        line(
            "heartline  ",
            name,
            &if is_solved { format!("  {bank} bank") } else { String::new() },
        ),
        line("heartline  ", name, ""),
        line("", name, &if is_solved { format!("  {bank}") } else { String::new() }),
        line("", name, ""),
        line("", &shortened(name, spare), ""),
    ];
    // `instant` changes everything about a ride, so it is named even where the program is not.
    let choices =
        choices.into_iter().enumerate().filter(|(index, _)| *index != 1 || bank != "instant");
    put(
        buffer,
        Rect { width: room, ..area },
        0,
        0,
        first_fitting(room, choices.map(|(_, line)| line)),
    );
}
