//! Encoding the difference between two frames in as few bytes as possible.
//!
//! Ratatui's own backend spends more, on absolute moves and 256-colour codes, and it prints or
//! waits when the terminal has gone.

use std::io::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

const MODIFIER_CODES: [(Modifier, &str); 3] =
    [(Modifier::BOLD, "1"), (Modifier::DIM, "2"), (Modifier::REVERSED, "7")];

#[derive(Default)]
pub struct FrameEncoder {
    /// What the terminal shows, if that is known.
    on_screen: Option<Buffer>,
    current_style: (Color, Modifier),
}

impl FrameEncoder {
    /// Makes the next frame start from a cleared screen.
    pub fn invalidate(&mut self) {
        self.on_screen = None;
    }

    /// Returns the bytes to write, which are empty if nothing changed.
    pub fn encode_frame(&mut self, frame: Buffer) -> Vec<u8> {
        let mut bytes = Vec::new();
        let previous = self.on_screen.take().filter(|previous| previous.area == frame.area);
        let previous = previous.unwrap_or_else(|| {
            bytes.extend(b"\x1b[m\x1b[2J");
            self.current_style = Default::default();
            Buffer::empty(frame.area)
        });
        // The position of the terminal's cursor, if it is known.
        let mut caret = None;
        // Writing to a vector cannot fail.
        for (x, y, cell) in previous.diff(&frame) {
            let _ = match caret {
                Some(caret) if caret == (x, y) => Ok(()),
                Some((from, row)) if row == y && from + 1 == x => write!(bytes, "\x1b[C"),
                Some((from, row)) if row == y && from < x => write!(bytes, "\x1b[{}C", x - from),
                _ => write!(bytes, "\x1b[{};{}H", y + 1, x + 1),
            };
            self.set_style(cell, &mut bytes);
            bytes.extend(cell.symbol().as_bytes());
            // Terminals disagree about wide characters, so an absolute move follows one.
            caret = (cell.symbol().width() == 1).then_some((x + 1, y));
        }
        self.on_screen = Some(frame);
        bytes
    }

    /// Writes the codes that switch to the cell's style. A blank needs none, unless the old or the
    /// new style is reversed.
    fn set_style(&mut self, cell: &Cell, bytes: &mut Vec<u8>) {
        let (colour, modifier) = self.current_style;
        let is_plain_blank =
            cell.symbol() == " " && !(modifier | cell.modifier).contains(Modifier::REVERSED);
        if is_plain_blank || self.current_style == (cell.fg, cell.modifier) {
            return;
        }
        let needs_reset = !cell.modifier.contains(modifier)
            || (cell.fg == Color::Reset && colour != Color::Reset);
        let (colour, modifier) = if needs_reset { Default::default() } else { (colour, modifier) };
        let mut codes = if needs_reset { vec![""] } else { vec![] };
        codes.extend(
            MODIFIER_CODES
                .iter()
                .filter(|(flag, _)| (cell.modifier - modifier).contains(*flag))
                .map(|(_, code)| *code),
        );
        if cell.fg != colour {
            codes.push(match cell.fg {
                Color::Red => "31",
                Color::Green => "32",
                Color::Blue => "34",
                Color::Magenta => "35",
                Color::Cyan => "36",
                Color::DarkGray => "90",
                _ => "39",
            });
        }
        bytes.extend([b"\x1b[", codes.join(";").as_bytes(), b"m"].concat());
        self.current_style = (cell.fg, cell.modifier);
    }
}
