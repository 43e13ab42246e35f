//! The list of tracks to open.

use std::sync::LazyLock;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::text::wrap_lines;
use crate::track::SAMPLES;
use crate::tui::draw::{BOLD, PaneSlot, SELECTED, draw_text};

const NAME_WIDTH: usize = 14;

/// Each entry's name and description, cached because reading a description parses its sample.
static ENTRIES: LazyLock<Vec<(&str, String)>> = LazyLock::new(|| {
    let samples = SAMPLES.iter().map(|sample| (sample.name, sample.description()));
    samples
        .chain([("a file…", "A track file, a NoLimits 2 export or a list of points".into())])
        .collect()
});

pub fn render(buffer: &mut Buffer, area: Rect, selected: usize) {
    let slot = PaneSlot::standalone(area);
    let inner = slot.draw_frame(buffer, slot.name_line("Open"));
    let mut lines = Vec::new();
    let mut selection_end = 0;
    for (index, (name, description)) in ENTRIES.iter().enumerate() {
        let mut name = Span::styled(
            format!(" {name:<0$}", NAME_WIDTH - 2),
            if index == selected { SELECTED } else { BOLD },
        );
        for text in wrap_lines(description, usize::from(inner.width).saturating_sub(NAME_WIDTH)) {
            // Only an entry's first line has its name.
            let prefix = std::mem::replace(&mut name, " ".repeat(NAME_WIDTH - 1).into());
            lines.push(Line::from(vec![prefix, format!(" {text}").into()]));
        }
        if index == selected {
            selection_end = lines.len();
        }
    }
    let scroll = selection_end.saturating_sub(inner.height.into());
    for (row, line) in lines.into_iter().skip(scroll).enumerate() {
        draw_text(buffer, inner, 0, row, line);
    }
}
