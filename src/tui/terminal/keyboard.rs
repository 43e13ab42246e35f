//! Reading keys, and putting back together those that a link delivered in two parts.
//!
//! An arrow is Esc, `[` and a letter. If a read happens to end after the Esc, crossterm reports
//! three keys, and `[` and `C` would each send the cursor somewhere else.

use std::io;
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode};

/// How long an Esc is held back, in case it is the start of a key.
const SHORT_LAG: Duration = Duration::from_millis(150);
/// How long the rest of a key may lag after that.
const LONG_LAG: Duration = Duration::from_millis(500);
/// What follows an Esc this closely came in the same read.
const AT_ONCE: Duration = Duration::from_micros(200);
/// Characters in the longest sequence: a mouse report.
const LONGEST: usize = 20;

/// Hands on every key until the terminal fails.
pub fn read(mut deliver: impl FnMut(Event)) -> io::Result<()> {
    let mut next = event::read()?;
    loop {
        let unused = if next.as_key_event().is_some_and(|key| key.code == KeyCode::Esc) {
            after_esc(&mut deliver)?
        } else {
            deliver(next);
            None
        };
        next = unused.map_or_else(event::read, Ok)?;
    }
}

fn within(lag: Duration) -> io::Result<Option<Event>> {
    event::poll(lag)?.then(event::read).transpose()
}

fn character(event: &Option<Event>) -> Option<char> {
    event.as_ref()?.as_key_event()?.code.as_char()
}

/// Delivers an Esc and the key that it may begin. Gives back any event that it read beyond them.
fn after_esc(deliver: &mut impl FnMut(Event)) -> io::Result<Option<Event>> {
    // Crossterm reads two Escs as one, so a whole key that is here already had an Esc of its own.
    let mut next = within(AT_ONCE)?;
    let came_together = next.is_some();
    if !came_together {
        next = within(SHORT_LAG)?;
    }
    if came_together || !matches!(character(&next), Some('[' | 'O')) {
        deliver(Event::Key(KeyCode::Esc.into()));
    }
    if next.is_none() {
        next = within(LONG_LAG)?;
    }
    let Some(opening @ ('[' | 'O')) = character(&next) else { return Ok(next) };
    let mut rest = String::new();
    loop {
        next = within(LONG_LAG)?;
        match character(&next) {
            Some(last)
                if last.is_ascii_uppercase() || (!rest.is_empty() && "~m".contains(last)) =>
            {
                rest.push(last);
                break;
            }
            Some(inner @ ('0'..='9' | ';' | '<')) if rest.len() < LONGEST => rest.push(inner),
            // It was a key of its own after all.
            _ => {
                if rest.is_empty() {
                    deliver(Event::Key(KeyCode::Char(opening).into()));
                }
                return Ok(next);
            }
        }
    }
    if rest == "200~" {
        let pasted = std::iter::from_fn(|| within(SHORT_LAG).ok().flatten());
        deliver(Event::Paste(pasted.filter_map(|event| character(&Some(event))).collect()));
    }
    key_of(&rest).into_iter().for_each(|code| deliver(Event::Key(code.into())));
    Ok(None)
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
