//! The seat's speed in large figures, a dial of its vertical force, and the rest in numbers.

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

/// The ends of the dial, g, and the force at either end of a bar.
const DIAL_RANGE: [f64; 2] = [-2.0, 6.0];
const BAR_REACH: f64 = 2.0;
/// The three rows of each of the figures 0 to 9.
const LARGE_DIGITS: [&str; 3] = [
    "█▀█ ▀█  ▀▀█ ▀▀█ █ █ █▀▀ █▀▀ ▀▀█ █▀█ █▀█ ",
    "█ █  █  █▀▀ ▀▀█ ▀▀█ ▀▀█ █▀█   █ █▀█ ▀▀█ ",
    "▀▀▀ ▀▀▀ ▀▀▀ ▀▀▀   ▀ ▀▀▀ ▀▀▀   ▀ ▀▀▀ ▀▀▀ ",
];

pub fn render(scene: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    let now = &scene.app.cursor().now;
    let units = scene.app.track().units();
    let inner = slot.draw_frame(buffer, slot.name_line("Seat"));
    let dial_rows = (inner.width / 4 + 1).min(inner.height.saturating_sub(9));
    let [_, speed, dial, numbers, _] =
        Layout::vertical([Fill(1), Length(4), Length(dial_rows), Length(7), Fill(1)]).areas(inner);
    draw_speed(scene, buffer, speed);
    draw_dial(scene, buffer, dial);

    let vertical = Line::styled(format!("vertical {} g", format_signed(now.g[0], 2)), BOLD);
    draw_text(
        buffer,
        numbers,
        usize::from(numbers.width).saturating_sub(vertical.width()) / 2,
        0,
        vertical,
    );
    let cells = usize::from(numbers.width).saturating_sub(15) | 1;
    // Left is positive, so that bar runs the other way.
    let rows = [
        ("lat", format_force_bar(-now.g[1], cells), format_signed(now.g[1], 2)),
        ("long", format_force_bar(now.g[2], cells), format_signed(now.g[2], 2)),
        ("height", String::new(), units.format_distance(scene.row[Column::Height], 1)),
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

fn draw_speed(scene: &FrameContext, buffer: &mut Buffer, area: Rect) {
    let (unit, factor) = scene.app.track().units().unit_and_factor_for("m/s");
    let speed = format!("{:4.1}", scene.app.cursor().now.speed * factor);
    let figure = |character: char, row: usize| match character.to_digit(10) {
        Some(digit) => LARGE_DIGITS[row].chars().skip(4 * digit as usize).take(4).collect(),
        None if character == '.' => ["  ", "  ", "▀ "][row].to_owned(),
        None => " ".repeat(4),
    };
    let large = [0, 1, 2]
        .map(|row| speed.chars().map(|character| figure(character, row)).collect::<String>());
    let spare = usize::from(area.width).checked_sub(large[0].chars().count() + unit.len());
    match spare.filter(|_| !scene.theme.ascii) {
        Some(spare) => {
            for (row, text) in large.into_iter().enumerate() {
                draw_text(buffer, area, spare / 2, row, text + ["", unit, ""][row]);
            }
        }
        None => draw_text(buffer, area, 1, 1, Line::styled(format!("speed {speed} {unit}"), BOLD)),
    }
}

/// Draws a half circle in the track's colours. Past either end the needle stops, and turns red.
fn draw_dial(scene: &FrameContext, buffer: &mut Buffer, area: Rect) {
    let mut plot = Plot::new(area, scene.theme);
    let [width, height] = plot.size();
    let [least, most] = DIAL_RANGE;
    let radius = (width / 2.0 - 6.0).min(height - 5.0);
    let place = |g: f64, reach: f64| {
        let (sin, cos) = libm::sincos(PI * (g - least) / (most - least));
        [width / 2.0 - reach * cos, height - 1.0 - reach * sin]
    };
    let bands = TrackColouring::Vertical.bands(0.0, scene.app.track().units());
    for g in (0..=200).map(|step| least + (most - least) * f64::from(step) / 200.0) {
        plot.draw_line(place(g, radius - 1.0), place(g, radius), BANDS[bands.band_index(g)]);
    }
    for (g, label) in [(-2.0, "-2"), (0.0, "0"), (2.0, "2"), (4.0, "4"), (6.0, "6")] {
        let [x, y] = place(g, radius + 4.0);
        for (back, glyph) in (0..).map(f64::from).zip(label.chars().rev()) {
            plot.draw_glyph([x - 2.0 * back, y], glyph, FAINT);
        }
    }
    let g = scene.app.cursor().now.g[0];
    let style = if (least..=most).contains(&g) { BOLD } else { ALARM };
    plot.draw_line(place(0.0, 0.0), place(g.clamp(least, most), radius - 3.0), Pen::solid(style));
    plot.render(buffer);
}

/// A force as a place on a line with 0 in its middle, or an arrow past its end.
fn format_force_bar(g: f64, cells: usize) -> String {
    let middle = cells / 2;
    let at = (middle as f64 * (1.0 + (g / BAR_REACH).clamp(-1.0, 1.0))).round() as usize;
    let pointer = if g.abs() <= BAR_REACH {
        '●'
    } else if g < 0.0 {
        '←'
    } else {
        '→'
    };
    (0..cells)
        .map(|cell| {
            if cell == at {
                pointer
            } else if cell == middle {
                '┼'
            } else {
                '─'
            }
        })
        .collect()
}
