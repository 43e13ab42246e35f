//! A canvas of dots, two across and four down to a cell, which are about square.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};

use super::{Pen, Theme};

/// The bit of a braille character for each row and column of its dots.
const BRAILLE_BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

#[derive(Clone, Copy, Default)]
struct PlotCell {
    dots: u8,
    glyph: Option<char>,
    style: Style,
    /// The distance from the baseline to the dot that set the cell's style, in tenths of a dot.
    /// The value is infinite for a cell that holds a label or a marker.
    priority: f64,
}

/// A braille canvas. Positions are in dots from the top left. Anything outside, or not finite, is
/// not drawn.
pub struct Plot {
    area: Rect,
    theme: Theme,
    cells: Vec<PlotCell>,
    /// A row of dots. While it is set, a cell that several traces cross takes the style of the one
    /// farthest from this row, so that a trace resting at zero does not hide one that is moving.
    pub baseline: Option<f64>,
}

impl Plot {
    pub fn new(area: Rect, theme: Theme) -> Self {
        Self { area, theme, cells: vec![PlotCell::default(); area.area() as usize], baseline: None }
    }

    pub fn size(&self) -> [f64; 2] {
        [2.0 * f64::from(self.area.width), 4.0 * f64::from(self.area.height)]
    }

    fn cell_mut(&mut self, [x, y]: [f64; 2]) -> Option<&mut PlotCell> {
        let [width, height] = self.size();
        let inside = (0.0..width).contains(&x) && (0.0..height).contains(&y);
        let index =
            inside.then(|| y as usize / 4 * usize::from(self.area.width) + x as usize / 2)?;
        self.cells.get_mut(index)
    }

    /// Sets one dot. Without a baseline, a cell takes the style of the last pen to touch it.
    pub fn draw_dot(&mut self, [x, y]: [f64; 2], pen: Pen) {
        let glyph = self.theme.glyph(pen);
        let priority = self.baseline.map(|baseline| ((y - baseline).abs() * 10.0).round());
        let is_pen_down = !pen.dashed || (x as usize / 2).is_multiple_of(2);
        if let Some(cell) = self.cell_mut([x, y]).filter(|_| is_pen_down) {
            cell.dots |= BRAILLE_BITS[y as usize % 4][x as usize % 2];
            if priority.is_none_or(|priority| priority >= cell.priority) {
                *cell = PlotCell {
                    glyph,
                    style: pen.style,
                    priority: priority.unwrap_or(0.0),
                    ..*cell
                };
            }
        }
    }

    pub fn draw_line(&mut self, from: [f64; 2], to: [f64; 2], pen: Pen) {
        // The line is clipped to the canvas, so a far-off end costs nothing. `enter` and `leave`
        // are fractions of the way from `from` to `to`.
        let mut enter = 0.0_f64;
        let mut leave = 1.0_f64;
        for ((from, to), size) in from.into_iter().zip(to).zip(self.size()) {
            let [a, b] = [-1.0, size + 1.0].map(|edge| (edge - from) / (to - from));
            enter = enter.max(a.min(b));
            leave = leave.min(a.max(b));
        }
        let length = (to[0] - from[0]).abs().max((to[1] - from[1]).abs());
        if enter <= leave && length.is_finite() {
            let steps = ((leave - enter) * length).ceil().clamp(1.0, 4000.0);
            for fraction in
                (0..=steps as u32).map(|step| enter + (leave - enter) * f64::from(step) / steps)
            {
                self.draw_dot(
                    [0, 1].map(|axis| from[axis] + fraction * (to[axis] - from[axis])),
                    pen,
                );
            }
        }
    }

    /// Joins the points in order. A `None` breaks the line.
    pub fn draw_polyline(
        &mut self,
        points: impl IntoIterator<Item: Into<Option<[f64; 2]>>>,
        pen: Pen,
    ) {
        let mut previous = None;
        for point in points.into_iter().map(Into::into) {
            if let Some(point) = point {
                self.draw_line(previous.unwrap_or(point), point, pen);
            }
            previous = point;
        }
    }

    /// Puts a character over whatever is in the cell.
    pub fn draw_glyph(&mut self, position: [f64; 2], glyph: char, style: Style) {
        if let Some(cell) = self.cell_mut(position) {
            *cell = PlotCell { dots: 0, glyph: Some(glyph), style, priority: f64::INFINITY };
        }
    }

