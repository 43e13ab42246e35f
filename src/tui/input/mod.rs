//! From keys, clicks and commands to changes of state.
//!
//! `keys` and `mouse` map input to `actions`, some of which `jump` to a place in the ride. While
//! one of the `overlays` is open it takes the keys, and the command line runs `commands/`, with
//! `completion`. `modifiers` interprets Ctrl and Alt.

mod actions;
mod commands;
mod completion;
mod keys;
mod modifiers;
mod mouse;
mod overlays;
mod visit;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::state::{App, Overlay};
pub use commands::{COMMANDS, named as command_named, run_script};
use keys::Action;
pub use keys::{BINDINGS, Binding, Key, Task};

pub fn handle(app: &mut App, event: &Event) {
    match *event {
        // Windows reports releases too.
        Event::Key(key) if key.kind != KeyEventKind::Release => take_key(app, key),
        Event::Paste(ref text) => overlays::paste(app, text),
        Event::Mouse(mouse)
            if app.mouse && app.look.overlay.is_none() && app.exporter.unconfirmed.is_none() =>
        {
            mouse::handle(app, mouse)
        }
        _ => {}
    }
}

fn take_key(app: &mut App, event: KeyEvent) {
    let is_editing = app.look.overlay == Some(Overlay::Prompt);
    if let Some(request) = modifiers::word_edit(event).filter(|_| is_editing) {
        app.prompt.withdraw_offers();
        return app.prompt.edit(request);
    }
    // Over a slow link, Esc and then `:` arrive as Alt-`:`. The command must not run as keys.
    if event.code == KeyCode::Char(':') && event.modifiers == KeyModifiers::ALT {
        press(app, Key::Plain(KeyCode::Esc));
        return press(app, Key::Plain(event.code));
    }
    if let Some(key) = modifiers::bound_key(event, cfg!(windows)) {
        press(app, key);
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
        (None, Key::Plain(KeyCode::Char(letter)))
            if letter.is_alphabetic() && !letter.is_ascii() =>
        {
            app.messages
                .tell(format!("{letter} is no key here; switch the keyboard to a Latin layout"))
        }
        _ => action.into_iter().for_each(|action: Action| actions::perform(app, action)),
    }
}
