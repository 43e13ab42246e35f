//! Click and drag to seek; the wheel zooms.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::actions::{perform_action, scroll_view};
use super::keys::Action;
use crate::tui::state::{App, CursorGoal, Hotspot, View};

pub fn handle_mouse(app: &mut App, event: MouseEvent) {
    let is_click = match event.kind {
        MouseEventKind::ScrollUp | MouseEventKind::ScrollDown => {
            let down = event.kind == MouseEventKind::ScrollDown;
            return match app.view_state.view {
                View::Step | View::Events => scroll_view(app, down),
                _ => perform_action(app, Action::Zoom(!down)),
            };
        }
        MouseEventKind::Down(MouseButton::Left) => true,
        MouseEventKind::Drag(MouseButton::Left) => false,
        _ => return,
    };
    app.messages.clear();
    let position = Position::new(event.column, event.row);
    let under_pointer: Vec<_> = app
        .view_state
        .hotspots
        .borrow()
        .iter()
        .copied()
        .filter(|(area, _)| area.contains(position))
        .collect();
    for (area, hotspot) in under_pointer {
        match hotspot {
            Hotspot::Seek(window) => {
                let fraction = (f64::from(event.column - area.x) + 0.5) / f64::from(area.width);
                let axis_value = window.from + fraction * (window.to - window.from);
                let history = &app.runs.first.history;
                let index = history.first_tick_reaching(window.axis, axis_value);
                app.go_to(CursorGoal::Index(index.unwrap_or(history.last_index())));
            }
            Hotspot::View(view) if is_click => perform_action(app, Action::ShowView(view)),
            Hotspot::Pane(pane) if is_click => app.view_state.focus = pane,
            Hotspot::Event(index) if is_click => super::jump::go_to_event(app, index),
            _ => {}
        }
    }
}