    /// Writes `text` next to a position, where it hides the fewest cells that have dots, and at
    /// most `max_hidden_cells` of them. Returns whether there was room.
    pub fn place_label(
        &mut self,
        [x, y]: [f64; 2],
        text: &str,
        style: Style,
        max_hidden_cells: usize,
    ) -> bool {
        let width = 2.0 * text.chars().count() as f64;
        let left = -width;
        let middle = -2.0 * (width / 4.0).floor();
        let offsets = [
            [middle, -4.0],
            [2.0, 0.0],
            [left, 0.0],
            [2.0, -4.0],
            [left, -4.0],
            [middle, 4.0],
            [2.0, 4.0],
            [left, 4.0],
            [middle, -8.0],
            [middle, 8.0],
        ];
        let positioned_chars = |[dx, dy]: [f64; 2]| {
            (0..).map(move |index| [x + dx + 2.0 * f64::from(index), y + dy]).zip(text.chars())
        };
        let count_hidden_cells = |offset: [f64; 2]| -> Option<usize> {
            let hidden_in_cell = |(position, _)| {
                self.cell_mut(position)
                    .filter(|cell| cell.priority < f64::INFINITY)
                    .map(|cell| usize::from(cell.dots != 0))
            };
            let count: Option<usize> = positioned_chars(offset).map(hidden_in_cell).sum();
            // Two labels that touched would read as one number.
            let neighbours = [-2.0, width].map(|dx| [x + offset[0] + dx, y + offset[1]]);
            let is_touching = neighbours.into_iter().any(|neighbour| {
                neighbour != [x, y]
                    && self.cell_mut(neighbour).is_some_and(|cell| cell.priority == f64::INFINITY)
            });
            count.filter(|_| !is_touching)
        };
        let counts = offsets.map(count_hidden_cells);
        let best = counts
            .into_iter()
            .zip(offsets)
            .filter_map(|(count, offset)| Some((count?, offset)))
            .min_by_key(|(count, _)| *count);
        let Some((_, offset)) = best.filter(|(count, _)| *count <= max_hidden_cells) else {
            return false;
        };
        for (position, glyph) in positioned_chars(offset) {
            self.draw_glyph(position, glyph, style);
        }
        true
    }

    /// Whether a position is on the canvas, or within `margin` dots of it.
    pub fn is_near(&self, position: [f64; 2], margin: f64) -> bool {
        position
            .into_iter()
            .zip(self.size())
            .all(|(coordinate, size)| (-margin..size + margin).contains(&coordinate))
    }

    /// Puts a character in the cell if nothing is there.
    pub fn draw_glyph_if_empty(&mut self, position: [f64; 2], glyph: char, style: Style) {
        if self.cell_mut(position).is_some_and(|cell| cell.dots == 0 && cell.glyph.is_none()) {
            self.draw_glyph(position, glyph, style);
        }
    }

    /// Draws a vertical line in the column of cells at `x`, behind the traces.
    pub fn draw_vertical_rule(&mut self, x: f64, glyph: char, style: Style) {
        (0..self.area.height)
            .for_each(|row| self.draw_glyph_if_empty([x, 4.0 * f64::from(row)], glyph, style));
    }

    /// Draws a horizontal line in the row of cells at `y`, behind the traces.
    pub fn draw_horizontal_rule(&mut self, y: f64, glyph: char, style: Style) {
        (0..self.area.width).for_each(|column| {
            self.draw_glyph_if_empty([2.0 * f64::from(column), y], glyph, style)
        });
    }

    /// Dims every cell to the right of the one at `x`.
    pub fn dim_after(&mut self, x: f64) {
        for row in self.cells.chunks_mut(usize::from(self.area.width).max(1)) {
            let later = row.iter_mut().skip(x as usize / 2 + 1);
            later.for_each(|cell| cell.style = cell.style.add_modifier(Modifier::DIM));
        }
    }

    pub fn render(&self, buffer: &mut Buffer) {
        for (position, cell) in self.area.positions().zip(&self.cells) {
            let dots_glyph = || {
                if self.theme.ascii {
                    Some(ascii_for_dots(cell.dots))
                } else {
                    char::from_u32(0x2800 + u32::from(cell.dots))
                }
            };
            let glyph = cell.glyph.or_else(|| dots_glyph().filter(|_| cell.dots != 0));
            if let Some((buffer_cell, glyph)) = buffer.cell_mut(position).zip(glyph) {
                buffer_cell.set_char(glyph).set_style(cell.style);
            }
        }
    }
}

/// The ASCII character that sits at about the height of these dots.
fn ascii_for_dots(dots: u8) -> char {
    match BRAILLE_BITS.map(|[left, right]| dots & (left | right) != 0) {
        [true, _, false, false] => '\'',
        [false, false, false, true] => '_',
        [false, false, true, true] => '.',
        [false, _, _, false] => '-',
        _ => '*',
    }
}
