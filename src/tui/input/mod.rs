//! From keys, clicks and commands to changes of state.
//!
//! `keys` and the `mouse` name `actions`, some of which `visit` a place. While one of the `overlays`
//! is open it takes the keys, and the command line runs `commands/`, with `completion`.

mod actions;
mod commands;
mod completion;
mod keys;
mod mouse;
mod overlays;
mod visit;

use crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers};

use super::state::{App, Overlay};
pub use commands::{COMMANDS, named as command_named, run_script};
use keys::Action;
pub use keys::{BINDINGS, Binding, Key, Task};

pub fn handle(app: &mut App, event: &Event) {
    match *event {
        // Windows reports releases too.
        Event::Key(key) if key.kind != KeyEventKind::Release => match key.code {
            KeyCode::Char(letter) if key.modifiers.contains(KeyModifiers::CONTROL) => {
                press(app, Key::Ctrl(letter))
            }
            code => press(app, Key::Plain(code)),
        },
        Event::Paste(ref text) => overlays::paste(app, text),
        Event::Mouse(mouse)
            if app.mouse && app.look.overlay.is_none() && app.exporter.unconfirmed.is_none() =>
        {
            mouse::handle(app, mouse)
        }
        _ => {}
    }
}

pub fn press(app: &mut App, key: Key) {
    // Some terminals send these for Backspace and Enter.
    let key = match key {
        Key::Ctrl('h') => Key::Plain(KeyCode::Backspace),
        Key::Ctrl('j') => Key::Plain(KeyCode::Enter),
        other => other,
    };
    let action = key.action();
    app.messages.clear();
    if let Some(export) = app.exporter.unconfirmed.take() {
        if let Key::Plain(KeyCode::Char('y' | 'Y')) = key {
            return app.exporter.start(export).unwrap_or_else(|why| app.messages.complain(why));
        }
        app.messages.tell("kept the file, and wrote nothing");
        if action != Some(Action::Quit) {
            return;
        }
    }
    match (app.look.overlay, key) {
        (Some(Overlay::Prompt), _) if !matches!((key, action), (Key::Ctrl(_), Some(_))) => {
            overlays::edit(app, key)
        }
        (Some(Overlay::Help), Key::Plain(_)) => overlays::help(app, action),
        (Some(Overlay::Picker(selected)), Key::Plain(_)) => overlays::pick(app, selected, action),
        _ => action.into_iter().for_each(|action: Action| actions::perform(app, action)),
    }
}
