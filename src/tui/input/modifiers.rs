//! Interpreting keys that are pressed with Ctrl or Alt.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use tui_input::InputRequest;

use super::keys::Key;

/// The key to look up in the bindings for an event. `None` for a character with Alt, which is bound
/// to nothing.
///
/// `has_altgr` says that Ctrl with Alt is AltGr, as Windows reports it. That types `[` or `{` on
/// many layouts.
pub fn binding_key_for(event: KeyEvent, has_altgr: bool) -> Option<Key> {
    let KeyCode::Char(character) = event.code else { return Some(Key::Plain(event.code)) };
    let has_ctrl = event.modifiers.contains(KeyModifiers::CONTROL);
    let has_alt = event.modifiers.contains(KeyModifiers::ALT);
    match (has_ctrl, has_alt) {
        (true, true) if has_altgr => Some(Key::Plain(event.code)),
        (true, _) => Some(Key::Ctrl(character)),
        (false, true) => None,
        (false, false) => Some(Key::Plain(event.code)),
    }
}

/// The word-wise edit of the command line that an event requests, using a shell's keys.
pub fn word_edit_request(event: KeyEvent) -> Option<InputRequest> {
    let modifiers = event.modifiers - KeyModifiers::SHIFT;
    match (event.code, modifiers) {
        (KeyCode::Char('b'), KeyModifiers::ALT) => Some(InputRequest::GoToPrevWord),
        (KeyCode::Char('f'), KeyModifiers::ALT) => Some(InputRequest::GoToNextWord),
        (KeyCode::Char('d'), KeyModifiers::ALT) => Some(InputRequest::DeleteNextWord),
        // Where Backspace is sent as Ctrl-H, this is Alt-Backspace.
        (KeyCode::Char('h'), _) if modifiers == KeyModifiers::ALT | KeyModifiers::CONTROL => {
            Some(InputRequest::DeletePrevWord)
        }
        (_, KeyModifiers::NONE) => None,
        (KeyCode::Left, _) => Some(InputRequest::GoToPrevWord),
        (KeyCode::Right, _) => Some(InputRequest::GoToNextWord),
        (KeyCode::Backspace, _) => Some(InputRequest::DeletePrevWord),
        (KeyCode::Delete, _) => Some(InputRequest::DeleteNextWord),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn altgr_types_its_character_and_elsewhere_ctrl_with_alt_is_ctrl() {
        let both = KeyModifiers::CONTROL | KeyModifiers::ALT;
        for character in ['[', ']', '{', '}'] {
            let code = KeyCode::Char(character);
            assert_eq!(binding_key_for(KeyEvent::new(code, both), true), Some(Key::Plain(code)));
        }
        assert_eq!(
            binding_key_for(KeyEvent::new(KeyCode::Char('c'), both), false),
            Some(Key::Ctrl('c'))
        );
    }
}
