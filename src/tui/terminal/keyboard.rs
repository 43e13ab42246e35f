//! Reading keys, and putting back together those that a link delivered in two parts.
//!
//! An arrow is Esc, `[` and a letter. If a read happens to end after the Esc, crossterm reports
//! three keys, and `[` and `C` would each send the cursor somewhere else.

use std::io;
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode};

/// How long the rest of a key may lag its Esc. No typist is this quick.
const LAG: Duration = Duration::from_millis(50);
/// Characters in the longest sequence: a mouse report.
const LONGEST: usize = 20;

/// Waits for the next key, or for an Esc and what came close behind it.
pub fn read() -> io::Result<Vec<Event>> {
    let mut events = vec![event::read()?];
    if !matches!(events[0], Event::Key(key) if key.code == KeyCode::Esc) {
        return Ok(events);
    }
    let mut sequence = String::new();
    while sequence.len() < LONGEST && event::poll(LAG)? {
        events.push(event::read()?);
        let Some(KeyCode::Char(character)) =
            events.last().and_then(Event::as_key_event).map(|key| key.code)
        else {
            break;
        };
        sequence.push(character);
        if !sequence.starts_with(['[', 'O']) {
            break;
        } else if sequence.len() > 1 && (character.is_ascii_alphabetic() || character == '~') {
            return Ok(key_of(&sequence[1..])
                .map(|code| Event::Key(code.into()))
                .into_iter()
                .collect());
        }
    }
    Ok(events)
}

/// The key for what follows `Esc [` or `Esc O`, if the inspector has any use for it.
fn key_of(sequence: &str) -> Option<KeyCode> {
    Some(match sequence {
        "A" => KeyCode::Up,
        "B" => KeyCode::Down,
        "C" => KeyCode::Right,
        "D" => KeyCode::Left,
        "H" | "1~" | "7~" => KeyCode::Home,
        "F" | "4~" | "8~" => KeyCode::End,
        "Z" => KeyCode::BackTab,
        "3~" => KeyCode::Delete,
        "5~" => KeyCode::PageUp,
        "6~" => KeyCode::PageDown,
        _ => return None,
    })
}
