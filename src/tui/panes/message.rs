//! A message: on the bottom line, or if it is open and too long for that, in front of the panes.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};
use unicode_width::UnicodeWidthStr;

use crate::text::{wrap_with_hanging_indent, truncate_with_ellipsis};
use crate::tui::draw::{ALARM, BOLD, FAINT, PLAIN, Slot, lines_of, put, put_paragraphs, put_right};
use crate::tui::state::Message;

/// The columns of the hint that follows a message that is cut.
const MORE_HINT_WIDTH: usize = " e more".len();
const HELP_HINT: &str = "  ? help  q quit";

/// Whether a message is expanded and needs more than one line of this width.
pub fn needs_box(message: &Message, width: u16) -> bool {
    message.is_open && (!message.assumptions.is_empty() || message.line().width() > width.into())
}

pub fn render_line(message: &Message, buffer: &mut Buffer, area: Rect) {
    let style = if message.is_error { ALARM } else { PLAIN };
    let line = message.line();
    let width = usize::from(area.width);
    if line.width() + HELP_HINT.len() <= width {
        put_right(buffer, area, 0, Span::styled(HELP_HINT, FAINT));
    }
    if line.width() <= width {
        return put(buffer, area, 0, 0, Span::styled(line, style));
    }
    put(buffer, area, 0, 0, Span::styled(truncate_with_ellipsis(&line, width - MORE_HINT_WIDTH - 2), style));
    put_right(buffer, area, 0, vec![Span::styled(" e", BOLD), Span::styled(" more", FAINT)]);
}

/// Draws a message in a box at the bottom of `area`, over whatever is there.
pub fn render_box(message: &Message, buffer: &mut Buffer, area: Rect) {
    let width = area.width.saturating_sub(4);
    let mut lines = lines_of(&message.text, width);
    lines.extend(message.assumptions.iter().flat_map(|text| wrap_with_hanging_indent("- ", text, width.into())));
    let height = (lines.len() + 2).min(area.height.into()) as u16;
    let slot = Slot::alone(Rect { y: area.bottom() - height, height, ..area });
    Clear.render(slot.area, buffer);
    let title = if message.assumptions.is_empty() { Line::default() } else { slot.name("Assumed") };
    let inner = slot.frame(buffer, title).inner(Margin::new(1, 0));
    put_paragraphs(buffer, inner, &lines, if message.is_error { ALARM } else { PLAIN });
}
