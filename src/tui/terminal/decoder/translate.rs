//! What one frame of input means: `termina` parses it, and its event becomes crossterm's.

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use termina::escape::csi::{Csi, Device};
use termina::event as parsed;

use crate::tui::terminal::threads::TerminalEvent;

pub fn translate_character(frame: &[u8]) -> Option<TerminalEvent> {
    convert_event(parse_frame(frame)?)
}

/// The event for a control sequence, or `None` if it is unknown or of no use to the inspector.
pub fn translate_sequence(frame: &[u8]) -> Option<TerminalEvent> {
    let event = parse_frame(&as_kitty_key(frame).unwrap_or_else(|| frame.to_vec()))?;
    // Having given up on a sequence, the parser reads the rest as characters. Only a sequence that
    // begins with a number can really encode a character.
    let is_character =
        matches!(&event, parsed::Event::Key(key) if matches!(key.code, parsed::KeyCode::Char(_)));
    let is_numbered = matches!(frame, [_, b'[', b'0'..=b'9', ..]);
    convert_event(event).filter(|_| is_numbered || !is_character)
}

fn parse_frame(frame: &[u8]) -> Option<parsed::Event> {
    let mut parser = termina::Parser::default();
    parser.parse(frame, false);
    parser.pop()
}

/// Rewrites xterm's `CSI 27 ; modifiers ; code ~`, which the parser does not know, as the kitty
/// protocol's equivalent `CSI code ; modifiers u`.
fn as_kitty_key(frame: &[u8]) -> Option<Vec<u8>> {
    let numbers = frame.strip_prefix(b"\x1b[27;")?.strip_suffix(b"~")?;
    let (modifiers, code) = std::str::from_utf8(numbers).ok()?.split_once(';')?;
    let modifiers: u8 = modifiers.parse().ok()?;
    let code: u32 = code.parse().ok()?;
    Some(format!("\x1b[{code};{modifiers}u").into_bytes())
}

fn convert_event(event: parsed::Event) -> Option<TerminalEvent> {
    let input = match event {
        parsed::Event::Csi(Csi::Device(Device::DeviceAttributes(_))) => {
            return Some(TerminalEvent::QueryAnswered);
        }
        parsed::Event::Key(event) => Event::Key(convert_key(event)?),
        parsed::Event::Mouse(event) => Event::Mouse(convert_mouse(event)?),
        _ => return None,
    };
    Some(TerminalEvent::Input(input))
}

/// Converts a key event. Shift is folded into the key's code, and Meta and Super count as Alt.
fn convert_key(event: parsed::KeyEvent) -> Option<KeyEvent> {
    use parsed::{KeyCode as Parsed, Modifiers};

    let is_shifted = event.modifiers.contains(Modifiers::SHIFT);
    let code = match event.code {
        _ if event.kind == parsed::KeyEventKind::Release => return None,
        Parsed::Char(letter) if is_shifted => KeyCode::Char(letter.to_ascii_uppercase()),
        Parsed::Char(character) => KeyCode::Char(character),
        Parsed::Enter => KeyCode::Enter,
        Parsed::Backspace => KeyCode::Backspace,
        Parsed::Delete => KeyCode::Delete,
        Parsed::Tab => KeyCode::Tab,
        Parsed::BackTab => KeyCode::BackTab,
        Parsed::Escape => KeyCode::Esc,
        Parsed::Left => KeyCode::Left,
        Parsed::Right => KeyCode::Right,
        Parsed::Up => KeyCode::Up,
        Parsed::Down => KeyCode::Down,
        Parsed::Home => KeyCode::Home,
        Parsed::End => KeyCode::End,
        Parsed::PageUp => KeyCode::PageUp,
        Parsed::PageDown => KeyCode::PageDown,
        _ => return None,
    };
    let alt_equivalents = Modifiers::ALT | Modifiers::META | Modifiers::SUPER | Modifiers::HYPER;
    let mut modifiers = KeyModifiers::NONE;
    modifiers.set(KeyModifiers::CONTROL, event.modifiers.contains(Modifiers::CONTROL));
    modifiers.set(KeyModifiers::ALT, event.modifiers.intersects(alt_equivalents));
    Some(KeyEvent::new(code, modifiers))
}

fn convert_mouse(event: parsed::MouseEvent) -> Option<MouseEvent> {
    use parsed::{MouseButton::Left, MouseEventKind as Parsed};

    let kind = match event.kind {
        Parsed::Down(Left) => MouseEventKind::Down(MouseButton::Left),
        Parsed::Drag(Left) => MouseEventKind::Drag(MouseButton::Left),
        Parsed::ScrollUp => MouseEventKind::ScrollUp,
        Parsed::ScrollDown => MouseEventKind::ScrollDown,
        _ => return None,
    };
    Some(MouseEvent { kind, column: event.column, row: event.row, modifiers: KeyModifiers::NONE })
}
