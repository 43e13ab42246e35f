//! The top line: the track, how it is being solved, and the views.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::Scene;
use crate::solver::Bank;
use crate::text::{interval, shortened};
use crate::track::{Named, Precision};
use crate::tui::draw::{ALARM, BOLD, FAINT, PLAIN, SELECTED, first_fitting, put};
use crate::tui::state::{App, Hotspot, View};

pub fn render(scene: &Scene, buffer: &mut Buffer, area: Rect) {
    let (app, track) = (scene.app, scene.app.track());
    let (name, method) = (track.name.as_str(), method(app));
    let state = [(app.messages.stale.is_some(), " stale"), (app.has_unsaved_zones(), " unsaved")];
    let state = Span::styled(
        state.into_iter().filter_map(|(holds, word)| holds.then_some(word)).collect::<String>(),
        ALARM,
    );
    let line = |program: &'static str, name: &str, bank: &str| {
        Line::from(vec![
            Span::styled(program, FAINT),
            Span::styled(name.to_owned(), BOLD),
            state.clone(),
            format!("{method}{bank}").into(),
        ])
    };
    let bank = |noun: &str| match app.cursor().trace() {
        Some(_) => String::new(),
        None => format!("  {}{noun}", track.bank().name()),
    };
    // `instant` changes everything about a ride, so it is named even where the program is not.
    let least = if track.bank() == Bank::Instant { bank("") } else { String::new() };
    let room = draw_tabs(scene, buffer, area, line("", &shortened(name, 8), &least).width());
    let spare = usize::from(room).saturating_sub(line("", "", &least).width()).max(6);
    let choices = [
        line("heartline  ", name, &bank(" bank")),
        line("heartline  ", name, &least),
        line("", name, &bank("")),
        line("", name, &least),
        line("", &shortened(name, spare), &least),
    ];
    put(buffer, Rect { width: room, ..area }, 0, 0, first_fitting(room, choices));
}

/// Where the ticks come from, the seat, and any second run.
fn method(app: &App) -> String {
    let (track, settings) = (app.track(), &app.track().settings);
    let single = if settings.precision == Precision::Single { " f32" } else { "" };
    let source = match app.cursor().trace() {
        Some(trace) => format!("  trace {}", trace.name()),
        None => format!("  {}{single}  dt {}", settings.solver.name(), interval(app.cursor().dt)),
    };
    let seat = track.train.as_ref().map(|it| format!("  car {}/{}", it.seat + 1, it.cars));
    let versus = app.rides.runs.second_name().map(|name| format!("  vs {name}"));
    source + &seat.unwrap_or_default() + &versus.unwrap_or_default()
}

/// The views at the right, all by name if that leaves `needed` columns. Gives those that are left.
fn draw_tabs(scene: &Scene, buffer: &mut Buffer, area: Rect, needed: usize) -> u16 {
    let gap = if area.width >= 110 { 2 } else { 1 };
    let tabs = |is_named: bool| {
        let tab = |(number, view): (u8, View)| match (view == scene.app.look.view, is_named) {
            (true, _) => Span::styled(format!("{number} {}", view.name()), SELECTED),
            (false, true) => Span::styled(format!("{number} {}", view.name()), PLAIN),
            (false, false) => Span::styled(number.to_string(), PLAIN),
        };
        (1..).zip(View::ALL).map(tab).collect::<Vec<_>>()
    };
    let room = |tabs: &[Span]| {
        usize::from(area.width).saturating_sub(tabs.iter().map(|tab| tab.width() + gap).sum())
    };
    let tabs = tabs(room(&tabs(true)) > needed);
    let (left, mut column) = (room(&tabs), room(&tabs) + gap);
    for (view, tab) in View::ALL.into_iter().zip(tabs) {
        let width = tab.width();
        scene.hotspot(
            Rect { x: area.x + column as u16, width: width as u16, ..area },
            Hotspot::View(view),
        );
        put(buffer, area, column, 0, tab);
        column += width + gap;
    }
    left.saturating_sub(1) as u16
}
