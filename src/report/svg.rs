//! The SVG backend, whose text and background follow the page's light or dark theme.

use std::io;

use plotters::prelude::*;

use super::drawing::{DrawResult, PX, PlotArea};
use super::markup::escape_html;

/// Renders an SVG that scales to fit a page. `title` is its text for screen readers.
pub fn render(
    [width, height]: [u32; 2],
    title: &str,
    content: impl FnOnce(&PlotArea<SVGBackend>) -> DrawResult,
) -> io::Result<String> {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
        content(&area).and_then(|()| area.present()).map_err(io::Error::other)?;
    }
    let svg = svg.replace("=\"#000000\"", "=\"currentColor\"").replace(" opacity=\"1\"", "");
    // The opening tag from `plotters` is replaced by one that scales and has the style sheet.
    let (_, elements) = svg.split_once('>').unwrap_or_default();
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"ride\" role=\"img\" \
        width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} \
        {height}\"><title>{}</title><style>{}</style>{elements}",
        width / PX,
        height / PX,
        escape_html(title),
        include_str!("picture.css")
    ))
}
