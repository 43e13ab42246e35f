//! From keys, clicks and commands to changes of state.
//!
//! `keys` and `mouse` map input to `actions`, some of which `jump` to a place in the ride. While
//! one of the `modals` is open it takes the keys, and the command line runs `commands/`, with
//! `completion`. `modifiers` interprets Ctrl and Alt, and `error` is why a command failed.

mod actions;
mod commands;
mod completion;
mod error;
mod jump;
mod keys;
mod modals;
mod modifiers;
mod mouse;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::state::{App, Modal};
pub use commands::{COMMANDS, find_command, run_script};
use keys::Action;
pub use keys::{BINDINGS, HelpCategory, Key, KeyBinding};

pub fn handle_event(app: &mut App, event: &Event) {
    match *event {
        // Windows reports releases too.
        Event::Key(key) if key.kind != KeyEventKind::Release => handle_key_event(app, key),
        Event::Paste(ref text) => modals::handle_paste(app, text),
        Event::Mouse(mouse)
            if app.is_mouse_enabled
                && app.view_state.modal.is_none()
                && app.exporter.unconfirmed.is_none() =>
        {
            mouse::handle_mouse(app, mouse)
        }
        _ => {}
    }
}

fn handle_key_event(app: &mut App, event: KeyEvent) {
    let is_editing = app.view_state.modal == Some(Modal::Prompt);
    if let Some(request) = modifiers::word_edit_request(event).filter(|_| is_editing) {
        app.prompt.clear_completions();
        return app.prompt.edit(request);
    }
    // Over a slow link, Esc and then `:` arrive as Alt-`:`. The command must not run as keys.
    if event.code == KeyCode::Char(':') && event.modifiers == KeyModifiers::ALT {
        press_key(app, Key::Plain(KeyCode::Esc));
        return press_key(app, Key::Plain(event.code));
    }
    if let Some(key) = modifiers::binding_key_for(event, cfg!(windows)) {
        press_key(app, key);
    }
}

pub fn press_key(app: &mut App, key: Key) {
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
            return app
                .exporter
                .start_export(export)
                .unwrap_or_else(|error| app.messages.show_error(error));
        }
        app.messages.show_info("kept the file, and wrote nothing");
        if action != Some(Action::Quit) {
            return;
        }
    }
    match (app.view_state.modal, key) {
        (Some(Modal::Prompt), _) if !matches!((key, action), (Key::Ctrl(_), Some(_))) => {
            modals::handle_prompt_key(app, key)
        }
        (Some(Modal::Help), Key::Plain(_)) => modals::handle_help_key(app, action),
        (Some(Modal::Picker(selected)), Key::Plain(_)) => {
            modals::handle_picker_key(app, selected, action)
        }
        (None, Key::Plain(KeyCode::Char(letter)))
            if letter.is_alphabetic() && !letter.is_ascii() =>
        {
            app.messages.show_info(format!(
                "{letter} is not bound to anything; switch the keyboard to a Latin layout"
            ))
        }
        _ => action.into_iter().for_each(|action: Action| actions::perform_action(app, action)),
    }
}
