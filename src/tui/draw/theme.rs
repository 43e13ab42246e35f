//! Styles, from the terminal's own colours so that they suit dark and light backgrounds.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

/// Clears whatever style a cell had.
pub const PLAIN: Style = Style::new().fg(Color::Reset).remove_modifier(Modifier::all());
pub const BOLD: Style = PLAIN.add_modifier(Modifier::BOLD);
pub const FAINT: Style = PLAIN.add_modifier(Modifier::DIM);
pub const SELECTED: Style = PLAIN.add_modifier(Modifier::REVERSED);
pub const ALARM: Style = BOLD.fg(Color::Red);
pub const HEADING: Style = BOLD.fg(Color::Cyan);
/// The style of the digits of a number that a step has changed.
pub const CHANGED: Style = BOLD.fg(Color::Cyan);

/// How a trace is drawn.
#[derive(Clone, Copy)]
pub struct Pen {
    pub style: Style,
    /// The character that identifies the trace when colour or braille is unavailable.
    pub glyph: Option<char>,
    /// Whether to skip alternate cells, so that a trace underneath shows through.
    pub dashed: bool,
}

impl Pen {
    pub const fn solid(style: Style) -> Self {
        Self { style, glyph: None, dashed: false }
    }

    const fn with_glyph(colour: Color, glyph: char) -> Self {
        Self { glyph: Some(glyph), ..Self::solid(PLAIN.fg(colour)) }
    }

    pub const fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }
}

/// The pens for a chart's traces, in the order of its series.
pub const TRACES: [Pen; 4] = [
    Pen::solid(PLAIN.fg(Color::Green)),
    Pen::with_glyph(Color::Magenta, '+'),
    Pen::with_glyph(Color::Cyan, 'x'),
    Pen::with_glyph(Color::Red, '='),
];
/// The pen for the traces of the run that is being compared with.
pub const OTHER_RUN: Pen = Pen { glyph: Some('o'), ..Pen::solid(BOLD) };

/// The pens for the five bands of values by which the track is coloured, lowest first.
pub const BANDS: [Pen; 5] = [
    Pen::with_glyph(Color::Blue, '~'),
    Pen::with_glyph(Color::Cyan, ':'),
    Pen::solid(PLAIN.fg(Color::Green)),
    Pen::with_glyph(Color::Magenta, '+'),
    Pen::with_glyph(Color::Red, '#'),
];
/// The pen for the ground and anything else that is drawn only to give a sense of depth.
pub const SCENERY: Pen = Pen::solid(PLAIN.fg(Color::DarkGray));

/// What the terminal can show: whether it has colour, and whether it is limited to ASCII.
#[derive(Clone, Copy, Debug)]
pub struct Theme {
    pub colour: bool,
    pub ascii: bool,
}

impl Theme {
    /// The pen's glyph, if this theme draws with it.
    pub fn glyph(self, pen: Pen) -> Option<char> {
        pen.glyph.filter(|_| self.ascii || !self.colour)
    }

    /// The prefix of a trace's name in a legend: its glyph, if this theme draws with it.
    pub fn legend_prefix(self, pen: Pen) -> String {
        self.glyph(pen).map(|glyph| format!("{glyph}:")).unwrap_or_default()
    }

    /// Removes from a finished frame the colours and characters that the terminal cannot show.
    pub fn restrict_to_terminal(self, buffer: &mut Buffer) {
        for cell in &mut buffer.content {
            if cell.symbol() == " " && !cell.modifier.contains(Modifier::REVERSED) {
                cell.reset();
            } else if !self.colour {
                cell.modifier |=
                    if cell.fg == Color::DarkGray { Modifier::DIM } else { Modifier::empty() };
                cell.fg = Color::Reset;
            }
            if self.ascii && !cell.symbol().is_ascii() {
                cell.set_char(cell.symbol().chars().next().map_or('?', ascii_fallback));
            }
        }
    }
}

fn ascii_fallback(character: char) -> char {
    const FALLBACKS: &[(&str, char)] = &[
        ("─−", '-'),
        ("│", '|'),
        ("┌┐└┘├┤┬┴┼", '+'),
        ("━", '='),
        ("═", '~'),
        ("┈·…", '.'),
        ("┊", ':'),
        ("●", '@'),
        ("•", '*'),
        ("■", '#'),
        ("▲↑", '^'),
        ("▼↓", 'v'),
        ("←", '<'),
        ("→", '>'),
        ("°", 'd'),
        ("×", 'x'),
        ("µ", 'u'),
        ("Δ", 'D'),
        ("²", '2'),
    ];
    FALLBACKS
        .iter()
        .find(|(originals, _)| originals.contains(character))
        .map_or('?', |(_, fallback)| *fallback)
}
