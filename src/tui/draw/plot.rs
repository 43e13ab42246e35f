//! A canvas of dots, two across and four down to a cell, which are about square.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};

use super::{Pen, Theme};

/// The bit of a braille character for each row and column of its dots.
const BRAILLE: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

#[derive(Clone, Copy, Default)]
struct PlotCell {
    dots: u8,
    glyph: Option<char>,
    style: Style,
    /// The distance from the baseline to the dot that set the cell's style.
    priority: f64,
}

/// A braille canvas. Positions are in dots from the top left. Anything outside, or not finite, is
/// not drawn.
pub struct Plot {
    area: Rect,
    theme: Theme,
    cells: Vec<PlotCell>,
    /// While set, a cell that traces share goes to the one farthest from this row of dots, so that
    /// a trace resting at zero does not hide one that is moving.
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
        self.cells.get_mut(
            inside.then(|| y as usize / 4 * usize::from(self.area.width) + x as usize / 2)?,
        )
    }

    /// Sets one dot. Without a baseline, a cell takes the style of the last pen to touch it.
    pub fn draw_dot(&mut self, [x, y]: [f64; 2], pen: Pen) {
        let glyph = self.theme.glyph(pen);
        let priority = self.baseline.map(|baseline| ((y - baseline).abs() * 10.0).round());
        if let Some(ink) =
            self.cell_mut([x, y]).filter(|_| !pen.dashed || (x as usize / 2).is_multiple_of(2))
        {
            ink.dots |= BRAILLE[y as usize % 4][x as usize % 2];
            if priority.is_none_or(|priority| priority >= ink.priority) {
                *ink =
                    PlotCell { glyph, style: pen.style, priority: priority.unwrap_or(0.0), ..*ink };
            }
        }
    }

    pub fn draw_line(&mut self, from: [f64; 2], to: [f64; 2], pen: Pen) {
        // Only the part on the canvas is walked, so a far-off end costs nothing.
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
            for along in
                (0..=steps as u32).map(|step| enter + (leave - enter) * f64::from(step) / steps)
            {
                self.draw_dot([0, 1].map(|axis| from[axis] + along * (to[axis] - from[axis])), pen);
            }
        }
    }

    /// Joins the points in order. A `None` breaks the line.
    pub fn draw_polyline(
        &mut self,
        points: impl IntoIterator<Item: Into<Option<[f64; 2]>>>,
        pen: Pen,
    ) {
        let mut last = None;
        for point in points.into_iter().map(Into::into) {
            if let Some(point) = point {
                self.draw_line(last.unwrap_or(point), point, pen);
            }
            last = point;
        }
    }

    /// Puts a character over whatever is in the cell.
    pub fn draw_glyph(&mut self, at: [f64; 2], glyph: char, style: Style) {
        if let Some(ink) = self.cell_mut(at) {
            *ink = PlotCell { dots: 0, glyph: Some(glyph), style, priority: f64::INFINITY };
        }
    }

    /// Writes `text` next to a position, where it hides the fewest cells of dots, and at most
    /// `may_hide`. Returns whether there was room.
    pub fn place_label(
        &mut self,
        [x, y]: [f64; 2],
        text: &str,
        style: Style,
        may_hide: usize,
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
        let places = |[dx, dy]: [f64; 2]| {
            (0..).map(move |index| [x + dx + 2.0 * f64::from(index), y + dy]).zip(text.chars())
        };
        let hidden = |offset: [f64; 2]| -> Option<usize> {
            let cell = |(at, _)| {
                self.cell_mut(at)
                    .filter(|ink| ink.priority < f64::INFINITY)
                    .map(|ink| usize::from(ink.dots != 0))
            };
            let count: Option<usize> = places(offset).map(cell).sum();
            // Two labels that touched would read as one number.
            let ends = [-2.0, width].map(|beside| [x + offset[0] + beside, y + offset[1]]);
            let is_touching = ends.into_iter().any(|end| {
                end != [x, y] && self.cell_mut(end).is_some_and(|ink| ink.priority == f64::INFINITY)
            });
            count.filter(|_| !is_touching)
        };
        let counts = offsets.map(hidden);
        let best = counts
            .into_iter()
            .zip(offsets)
            .filter_map(|(count, offset)| Some((count?, offset)))
            .min_by_key(|(count, _)| *count);
        let best = best.filter(|(count, _)| *count <= may_hide);
        best.into_iter()
            .flat_map(|(_, offset)| places(offset))
            .for_each(|(at, glyph)| self.draw_glyph(at, glyph, style));
        best.is_some()
    }

    /// Whether a place is on the canvas, or within `margin` dots of it.
    pub fn is_near(&self, at: [f64; 2], margin: f64) -> bool {
        at.into_iter().zip(self.size()).all(|(at, size)| (-margin..size + margin).contains(&at))
    }

    /// Puts a character in the cell if nothing is there.
    pub fn draw_glyph_if_empty(&mut self, at: [f64; 2], glyph: char, style: Style) {
        if self.cell_mut(at).is_some_and(|ink| ink.dots == 0 && ink.glyph.is_none()) {
            self.draw_glyph(at, glyph, style);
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
            later.for_each(|ink| ink.style = ink.style.add_modifier(Modifier::DIM));
        }
    }

    pub fn render(&self, buffer: &mut Buffer) {
        for (place, ink) in self.area.positions().zip(&self.cells) {
            let dots = || {
                if self.theme.ascii {
                    Some(ascii_for_dots(ink.dots))
                } else {
                    char::from_u32(0x2800 + u32::from(ink.dots))
                }
            };
            let glyph = ink.glyph.or_else(|| dots().filter(|_| ink.dots != 0));
            if let Some((cell, glyph)) = buffer.cell_mut(place).zip(glyph) {
                cell.set_char(glyph).set_style(ink.style);
            }
        }
    }
}

/// The ASCII character that sits at about the height of these dots.
fn ascii_for_dots(dots: u8) -> char {
    match BRAILLE.map(|[left, right]| dots & (left | right) != 0) {
        [true, _, false, false] => '\'',
        [false, false, false, true] => '_',
        [false, false, true, true] => '.',
        [false, _, _, false] => '-',
        _ => '*',
    }
}
