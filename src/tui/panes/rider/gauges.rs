//! The seat's speed in large digits, a dial of its vertical force, and the rest in numbers.

use std::f64::consts::PI;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use crate::ride::TrackColouring;
use crate::text::format_signed;
use crate::tick::Column;
use crate::tui::draw::{
    ALARM, BANDS, BOLD, FAINT, PaneSlot, Pen, Plot, draw_text, draw_text_right,
};
use crate::tui::panes::FrameContext;

/// The forces at the ends of the dial, g.
const DIAL_RANGE: [f64; 2] = [-2.0, 6.0];
/// The magnitude of the force at either end of a bar, g.
const BAR_FULL_SCALE: f64 = 2.0;
/// The three rows of each of the digits 0 to 9.
const LARGE_DIGITS: [&str; 3] = [
    "█▀█ ▀█  ▀▀█ ▀▀█ █ █ █▀▀ █▀▀ ▀▀█ █▀█ █▀█ ",
    "█ █  █  █▀▀ ▀▀█ ▀▀█ ▀▀█ █▀█   █ █▀█ ▀▀█ ",
    "▀▀▀ ▀▀▀ ▀▀▀ ▀▀▀   ▀ ▀▀▀ ▀▀▀   ▀ ▀▀▀ ▀▀▀ ",
];

pub fn render(context: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    let now = &context.app.cursor().now;
    let units = context.app.track().units();
    let inner = slot.draw_frame(buffer, slot.name_line("Seat"));
    let dial_rows = (inner.width / 4 + 1).min(inner.height.saturating_sub(9));
    let [_, speed, dial, numbers, _] =
        Layout::vertical([Fill(1), Length(4), Length(dial_rows), Length(7), Fill(1)]).areas(inner);
    draw_speed(context, buffer, speed);
    draw_dial(context, buffer, dial);

    let vertical = Line::styled(format!("vertical {} g", format_signed(now.g[0], 2)), BOLD);
    let centred_column = usize::from(numbers.width).saturating_sub(vertical.width()) / 2;
    draw_text(buffer, numbers, centred_column, 0, vertical);
    // The width is odd, so that a bar has a middle cell.
    let bar_width = usize::from(numbers.width).saturating_sub(15) | 1;
    // A positive lateral force is to the left, so its bar is mirrored.
    let rows = [
        ("lat", format_force_bar(-now.g[1], bar_width), format_signed(now.g[1], 2)),
        ("long", format_force_bar(now.g[2], bar_width), format_signed(now.g[2], 2)),
        ("height", String::new(), units.format_distance(context.row[Column::Height], 1)),
        (
            "bank",
            String::new(),
            now.bank_angle()
                .map_or("none".into(), |bank| format!("{}°", format_signed(bank.to_degrees(), 0))),
        ),
    ];
    for (row, (name, bar, value)) in (2..).zip(rows) {
        draw_text(
            buffer,
            numbers,
            1,
            row,
            Line::from(vec![Span::styled(format!("{name:<6}"), FAINT), bar.into()]),
        );
        draw_text_right(buffer, numbers, row, format!("{value} "));
    }
}

fn draw_speed(context: &FrameContext, buffer: &mut Buffer, area: Rect) {
    let (unit, factor) = context.app.track().units().unit_and_factor_for("m/s");
    let speed = format!("{:4.1}", context.app.cursor().now.speed * factor);
    let large_glyph_row = |character: char, row: usize| match character.to_digit(10) {
        Some(digit) => LARGE_DIGITS[row].chars().skip(4 * digit as usize).take(4).collect(),
        None if character == '.' => ["  ", "  ", "▀ "][row].to_owned(),
        None => " ".repeat(4),
    };
    let large_rows = [0, 1, 2].map(|row| {
        speed.chars().map(|character| large_glyph_row(character, row)).collect::<String>()
    });
    let spare_columns =
        usize::from(area.width).checked_sub(large_rows[0].chars().count() + unit.len());
    match spare_columns.filter(|_| !context.theme.ascii) {
        Some(spare_columns) => {
            for (row, text) in large_rows.into_iter().enumerate() {
                draw_text(buffer, area, spare_columns / 2, row, text + ["", unit, ""][row]);
            }
        }
        None => draw_text(buffer, area, 1, 1, Line::styled(format!("speed {speed} {unit}"), BOLD)),
    }
}

/// Draws a half circle in the track's colours. Past either end the needle stops, and turns red.
fn draw_dial(context: &FrameContext, buffer: &mut Buffer, area: Rect) {
    let mut plot = Plot::new(area, context.theme);
    let [width, height] = plot.size();
    let [min, max] = DIAL_RANGE;
    let radius = (width / 2.0 - 6.0).min(height - 5.0);
    let dial_point = |g: f64, distance: f64| {
        let (sin, cos) = libm::sincos(PI * (g - min) / (max - min));
        [width / 2.0 - distance * cos, height - 1.0 - distance * sin]
    };
    let bands = TrackColouring::Vertical.bands(0.0, context.app.track().units());
    for g in (0..=200).map(|step| min + (max - min) * f64::from(step) / 200.0) {
        plot.draw_line(
            dial_point(g, radius - 1.0),
            dial_point(g, radius),
            BANDS[bands.band_index(g)],
        );
    }
    for (g, label) in [(-2.0, "-2"), (0.0, "0"), (2.0, "2"), (4.0, "4"), (6.0, "6")] {
        let [x, y] = dial_point(g, radius + 4.0);
        for (index_from_end, glyph) in (0..).map(f64::from).zip(label.chars().rev()) {
            plot.draw_glyph([x - 2.0 * index_from_end, y], glyph, FAINT);
        }
    }
    let g = context.app.cursor().now.g[0];
    let style = if (min..=max).contains(&g) { BOLD } else { ALARM };
    plot.draw_line(
        dial_point(0.0, 0.0),
        dial_point(g.clamp(min, max), radius - 3.0),
        Pen::solid(style),
    );
    plot.render(buffer);
}

/// Formats a force as a pointer on a line with 0 in its middle. The pointer is an arrow if the
/// force is off the scale.
fn format_force_bar(g: f64, bar_width: usize) -> String {
    let middle = bar_width / 2;
    let pointer_cell =
        (middle as f64 * (1.0 + (g / BAR_FULL_SCALE).clamp(-1.0, 1.0))).round() as usize;
    let pointer = if g.abs() <= BAR_FULL_SCALE {
        '●'
    } else if g < 0.0 {
        '←'
    } else {
        '→'
    };
    (0..bar_width)
        .map(|cell| {
            if cell == pointer_cell {
                pointer
            } else if cell == middle {
                '┼'
            } else {
                '─'
            }
        })
        .collect()
}
