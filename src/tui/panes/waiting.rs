//! The placeholder screen that is shown until a solver prints its first row.

use std::path::Path;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::Line;

use super::FrameContext;
use crate::text::{escape_control_chars, file_label, wrap_lines};
use crate::tui::draw::{BOLD, FAINT, PaneSlot, draw_text};

pub fn render(context: &FrameContext, buffer: &mut Buffer, area: Rect) {
    let live = &context.app.live;
    let Some(stream) = live.stream() else { return };
    let source = match &live.solver {
        Some(solver) => format!("`{}`", escape_control_chars(&solver.command.to_string_lossy())),
        None if stream.feed.path == Path::new("-") => "standard input".into(),
        None => file_label(&stream.feed.path),
    };
    let headline = match stream.outcome() {
        Some(_) => format!("No rows to show from {source}. R runs it again."),
        None => format!("Waiting for the first row from {source}…"),
    };
    let inner =
        PaneSlot::standalone(area).draw_frame(buffer, Line::default()).inner(Margin::new(1, 0));
    let styled = |text: &str, style| {
        wrap_lines(text, inner.width.into()).into_iter().map(move |line| Line::styled(line, style))
    };
    let mut lines: Vec<Line> = styled(&headline, BOLD).chain([Line::default()]).collect();
    let messages = stream.feed.messages.latest();
    let message_lines: Vec<Line> = messages.iter().flat_map(|line| styled(line, FAINT)).collect();
    let free_rows = usize::from(inner.height).saturating_sub(lines.len());
    lines.extend_from_slice(&message_lines[message_lines.len().saturating_sub(free_rows)..]);
    for (row, line) in lines.into_iter().take(inner.height.into()).enumerate() {
        draw_text(buffer, inner, 0, row, line);
    }
}
