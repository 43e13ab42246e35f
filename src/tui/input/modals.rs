//! Keys while the help, the track picker or the command line is open.

use crossterm::event::KeyCode;
use tui_input::InputRequest;

use super::actions::{scroll_by, step_index_clamped};
use super::keys::{Action, Key};
use super::{commands, completion};
use crate::track::SAMPLES;
use crate::tui::state::{App, Modal};

/// Lines of the help that PgUp and PgDn move by.
const PAGE_LINES: isize = 15;

/// Scrolls the help. Any other key closes it.
pub fn handle_help_key(app: &mut App, action: Option<Action>) {
    match action {
        Some(Action::Scroll(down)) => app.view_state.help_scroll.set(step_index_clamped(
            app.view_state.help_scroll.get(),
            down,
            usize::MAX,
        )),
        Some(Action::StepOneSecond(down)) => {
            scroll_by(&app.view_state.help_scroll, if down { PAGE_LINES } else { -PAGE_LINES })
        }
        _ => app.view_state.modal = None,
    }
}

/// Handles a key in the track picker, whose entries are the samples and then one for any file.
pub fn handle_picker_key(app: &mut App, selected: usize, action: Option<Action>) {
    match (action, SAMPLES.get(selected)) {
        (Some(Action::Scroll(down) | Action::NextPane(down)), _) => {
            app.view_state.modal =
                Some(Modal::Picker(step_index_clamped(selected, down, SAMPLES.len() + 1)));
        }
        (Some(Action::StartOrEnd(end)), _) => {
            app.view_state.modal = Some(Modal::Picker(if end { SAMPLES.len() } else { 0 }))
        }
        (Some(Action::Enter), Some(sample)) => {
            app.view_state.modal = None;
            app.open_track(sample.name.into());
        }
        (Some(Action::Enter | Action::OpenPrompt), _) => {
            app.prompt.start_with_text("open ");
            app.view_state.modal = Some(Modal::Prompt);
        }
        (Some(Action::Close | Action::Quit | Action::OpenPicker), _) => app.view_state.modal = None,
        _ => {}
    }
}

/// Pasted text goes on the command line. If that is closed, it is offered as a file to open.
pub fn handle_paste(app: &mut App, text: &str) {
    let mut text = text.trim_end_matches(['\n', '\r']);
    if app.view_state.modal != Some(Modal::Prompt) {
        app.prompt.start_with_text(if text.starts_with(':') { "" } else { "open " });
        text = text.trim_start_matches(':');
        app.view_state.modal = Some(Modal::Prompt);
        app.exporter.unconfirmed = None;
        app.messages.latest = None;
    }
    for character in text.chars() {
        let character = if character.is_whitespace() { ' ' } else { character };
        app.prompt.edit(InputRequest::InsertChar(character));
    }
}

pub fn handle_prompt_key(app: &mut App, key: Key) {
    let prompt = &mut app.prompt;
    let extra_columns = app.runs.opened.extra_column_names();
    if !matches!(key, Key::Plain(KeyCode::Tab | KeyCode::BackTab)) {
        prompt.clear_completions();
    }
    match key {
        Key::Plain(KeyCode::Enter) => {
            let line = prompt.submit();
            app.view_state.modal = None;
            commands::execute_line(app, &line);
        }
        Key::Plain(KeyCode::Esc) => app.view_state.modal = None,
        Key::Plain(KeyCode::Backspace) if prompt.is_empty() => app.view_state.modal = None,
        Key::Plain(KeyCode::Up) => prompt.recall_history(true),
        Key::Plain(KeyCode::Down) => prompt.recall_history(false),
        Key::Plain(KeyCode::Tab) => completion::complete_word(prompt, true, &extra_columns),
        Key::Plain(KeyCode::BackTab) => completion::complete_word(prompt, false, &extra_columns),
        Key::Ctrl('w') => prompt.delete_to_space(),
        _ => editing_request(key).into_iter().for_each(|request| prompt.edit(request)),
    }
}

/// The edit of the command line that a key requests, using a shell's keys.
fn editing_request(key: Key) -> Option<InputRequest> {
    Some(match key {
        Key::Plain(KeyCode::Char(character)) => InputRequest::InsertChar(character),
        Key::Plain(KeyCode::Backspace) => InputRequest::DeletePrevChar,
        Key::Plain(KeyCode::Delete) | Key::Ctrl('d') => InputRequest::DeleteNextChar,
        Key::Plain(KeyCode::Left) | Key::Ctrl('b') => InputRequest::GoToPrevChar,
        Key::Plain(KeyCode::Right) | Key::Ctrl('f') => InputRequest::GoToNextChar,
        Key::Plain(KeyCode::Home) | Key::Ctrl('a') => InputRequest::GoToStart,
        Key::Plain(KeyCode::End) | Key::Ctrl('e') => InputRequest::GoToEnd,
        Key::Ctrl('u') => InputRequest::DeleteFromStart,
        Key::Ctrl('k') => InputRequest::DeleteTillEnd,
        Key::Ctrl('y') => InputRequest::Yank,
        _ => return None,
    })
}
