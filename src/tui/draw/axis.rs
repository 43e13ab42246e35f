//! Axes with round values.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::{FAINT, draw_text, draw_text_right};
use crate::text::format_compact;

/// The width of a chart's y labels, in columns. All charts share it, so that their axes align.
pub(super) const GUTTER_WIDTH: u16 = 6;
/// An axis of up to this many rows has a label on every row.
const MAX_FULLY_LABELLED_ROWS: u16 = 7;

/// The part of `area` that is right of the y labels.
pub fn area_right_of_gutter(area: Rect) -> Rect {
    Rect { x: area.x + GUTTER_WIDTH, width: area.width.saturating_sub(GUTTER_WIDTH), ..area }
}

/// The smallest of 1, 2, 5, 10, 20 and so on that is at least `value`.
pub fn nice_number_above(value: f64) -> f64 {
    let decade = libm::pow(10.0_f64, libm::log10(value).floor());
    [1.0, 2.0, 5.0]
        .map(|step| step * decade)
        .into_iter()
        .find(|&round| round >= value * (1.0 - 1e-9))
        .unwrap_or(10.0 * decade)
}

/// The largest of 1, 2, 5, 10, 20 and so on that is at most `value`.
pub fn nice_number_below(value: f64) -> f64 {
    1.0 / nice_number_above(1.0 / value)
}

/// Round values from `from` to `to` with their labels, spaced to fit `columns`.
pub fn x_ticks(from: f64, to: f64, columns: u16, unit: &str) -> Vec<(f64, String)> {
    let ticks_with_spacing = |min_columns_apart: f64| {
        let step = nice_number_above((to - from) * min_columns_apart / f64::from(columns.max(1)));
        let decimals = (-libm::log10(step).floor()).clamp(0.0, 12.0) as usize;
        let values =
            (0..columns).map(|index| ((from / step - 1e-9).ceil() + f64::from(index)) * step + 0.0);
        values
            .take_while(|&value| value <= to)
            .map(|value| (value, format!("{value:.decimals$} {unit}")))
            .collect::<Vec<_>>()
    };
    let label_width = ticks_with_spacing(7.0).last().map_or(0, |(_, label)| label.len());
    ticks_with_spacing((label_width + 3).max(7) as f64)
}

/// A vertical scale on which the middle of every row is a round value, so no label is approximate.
pub struct YAxis {
    /// The difference in value from one row to the next.
    per_row: f64,
    /// The value in the middle of the top row, as a multiple of `per_row`.
    top: f64,
    rows: u16,
}

impl YAxis {
    /// The tightest scale that shows all of `min..=max`.
    pub fn covering(min: f64, max: f64, rows: u16) -> Self {
        let (min, max) =
            if min <= max && (max - min).is_finite() { (min, max) } else { (0.0, 0.0) };
        let magnitude = min.abs().max(max.abs());
        let spread = if max > min {
            (max - min).max(1e-13 * magnitude).max(1e-30)
        } else if magnitude > 0.0 {
            magnitude
        } else {
            1.0
        };
        let decade = libm::log10(spread / f64::from(rows.max(1))).floor() as i32;
        // A tall axis labels every second row, where twice 4 or 6 would not be round.
        let mantissas: &[f64] = if rows <= MAX_FULLY_LABELLED_ROWS {
            &[1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0]
        } else {
            &[1.0, 1.5, 2.0, 2.5, 3.0, 5.0]
        };
        let steps = (decade..decade + 16).flat_map(|power| {
            mantissas.iter().map(move |mantissa| mantissa * 10.0_f64.powi(power))
        });
        let mut axis = Self { per_row: 1.0, top: 0.0, rows };
        for per_row in steps {
            let low_row = (min / per_row + 0.374).floor();
            let high_row = (max / per_row - 0.624).ceil();
            let spare_rows = f64::from(rows) - (high_row - low_row + 1.0);
            // Spare rows go on the side that the data is on, or half to each.
            let rows_above = if low_row == 0.0 && high_row > 0.0 {
                spare_rows
            } else if high_row == 0.0 && low_row < 0.0 {
                0.0
            } else {
                (spare_rows / 2.0).ceil()
            };
            axis = Self { per_row, top: high_row + rows_above, rows };
            if spare_rows >= 0.0 {
                break;
            }
        }
        axis
    }

    /// The position of `value`, in dots from the top. A row's value lies on a dot and not between
    /// two, or a steady trace there would flicker from one to the other.
    pub fn dot_row(&self, value: f64) -> f64 {
        (self.top - value / self.per_row) * 4.0 + 2.5
    }

    /// Labels the rows in `gutter`. Returns a note of the common factor or offset, if the labels
    /// had to be shortened by one.
    fn draw_labels(&self, buffer: &mut Buffer, gutter: Rect) -> Option<String> {
        let bottom = self.top + 1.0 - f64::from(self.rows);
        let base = if self.top.abs().min(bottom.abs()) > 200.0 { bottom } else { 0.0 };
        let largest = (self.top - base).abs().max((bottom - base).abs()) * self.per_row;
        let power = if self.per_row < 0.01 || largest >= 1e4 {
            libm::log10(largest.max(self.per_row)).floor() as i32
        } else {
            0
        };
        let label_interval = [(MAX_FULLY_LABELLED_ROWS, 1.0), (20, 2.0)]
            .into_iter()
            .find(|(rows, _)| self.rows <= *rows)
            .map_or(4.0, |(_, interval)| interval);
        let label_area = Rect { width: gutter.width.saturating_sub(1), ..gutter };
        for row in 0..self.rows {
            let rows_above_base = self.top - f64::from(row) - base;
            if rows_above_base % label_interval == 0.0 {
                let text = format_compact(rows_above_base * self.per_row / 10.0_f64.powi(power), 4);
                let label_area =
                    if text.len() > label_area.width.into() { gutter } else { label_area };
                draw_text_right(buffer, label_area, row.into(), Line::styled(text, FAINT));
            }
        }
        let factor = (power != 0).then(|| format!("×1e{power}"));
        let offset =
            (base != 0.0).then(|| format!("from {}", format_compact(base * self.per_row, 15)));
        factor.into_iter().chain(offset).reduce(|factor, offset| format!("{factor} {offset}"))
    }

    /// Labels the rows left of `plot`, and puts any factor or offset in the plot's corner.
    pub fn render(&self, buffer: &mut Buffer, plot: Rect) {
        let gutter = Rect {
            x: plot.x.saturating_sub(GUTTER_WIDTH),
            width: GUTTER_WIDTH.min(plot.x),
            ..plot
        };
        if let Some(note) = self.draw_labels(buffer, gutter) {
            let is_free = |row: &u16| {
                (0..note.len() as u16).all(|x| {
                    buffer.cell((plot.x + x, plot.y + row)).is_some_and(|cell| cell.symbol() == " ")
                })
            };
            let row = (0..plot.height).find(is_free).unwrap_or(0);
            draw_text(buffer, plot, 0, row.into(), Line::styled(note, FAINT));
        }
    }
}
