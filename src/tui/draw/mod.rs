//! Drawing tools: styles, clipped text, framed boxes, a canvas of dots, and axes.

mod axis;
mod plot;
mod theme;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders, Widget};
use unicode_width::UnicodeWidthStr;

use crate::text::{cut_point_outside_number, truncate_with_ellipsis, wrap_lines};
pub use axis::{YAxis, area_right_of_gutter, nice_number_above, nice_number_below, x_ticks};
pub use plot::Plot;
pub use theme::{
    ALARM, BANDS, BOLD, CHANGED, FAINT, HEADING, OTHER_RUN, PLAIN, Pen, SCENERY, SELECTED, TRACES,
    Theme,
};

/// Writes a line at a column and row of `area`, cutting off whatever falls outside it.
pub fn draw_text<'a>(
    buffer: &mut Buffer,
    area: Rect,
    column: usize,
    row: usize,
    line: impl Into<Line<'a>>,
) {
    if column < area.width.into() && row < area.height.into() {
        let room = area.width - column as u16;
        buffer.set_line(
            area.x + column as u16,
            area.y + row as u16,
            &clip_before_number(line.into(), room.into()),
            room,
        );
    }
}

/// Truncates `line` before any number that would be cut in two at `max_width` columns.
fn clip_before_number(mut line: Line, max_width: usize) -> Line {
    if line.width() > max_width {
        let text = line.to_string();
        let cut = text
            .char_indices()
            .map(|(index, _)| index)
            .take_while(|&index| text[..index].width() <= max_width)
            .last();
        let mut bytes_to_keep = cut_point_outside_number(&text, cut.unwrap_or(0));
        for span in &mut line.spans {
            let length = bytes_to_keep.min(span.content.len());
            span.content.to_mut().truncate(length);
            bytes_to_keep -= length;
        }
    }
    line
}

/// Writes a line right-aligned in a row of `area`.
pub fn draw_text_right<'a>(buffer: &mut Buffer, area: Rect, row: usize, line: impl Into<Line<'a>>) {
    let line = line.into();
    draw_text(buffer, area, usize::from(area.width).saturating_sub(line.width()), row, line);
}

/// Wraps paragraphs into `area`, and ends with an ellipsis if they do not fit.
pub fn draw_paragraphs(
    buffer: &mut Buffer,
    area: Rect,
    paragraphs: &[impl AsRef<str>],
    style: Style,
) {
    let mut lines = wrap_paragraphs(paragraphs, area.width);
    let rows = usize::from(area.height);
    if lines.len() > rows && rows > 0 {
        let overflowing_line = format!("{} {}", lines[rows - 1], lines[rows]);
        lines[rows - 1] =
            truncate_with_ellipsis(&overflowing_line, usize::from(area.width).saturating_sub(1))
                .into_owned();
    }
    for (row, line) in lines.iter().enumerate() {
        draw_text(buffer, area, 0, row, Line::styled(line.as_str(), style));
    }
}

pub fn wrap_paragraphs(paragraphs: &[impl AsRef<str>], width: u16) -> Vec<String> {
    paragraphs.iter().flat_map(|text| wrap_lines(text.as_ref(), width.into())).collect()
}

/// The first of the choices that fits in `width` columns, or else the last.
pub fn first_fitting_line<'a>(width: u16, choices: impl IntoIterator<Item = Line<'a>>) -> Line<'a> {
    let mut chosen = Line::default();
    for choice in choices {
        chosen = choice;
        if chosen.width() <= width.into() {
            break;
        }
    }
    chosen
}

/// Where a pane goes, and how it joins the pane above and below it.
#[derive(Clone, Copy)]
pub struct PaneSlot {
    pub area: Rect,
    pub focused: bool,
    /// Whether the top border is also the bottom border of the pane above.
    pub joined_above: bool,
    /// Whether the pane below supplies the bottom border.
    pub joined_below: bool,
}

impl PaneSlot {
    pub fn standalone(area: Rect) -> Self {
        Self { area, focused: false, joined_above: false, joined_below: false }
    }

    /// Splits the slot into parts that share borders, with heights in proportion to `weights`.
    pub fn split_vertically(self, weights: &[u16]) -> Vec<Self> {
        let rows = self.area.height.saturating_sub(u16::from(!self.joined_below));
        let total_weight = weights.iter().sum::<u16>().max(1);
        // The first parts get any spare rows.
        let top = |index: usize| {
            let weight_above: u16 = weights[..index].iter().sum();
            weight_above * (rows / total_weight) + weight_above.min(rows % total_weight)
        };
        let part = |index: usize| {
            let is_last = index + 1 == weights.len();
            let bottom = if is_last { self.area.height } else { top(index + 1) };
            Self {
                area: Rect {
                    y: self.area.y + top(index),
                    height: bottom - top(index),
                    ..self.area
                },
                joined_above: self.joined_above || index > 0,
                joined_below: self.joined_below || !is_last,
                ..self
            }
        };
        (0..weights.len()).map(part).collect()
    }

    /// Columns that a title may take.
    pub fn max_title_width(&self) -> u16 {
        self.area.width.saturating_sub(2)
    }

    /// The pane's name, styled as the start of its title.
    pub fn name_line(&self, name: &str) -> Line<'static> {
        let name = Span::styled(name.to_owned(), if self.focused { SELECTED } else { BOLD });
        Line::from(vec![" ".into(), name, " ".into()])
    }

    /// Draws the frame with a title, and returns the area inside.
    pub fn draw_frame(&self, buffer: &mut Buffer, title: Line) -> Rect {
        let borders = if self.joined_below { Borders::ALL - Borders::BOTTOM } else { Borders::ALL };
        let mut border_symbols = ratatui::symbols::border::PLAIN;
        if self.joined_above {
            border_symbols.top_left = "├";
            border_symbols.top_right = "┤";
        }
        let block = Block::new().borders(borders).border_set(border_symbols).border_style(FAINT);
        let inner = block.inner(self.area);
        block.render(self.area, buffer);
        self.draw_title(buffer, title);
        inner
    }

    pub fn draw_title(&self, buffer: &mut Buffer, title: Line) {
        self.write_on_frame(buffer, 0, 1, title);
    }

    /// Writes on the bottom border, `column` cells from the left corner, unless that would
    /// overwrite other text.
    pub fn draw_footer<'a>(&self, buffer: &mut Buffer, column: usize, text: impl Into<Line<'a>>) {
        let text = text.into();
        let y = self.area.bottom().saturating_sub(1);
        let is_free = |x: usize| {
            x < self.area.width.into()
                && buffer.cell((self.area.x + x as u16, y)).is_some_and(|cell| cell.symbol() == "─")
        };
        if !self.joined_below && (column..column + text.width()).all(is_free) {
            self.write_on_frame(
                buffer,
                usize::from(self.area.height).saturating_sub(1),
                column,
                text,
            );
        }
    }

    /// Draws a labelled tick on the bottom border, if it fits. `x` is in dots from the left edge of
    /// a plot that starts right of the gutter.
    pub fn draw_x_tick(&self, buffer: &mut Buffer, x: f64, label: &str) {
        let column = usize::from(axis::GUTTER_WIDTH) + 1 + x as usize / 2;
        self.draw_footer(buffer, column, Line::styled(format!("┴{label}"), FAINT));
    }

    fn write_on_frame(&self, buffer: &mut Buffer, row: usize, column: usize, text: Line) {
        let within_corners = Rect { width: self.area.width.saturating_sub(1), ..self.area };
        let style = PLAIN.patch(text.style);
        draw_text(buffer, within_corners, column, row, text.style(style));
    }
}
