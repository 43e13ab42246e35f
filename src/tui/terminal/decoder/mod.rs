//! From a terminal's bytes to keys, clicks, pastes and answers, however a link splits them.
//!
//! `framing` finds where each ends, and `translate` says what it means. This file handles timing:
//! an arrow is Esc, `[` and a letter, each of those is a key too, and only time tells them apart.

mod framing;
#[cfg(test)]
mod tests;
mod translate;

use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyModifiers};

use super::threads::TerminalEvent;
use framing::{ESC, InputFrame, PASTE_END, PASTE_START, first_frame, is_introducer};

/// How long an Esc is held back, in case it is the start of a key.
const ESC_TIMEOUT: Duration = Duration::from_millis(150);
/// How long to wait for the rest of a key after [`ESC_TIMEOUT`].
const KEY_TIMEOUT: Duration = Duration::from_millis(500);
/// How long to wait when more bytes are certain to come, as in a paste or a query reply.
const SEQUENCE_TIMEOUT: Duration = Duration::from_secs(5);
/// The bytes kept at each end of a very long paste or control string, which is more than the
/// command line holds.
const BYTES_KEPT_AT_EACH_END: usize = 8192;

#[derive(Default)]
pub struct InputDecoder {
    /// The start of a frame that is not complete yet.
    pending: Vec<u8>,
    /// Whether `pending` begins with an Esc that has already been reported as a key.
    is_esc_reported: bool,
}

impl InputDecoder {
    /// How long to wait for more bytes before calling [`Self::flush_on_timeout`].
    pub fn read_timeout(&self) -> Duration {
        match self.pending[..] {
            [] => Duration::MAX,
            [ESC] | [ESC, ESC] if !self.is_esc_reported => ESC_TIMEOUT,
            [ESC] | [ESC, _] => KEY_TIMEOUT,
            _ => SEQUENCE_TIMEOUT,
        }
    }

    pub fn feed(&mut self, bytes: &[u8]) -> Vec<TerminalEvent> {
        if bytes.first().is_some_and(|next| self.was_esc_a_keypress(*next)) {
            self.pending.remove(0);
            self.is_esc_reported = false;
        }
        self.pending.extend(bytes);
        let mut events = Vec::new();
        let mut consumed = 0;
        while let Some((length, event)) = decode_first_frame(&self.pending[consumed..]) {
            self.is_esc_reported = false;
            events.extend(event);
            consumed += length;
        }
        self.pending.drain(..consumed);
        if self.pending.len() > 2 * BYTES_KEPT_AT_EACH_END {
            self.pending.drain(BYTES_KEPT_AT_EACH_END..self.pending.len() - BYTES_KEPT_AT_EACH_END);
        }
        events
    }

    /// Whether the `next` byte shows that an Esc which has already been reported was the Esc key,
    /// and not the start of a sequence.
    fn was_esc_a_keypress(&self, next: u8) -> bool {
        match self.pending[..] {
            _ if !self.is_esc_reported => false,
            [ESC] => !is_introducer(next),
            // A `[` or `]` that came by itself, after a pause, is a key unless the next byte
            // continues a sequence.
            [ESC, _] => !matches!(next, b'0'..=b'?' | b'A'..=b'Z'),
            _ => false,
        }
    }

    /// Gives up waiting. What is left of a sequence is dropped.
    pub fn flush_on_timeout(&mut self) -> Vec<TerminalEvent> {
        let pending = std::mem::take(&mut self.pending);
        let was_reported = std::mem::take(&mut self.is_esc_reported);
        match pending[..] {
            [ESC] | [ESC, ESC] if !was_reported => {
                *self = Self { pending: vec![ESC], is_esc_reported: true };
                pending.iter().map(|_| esc_event()).collect()
            }
            [ESC, typed] if was_reported => {
                Vec::from_iter(translate::translate_character(&[typed]))
            }
            _ => Vec::from_iter(pending.strip_prefix(PASTE_START).map(paste_event)),
        }
    }
}

/// The length of the first frame in `bytes`, and its event if any. `None` until it is complete.
fn decode_first_frame(bytes: &[u8]) -> Option<(usize, Option<TerminalEvent>)> {
    Some(match first_frame(bytes)? {
        InputFrame::Character(length) => (length, translate::translate_character(&bytes[..length])),
        InputFrame::Sequence(length) => (length, translate::translate_sequence(&bytes[..length])),
        InputFrame::Paste(length) => {
            (length, Some(paste_event(&bytes[PASTE_START.len()..length - PASTE_END.len()])))
        }
        InputFrame::Ignored(length) => (length, None),
        InputFrame::Esc => decode_after_esc(&bytes[1..])?,
    })
}

/// Decodes an Esc that is followed by `rest`, which starts with another Esc. Some terminals send
/// Alt with an arrow as Esc and then the arrow's sequence. Otherwise the first Esc is the Esc key.
fn decode_after_esc(rest: &[u8]) -> Option<(usize, Option<TerminalEvent>)> {
    if let InputFrame::Sequence(length) = first_frame(rest)?
        && let Some(TerminalEvent::Input(Event::Key(mut key))) =
            translate::translate_sequence(&rest[..length])
    {
        key.modifiers |= KeyModifiers::ALT;
        return Some((1 + length, Some(TerminalEvent::Input(Event::Key(key)))));
    }
    Some((1, Some(esc_event())))
}

fn esc_event() -> TerminalEvent {
    TerminalEvent::Input(Event::Key(KeyCode::Esc.into()))
}

fn paste_event(bytes: &[u8]) -> TerminalEvent {
    TerminalEvent::Input(Event::Paste(String::from_utf8_lossy(bytes).into_owned()))
}
