//! Click and drag to seek; the wheel zooms.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::actions::{perform_action, scroll_view};
use super::keys::Action;
use crate::tui::state::{App, CursorGoal, Hotspot, View};

pub fn handle_mouse(app: &mut App, event: MouseEvent) {
    let clicked = match event.kind {
        MouseEventKind::ScrollUp | MouseEventKind::ScrollDown => {
            let down = event.kind == MouseEventKind::ScrollDown;
            return match app.look.view {
                View::Step | View::Events => scroll_view(app, down),
                _ => perform_action(app, Action::Zoom(!down)),
            };
        }
        MouseEventKind::Down(MouseButton::Left) => true,
        MouseEventKind::Drag(MouseButton::Left) => false,
        _ => return,
    };
    app.messages.clear();
    let place = Position::new(event.column, event.row);
    let under: Vec<_> = app
        .look
        .hotspots
        .borrow()
        .iter()
        .copied()
        .filter(|(area, _)| area.contains(place))
        .collect();
    for (area, hotspot) in under {
        match hotspot {
            Hotspot::Seek(window) => {
                let share = (f64::from(event.column - area.x) + 0.5) / f64::from(area.width);
                let tick = app.rides.first.history.first_tick_reaching(
                    window.axis,
                    window.from + share * (window.to - window.from),
                );
                app.go_to(CursorGoal::Index(tick.unwrap_or(app.rides.first.history.last_index())));
            }
            Hotspot::View(view) if clicked => perform_action(app, Action::Show(view)),
            Hotspot::Pane(pane) if clicked => app.look.focus = pane,
            Hotspot::Event(index) if clicked => super::jump::go_to_event(app, index),
            _ => {}
        }
    }
}
