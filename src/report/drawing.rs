//! Drawing with `plotters`, in colours that suit a light page and a dark one.

use std::io;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::markup::sanitise_for_xml;
use crate::text::format_compact;

/// A drawing backend for reports: SVG text or PNG pixels.
pub trait ReportBackend: DrawingBackend<ErrorType = io::Error> {}
impl<B: DrawingBackend<ErrorType = io::Error>> ReportBackend for B {}

pub type PlotArea<B> = DrawingArea<B, Shift>;
pub type ChartAxes<'a, B> = ChartContext<'a, B, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub type DrawResult<T = ()> = Result<T, DrawingAreaErrorKind<io::Error>>;

/// The drawing units in one pixel. `plotters` rounds to whole units, and whole pixels would make a
/// staircase of a gentle slope.
pub const PX: u32 = 4;
/// The total horizontal and vertical margins round a chart, for its labels and its caption.
pub const MARGINS: [u32; 2] = [LEFT_MARGIN + RIGHT_MARGIN, TOP_MARGIN + BOTTOM_MARGIN];
const LEFT_MARGIN: u32 = 52 * PX;
const RIGHT_MARGIN: u32 = 12 * PX;
const TOP_MARGIN: u32 = 26 * PX;
const BOTTOM_MARGIN: u32 = 24 * PX;

/// A line's height as a multiple of the font size. `plotters` sizes fonts by line height.
pub const LINE_HEIGHT: f64 = 1.24;

/// The text colour. In SVG it is replaced by `currentColor`, to follow the page's theme.
pub const FOREGROUND: RGBColor = BLACK;
/// The colours of the inspector's five bands, lowest first. Each shows on white and on near black.
pub const BAND_COLOURS: [RGBColor; 5] = [
    RGBColor(0x4f, 0x6b, 0xf5),
    RGBColor(0x14, 0xb0, 0xcf),
    RGBColor(0x2f, 0xa8, 0x4f),
    RGBColor(0xc7, 0x4f, 0xd1),
    RGBColor(0xee, 0x44, 0x33),
];
/// The inspector's colours for the series of a chart.
pub const SERIES_COLOURS: [RGBColor; 3] = [BAND_COLOURS[2], BAND_COLOURS[3], BAND_COLOURS[1]];
pub const ALARM_COLOUR: RGBColor = BAND_COLOURS[4];
/// The orange of a compared run or a recording.
pub const COMPARISON_COLOUR: RGBColor = RGBColor(0xe0, 0x85, 0x10);

/// Converts a position in pixels to drawing units.
pub fn pixels_to_units(x: i32, y: i32) -> (i32, i32) {
    (x * PX as i32, y * PX as i32)
}

pub fn text_style(font_pixels: u32) -> TextStyle<'static> {
    ("sans-serif", LINE_HEIGHT * f64::from(font_pixels * PX)).into_font().color(&FOREGROUND)
}

pub fn draw_text(
    area: &PlotArea<impl ReportBackend>,
    text: &str,
    at: (i32, i32),
    font_pixels: u32,
) -> DrawResult {
    area.draw_text(&sanitise_for_xml(text), &text_style(font_pixels), at)
}

/// Draws each label after a stroke of its colour, in a row that ends near the top right corner.
pub fn draw_legend(
    area: &PlotArea<impl ReportBackend>,
    entries: &[(String, RGBColor)],
) -> DrawResult {
    let width = |label: &str| 24 + 7 * label.chars().count() as i32;
    let right = ((area.dim_in_pixel().0 - RIGHT_MARGIN) / PX) as i32;
    let mut x = right - entries.iter().map(|(label, _)| width(label)).sum::<i32>();
    for (label, colour) in entries {
        area.draw(&PathElement::new(
            [pixels_to_units(x + 6, 13), pixels_to_units(x + 18, 13)],
            colour.stroke_width(3 * PX),
        ))?;
        area.draw_text(
            &sanitise_for_xml(label),
            &text_style(12).pos(Pos::new(HPos::Left, VPos::Center)),
            pixels_to_units(x + 23, 13),
        )?;
        x += width(label);
    }
    Ok(())
}

/// Formats a tick label. `plotters` sums its steps, so the tick at 0 may be off by round-off
/// relative to the axis's `span`.
fn format_axis_label(value: f64, span: f64) -> String {
    format_compact(if value.abs() < 1e-9 * span { 0.0 } else { value }, 5)
}

/// Draws a caption, axes with round-number labels, and a faint grid.
pub fn draw_axes<'a, B: ReportBackend>(
    area: &'a PlotArea<B>,
    caption: &str,
    x: Range<f64>,
    y: Range<f64>,
) -> DrawResult<ChartAxes<'a, B>> {
    draw_text(area, caption, pixels_to_units(12, 6), 14)?;
    let [x_span, y_span] = [&x, &y].map(|range| (range.end - range.start).abs());
    let mut chart = ChartBuilder::on(area)
        .margin_top(TOP_MARGIN)
        .margin_right(RIGHT_MARGIN)
        .x_label_area_size(BOTTOM_MARGIN)
        .y_label_area_size(LEFT_MARGIN)
        .build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .x_labels((area.dim_in_pixel().0 / (60 * PX)) as usize)
        .y_labels(5)
        .max_light_lines(0)
        .set_all_tick_mark_size(4 * PX)
        .bold_line_style(FOREGROUND.mix(0.12).stroke_width(PX))
        .axis_style(FOREGROUND.mix(0.5).stroke_width(PX))
        .label_style(text_style(11))
        .x_label_formatter(&|value| format_axis_label(*value, x_span))
        .y_label_formatter(&|value| format_axis_label(*value, y_span))
        .draw()?;
    Ok(chart)
}
