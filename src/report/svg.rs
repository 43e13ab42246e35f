//! Drawing with `plotters`, in colours that suit a light page and a dark one.

use std::io;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::markup::{escaped, legal};
use crate::text::brief;

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Axes<'a, 'b> =
    ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<io::Error>>;

/// A pixel, in the units of every size here. `plotters` rounds to whole units, and whole pixels
/// would make a staircase of a gentle slope.
pub const PX: u32 = 4;
/// The room round a chart, for its labels and its caption: across, and up and down.
pub const MARGINS: [u32; 2] = [LEFT + RIGHT, CAPTION + BOTTOM];
const LEFT: u32 = 52 * PX;
const RIGHT: u32 = 12 * PX;
const CAPTION: u32 = 26 * PX;
const BOTTOM: u32 = 24 * PX;

/// It stands for the colour of the text, whichever that is.
pub const INK: RGBColor = BLACK;
/// Of the five bands, from the lowest. Each can be told from white, and from near black.
pub const BANDS: [RGBColor; 5] = [
    RGBColor(0x4f, 0x6b, 0xf5),
    RGBColor(0x14, 0xb0, 0xcf),
    RGBColor(0x2f, 0xa8, 0x4f),
    RGBColor(0xc7, 0x4f, 0xd1),
    RGBColor(0xee, 0x44, 0x33),
];
pub const ORANGE: RGBColor = RGBColor(0xe0, 0x85, 0x10);

/// A picture that scales to its place on a page. `title` is for those who cannot see it.
pub fn draw(
    [width, height]: [u32; 2],
    title: &str,
    content: impl FnOnce(&Area) -> Drawn,
) -> io::Result<String> {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
        content(&area)
            .and_then(|()| area.present())
            .map_err(|error| io::Error::other(error.to_string()))?;
    }
    let svg = svg.replace("=\"#000000\"", "=\"currentColor\"").replace(" opacity=\"1\"", "");
    let (_, elements) = svg.split_once('>').unwrap_or_default();
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"ride\" role=\"img\" \
        width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} {height}\"><title>{}</title><style>{}</style>{elements}",
        width / PX,
        height / PX,
        escaped(title),
        include_str!("picture.css")
    ))
}

/// A place in pixels.
pub fn at(x: i32, y: i32) -> (i32, i32) {
    (x * PX as i32, y * PX as i32)
}

/// `plotters` takes a size for the whole line, which is about a quarter more than the letters'.
pub fn font(pixels: u32) -> TextStyle<'static> {
    ("sans-serif", 1.24 * f64::from(pixels * PX)).into_font().color(&INK)
}

pub fn text(area: &Area, text: &str, at: (i32, i32), pixels: u32) -> Drawn {
    area.draw_text(&legal(text), &font(pixels), at)
}

/// Each label after a stroke of its colour, in a row that ends near the top right corner.
pub fn legend(area: &Area, entries: &[(String, RGBColor)]) -> Drawn {
    let width = |label: &str| 24 + 13 * label.chars().count() as i32 / 2;
    let right = ((area.dim_in_pixel().0 - RIGHT) / PX) as i32;
    let mut x = right - entries.iter().map(|(label, _)| width(label)).sum::<i32>();
    for (label, colour) in entries {
        area.draw(&PathElement::new([at(x + 6, 13), at(x + 18, 13)], colour.stroke_width(3 * PX)))?;
        area.draw_text(
            &legal(label),
            &font(12).pos(Pos::new(HPos::Left, VPos::Center)),
            at(x + 23, 13),
        )?;
        x += width(label);
    }
    Ok(())
}

/// A caption, axes with round labels, and a faint grid.
pub fn axes<'a, 'b>(
    area: &'a Area<'b>,
    caption: &str,
    x: Range<f64>,
    y: Range<f64>,
) -> Drawn<Axes<'a, 'b>> {
    text(area, caption, at(12, 6), 14)?;
    let mut chart = ChartBuilder::on(area)
        .margin_top(CAPTION)
        .margin_right(RIGHT)
        .x_label_area_size(BOTTOM)
        .y_label_area_size(LEFT)
        .build_cartesian_2d(x, y)?;
    let number = |value: &f64| brief(*value, 5);
    chart
        .configure_mesh()
        .x_labels((area.dim_in_pixel().0 / (60 * PX)) as usize)
        .y_labels(5)
        .max_light_lines(0)
        .set_all_tick_mark_size(4 * PX)
        .bold_line_style(INK.mix(0.12).stroke_width(PX))
        .axis_style(INK.mix(0.5).stroke_width(PX))
        .label_style(font(11))
        .x_label_formatter(&number)
        .y_label_formatter(&number)
        .draw()?;
    Ok(chart)
}
