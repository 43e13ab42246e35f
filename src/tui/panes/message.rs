//! The status message. It goes on the bottom line, or in a box over the panes if it is expanded and
//! too long for one line.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};
use unicode_width::UnicodeWidthStr;

use crate::text::{truncate_with_ellipsis, wrap_with_hanging_indent};
use crate::tui::draw::{
    ALARM, BOLD, FAINT, PLAIN, PaneSlot, draw_paragraphs, draw_text, draw_text_right,
    wrap_paragraphs,
};
use crate::tui::state::StatusMessage;

/// The width of the hint that follows a truncated message, in columns.
const MORE_HINT_WIDTH: usize = " e more".len();
const HELP_HINT: &str = "  ? help  q quit";

/// Whether a message is expanded and needs more than one line of this width.
pub fn needs_box(message: &StatusMessage, width: u16) -> bool {
    message.is_expanded
        && (!message.assumptions.is_empty() || message.one_line_text().width() > width.into())
}

pub fn render_line(message: &StatusMessage, buffer: &mut Buffer, area: Rect) {
    let style = if message.is_error { ALARM } else { PLAIN };
    let line = message.one_line_text();
    let width = usize::from(area.width);
    if line.width() + HELP_HINT.len() <= width {
        draw_text_right(buffer, area, 0, Span::styled(HELP_HINT, FAINT));
    }
    if line.width() <= width {
        return draw_text(buffer, area, 0, 0, Span::styled(line, style));
    }
    let truncated = truncate_with_ellipsis(&line, width - MORE_HINT_WIDTH - 2);
    draw_text(buffer, area, 0, 0, Span::styled(truncated, style));
    draw_text_right(buffer, area, 0, vec![Span::styled(" e", BOLD), Span::styled(" more", FAINT)]);
}

/// Draws a message in a box at the bottom of `area`, over whatever is there.
pub fn render_box(message: &StatusMessage, buffer: &mut Buffer, area: Rect) {
    let width = area.width.saturating_sub(4);
    let mut lines = wrap_paragraphs(&message.text, width);
    lines.extend(
        message
            .assumptions
            .iter()
            .flat_map(|text| wrap_with_hanging_indent("- ", text, width.into())),
    );
    let height = (lines.len() + 2).min(area.height.into()) as u16;
    let slot = PaneSlot::standalone(Rect { y: area.bottom() - height, height, ..area });
    Clear.render(slot.area, buffer);
    let title =
        if message.assumptions.is_empty() { Line::default() } else { slot.name_line("Assumed") };
    let inner = slot.draw_frame(buffer, title).inner(Margin::new(1, 0));
    draw_paragraphs(buffer, inner, &lines, if message.is_error { ALARM } else { PLAIN });
}
