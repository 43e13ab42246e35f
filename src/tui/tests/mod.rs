//! The inspector without a terminal: keys in, screens out.

mod behaviour;
mod changes;
mod charts;
mod layout;
mod manual;
mod random;
mod screens;
mod step;
mod traces;

use crossterm::event::KeyCode;
use ratatui::layout::Rect;

use super::draw::Theme;
use super::input::{Key, press_key};
use super::state::App;
use crate::ride::{RidePosition, RunSpec};

const COLOUR: Theme = Theme { colour: true, ascii: false };

fn finish_background_work(app: &mut App) {
    while app.is_busy() {
        app.do_background_work();
    }
}

/// Types each character. A line feed is Enter, and arrows and `⎋` stand for their keys.
fn type_keys(app: &mut App, keys: &str) {
    for character in keys.chars() {
        let code = match character {
            '\n' => KeyCode::Enter,
            '\t' => KeyCode::Tab,
            '⎋' => KeyCode::Esc,
            '↑' => KeyCode::Up,
            '↓' => KeyCode::Down,
            '←' => KeyCode::Left,
            other => KeyCode::Char(other),
        };
        press_key(app, Key::Plain(code));
    }
    finish_background_work(app);
}

fn open_and_type(track: &str, keys: &str) -> App {
    let mut app = App::new(
        RunSpec::new(track.into(), Default::default()).open(None, &mut |_| {}).unwrap(),
        RidePosition::Tick(0.0),
        std::time::Duration::MAX,
    );
    finish_background_work(&mut app);
    type_keys(&mut app, keys);
    app
}

/// The screen as text, once all background work for it is done.
fn screen_text(app: &mut App, theme: Theme, (columns, rows): (u16, u16)) -> String {
    let area = Rect::new(0, 0, columns, rows);
    super::panes::render_screen(app, theme, area);
    finish_background_work(app);
    let buffer = super::panes::render_screen(app, theme, area);
    let line = |y: u16| {
        (0..columns).map(|x| buffer[(x, y)].symbol()).collect::<String>().trim_end().to_owned()
    };
    (0..rows).map(line).collect::<Vec<_>>().join("\n")
}

fn small_screen_text(app: &mut App) -> String {
    screen_text(app, COLOUR, (80, 24))
}

fn message_text(app: &App) -> String {
    app.messages
        .current_message()
        .map(|message| [&message.text[..], &message.assumptions].concat().join(" "))
        .unwrap_or_default()
}
