//! Encoding the difference between two frames in as few bytes as possible.
//!
//! Ratatui's own backend spends more, on absolute moves and 256-colour codes, and it prints or
//! waits when the terminal has gone.

use std::io::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

const MODIFIERS: [(Modifier, &str); 3] =
    [(Modifier::BOLD, "1"), (Modifier::DIM, "2"), (Modifier::REVERSED, "7")];

#[derive(Default)]
pub struct FrameEncoder {
    /// What the terminal shows, if that is known.
    shown: Option<Buffer>,
    current_style: (Color, Modifier),
}

impl FrameEncoder {
    /// Makes the next frame start from a cleared screen.
    pub fn invalidate(&mut self) {
        self.shown = None;
    }

    /// Returns the bytes to write, which are empty if nothing changed.
    pub fn encode_frame(&mut self, frame: Buffer) -> Vec<u8> {
        let mut bytes = Vec::new();
        let shown =
            self.shown.take().filter(|shown| shown.area == frame.area).unwrap_or_else(|| {
                bytes.extend(b"\x1b[m\x1b[2J");
                self.current_style = Default::default();
                Buffer::empty(frame.area)
            });
        let mut caret = None;
        // Writing to a vector cannot fail.
        for (x, y, cell) in shown.diff(&frame) {
            let _ = match caret {
                Some(caret) if caret == (x, y) => Ok(()),
                Some((from, row)) if row == y && from + 1 == x => write!(bytes, "\x1b[C"),
                Some((from, row)) if row == y && from < x => write!(bytes, "\x1b[{}C", x - from),
                _ => write!(bytes, "\x1b[{};{}H", y + 1, x + 1),
            };
            self.set_style(cell, &mut bytes);
            bytes.extend(cell.symbol().as_bytes());
            // Terminals disagree about wide characters, so the place is stated afresh after one.
            caret = (cell.symbol().width() == 1).then_some((x + 1, y));
        }
        self.shown = Some(frame);
        bytes
    }

    /// Changes to the cell's style. A blank looks the same in any that is not reversed.
    fn set_style(&mut self, cell: &Cell, bytes: &mut Vec<u8>) {
        let (colour, modifier) = self.current_style;
        let blank =
            cell.symbol() == " " && !(modifier | cell.modifier).contains(Modifier::REVERSED);
        if blank || self.current_style == (cell.fg, cell.modifier) {
            return;
        }
        let reset = !cell.modifier.contains(modifier)
            || (cell.fg == Color::Reset && colour != Color::Reset);
        let (colour, modifier) = if reset { Default::default() } else { (colour, modifier) };
        let mut codes = if reset { vec![""] } else { vec![] };
        codes.extend(
            MODIFIERS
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
