//! From a terminal's bytes to keys, clicks, pastes and answers, however a link splits them.
//!
//! An arrow is Esc, `[` and a letter, and each of those is a key too. Only time tells them apart.

use std::time::Duration;

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};

use super::threads::TerminalEvent;

const ESC: u8 = 0x1b;
const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";

/// How long an Esc is held back, in case it is the start of a key.
const SHORT_LAG: Duration = Duration::from_millis(150);
/// How long the rest of a key may lag after that.
const LONG_LAG: Duration = Duration::from_millis(500);
/// How long the rest may lag once it is sure that more is to come, as in a paste or an answer.
const SURE_LAG: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Decoder {
    /// These bytes begin something that is not complete yet.
    pending: Vec<u8>,
    /// They begin with an Esc that has already been handed on as a key.
    is_esc_told: bool,
}

/// How many bytes something took, and what it was, if the inspector has any use for it.
type Decoded = (usize, Option<TerminalEvent>);

impl Decoder {
    /// How long to wait for more bytes before calling [`Self::time_out`].
    pub fn patience(&self) -> Duration {
        match self.pending[..] {
            [] => Duration::MAX,
            [ESC] if !self.is_esc_told => SHORT_LAG,
            [ESC] | [ESC, _] => LONG_LAG,
            _ => SURE_LAG,
        }
    }

    pub fn feed(&mut self, bytes: &[u8]) -> Vec<TerminalEvent> {
        self.pending.extend(bytes);
        let mut events = Vec::new();
        let mut used = 0;
        while let Some((length, event)) = decode(&self.pending[used..]) {
            let is_repeat = std::mem::take(&mut self.is_esc_told) && length == 1;
            events.extend(event.filter(|_| !is_repeat));
            used += length;
        }
        self.pending.drain(..used);
        events
    }

    /// Takes what is pending for all that there is.
    pub fn time_out(&mut self) -> Vec<TerminalEvent> {
        let was_told = std::mem::take(&mut self.is_esc_told);
        let mut events = Vec::new();
        if !was_told && matches!(self.pending[..], [ESC] | [ESC, _]) {
            events.push(key(KeyCode::Esc));
        }
        match &self.pending[..] {
            [ESC] if !was_told => {
                self.is_esc_told = true;
                return events;
            }
            [ESC, own_key] => events.push(key(KeyCode::Char(char::from(*own_key)))),
            other => events.extend(other.strip_prefix(PASTE_START).map(paste)),
        }
        self.pending.clear();
        events
    }
}

/// The first thing in `bytes`, unless it is not complete.
fn decode(bytes: &[u8]) -> Option<Decoded> {
    let one = |code: KeyCode| Some((1, Some(key(code))));
    match bytes {
        [] | [ESC] | [ESC, b'[' | b'O'] => None,
        _ if bytes.starts_with(PASTE_START) => {
            let end = memchr::memmem::find(bytes, PASTE_END)?;
            Some((end + PASTE_END.len(), Some(paste(&bytes[PASTE_START.len()..end]))))
        }
        // An old terminal reports the mouse in three raw bytes, each 32 more than its number.
        [ESC, b'[', b'M', rest @ ..] => {
            let numbers = rest.first_chunk::<3>()?.map(|byte| u16::from(byte).saturating_sub(32));
            Some((6, mouse(numbers)))
        }
        [ESC, b'[' | b'O', b'A'..=b'Z' | b'0'..=b'?', ..] => {
            let length = bytes[2..].iter().position(|byte| !(b' '..=b'?').contains(byte))?;
            let parameters = String::from_utf8_lossy(&bytes[2..2 + length]);
            match bytes[2 + length] {
                last @ b'@'..=b'~' => Some((length + 3, sequence(&parameters, last))),
                _ => Some((length + 2, None)),
            }
        }
        [ESC, ..] => one(KeyCode::Esc),
        [b'\r', ..] => one(KeyCode::Enter),
        [b'\t', ..] => one(KeyCode::Tab),
        [0x7f, ..] => one(KeyCode::Backspace),
        [control @ 1..=26, ..] => {
            let letter = KeyCode::Char(char::from(b'a' + control - 1));
            let event = Event::Key(KeyEvent::new(letter, KeyModifiers::CONTROL));
            Some((1, Some(TerminalEvent::Input(event))))
        }
        [first, ..] => {
            // The leading ones of a character's first byte count its bytes.
            let length = first.leading_ones().clamp(1, 4) as usize;
            match std::str::from_utf8(&bytes[..length.min(bytes.len())]) {
                Ok(text) => Some((length, text.chars().next().map(KeyCode::Char).map(key))),
                Err(error) => Some((error.error_len()?, None)),
            }
        }
    }
}

/// What follows `Esc [` or `Esc O`. A key's modifiers, after its `;`, are ignored.
fn sequence(parameters: &str, last: u8) -> Option<TerminalEvent> {
    let number = parameters.split(';').next().unwrap_or_default();
    let code = match (number, last) {
        (_, b'c') if number.starts_with('?') => return Some(TerminalEvent::Answered),
        (_, b'M') => {
            let numbers = parameters.strip_prefix('<')?.split(';').map(|it| it.parse().ok());
            return mouse(numbers.collect::<Option<Vec<u16>>>()?.try_into().ok()?);
        }
        (_, b'A') => KeyCode::Up,
        (_, b'B') => KeyCode::Down,
        (_, b'C') => KeyCode::Right,
        (_, b'D') => KeyCode::Left,
        (_, b'H') | ("1" | "7", b'~') => KeyCode::Home,
        (_, b'F') | ("4" | "8", b'~') => KeyCode::End,
        (_, b'Z') => KeyCode::BackTab,
        ("3", b'~') => KeyCode::Delete,
        ("5", b'~') => KeyCode::PageUp,
        ("6", b'~') => KeyCode::PageDown,
        _ => return None,
    };
    Some(key(code))
}

/// The terminal counts columns and rows from 1.
fn mouse([button, column, row]: [u16; 3]) -> Option<TerminalEvent> {
    const SHIFT_ALT_CTRL: u16 = 4 | 8 | 16;
    let kind = match button & !SHIFT_ALT_CTRL {
        0 => MouseEventKind::Down(MouseButton::Left),
        32 => MouseEventKind::Drag(MouseButton::Left),
        64 => MouseEventKind::ScrollUp,
        65 => MouseEventKind::ScrollDown,
        _ => return None,
    };
    let column = column.checked_sub(1)?;
    let row = row.checked_sub(1)?;
    let event = MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE };
    Some(TerminalEvent::Input(Event::Mouse(event)))
}

fn key(code: KeyCode) -> TerminalEvent {
    TerminalEvent::Input(Event::Key(code.into()))
}

fn paste(bytes: &[u8]) -> TerminalEvent {
    TerminalEvent::Input(Event::Paste(String::from_utf8_lossy(bytes).into_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn however_the_bytes_are_split_they_mean_the_same() {
        let bytes = "l\x1b[?62;22c\x1b[1;5Cé\x1b[200~a\x1b[Cb\x1b[201~\x1b\x1bOA\x1b[<32;7;9M\x1b[<0;7;9m\x1bG\r";
        let meant = [
            key(KeyCode::Char('l')),
            TerminalEvent::Answered,
            key(KeyCode::Right),
            key(KeyCode::Char('é')),
            paste(b"a\x1b[Cb"),
            key(KeyCode::Esc),
            key(KeyCode::Up),
            mouse([32, 7, 9]).unwrap(),
            key(KeyCode::Esc),
            key(KeyCode::Char('G')),
            key(KeyCode::Enter),
        ];
        for size in 1..=bytes.len() {
            let mut decoder = Decoder::default();
            let chunks = bytes.as_bytes().chunks(size);
            let events: Vec<_> = chunks.flat_map(|chunk| decoder.feed(chunk)).collect();
            assert_eq!(events, meant, "in chunks of {size}");
        }
    }

    #[test]
    fn an_esc_alone_is_one_key_and_a_late_answer_after_it_is_none() {
        for (rest, meant) in [("[?1;2c", TerminalEvent::Answered), ("q", key(KeyCode::Char('q')))] {
            let mut decoder = Decoder::default();
            assert_eq!(decoder.feed(&[ESC]), []);
            assert_eq!(decoder.time_out(), [key(KeyCode::Esc)]);
            assert_eq!(decoder.feed(rest.as_bytes()), [meant]);
        }
    }
}
