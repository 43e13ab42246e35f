//! The PNG backend, with anti-aliased lines and an embedded font, so that none need be installed.

use std::io;

use ab_glyph::{Font, FontRef, ScaleFont};
use nalgebra::Vector2;
use plotters::prelude::*;
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingErrorKind,
};

use super::drawing::{DrawResult, LINE_HEIGHT, PX, PlotArea};

/// PNG pixels per drawing unit, which is enough for a high-density screen.
const SCALE: f32 = 1.6 / PX as f32;
const WHITE: [u8; 3] = [255; 3];
/// Offsets of the pixels that are cleared round each pixel of a glyph, to make a white halo.
const HALO_OFFSETS: [[i32; 2]; 8] =
    [[-2, 0], [2, 0], [0, -2], [0, 2], [-1, -1], [-1, 1], [1, -1], [1, 1]];

type PixelPoint = Vector2<f32>;
type PaintResult<T = ()> = Result<T, DrawingErrorKind<io::Error>>;

pub fn render(
    size: [u32; 2],
    content: impl FnOnce(&PlotArea<PixelCanvas>) -> DrawResult,
) -> io::Result<Vec<u8>> {
    let [width, height] = size.map(|units| (units as f32 * SCALE).round() as usize);
    let font = FontRef::try_from_slice(dejavu::sans::regular()).map_err(io::Error::other)?;
    let mut pixels = vec![WHITE; width * height];
    let canvas = PixelCanvas { size, width, pixels: &mut pixels, font };
    content(&canvas.into_drawing_area()).map_err(io::Error::other)?;

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    encoder.write_header()?.write_image_data(pixels.as_flattened())?;
    Ok(file)
}

/// The characters of `text` that the font lacks, each once. They are drawn as boxes.
pub fn missing_glyphs(text: &str) -> String {
    let Ok(font) = FontRef::try_from_slice(dejavu::sans::regular()) else { return String::new() };
    let mut missing = String::new();
    for character in text.chars().filter(|character| !character.is_control()) {
        if font.glyph_id(character).0 == 0 && !missing.contains(character) {
            missing.push(character);
        }
    }
    missing
}

pub struct PixelCanvas<'p> {
    /// The size in drawing units.
    size: [u32; 2],
    /// The width in pixels.
    width: usize,
    pixels: &'p mut [[u8; 3]],
    font: FontRef<'static>,
}

fn to_pixel_point((x, y): BackendCoord) -> PixelPoint {
    PixelPoint::new(x as f32, y as f32) * SCALE
}

impl PixelCanvas<'_> {
    /// Blends a colour into a pixel with the given coverage, if the pixel is on the canvas.
    fn blend_pixel(&mut self, [x, y]: [i32; 2], colour: BackendColor, coverage: f32) {
        let is_inside = (0..self.width as i32).contains(&x) && y >= 0;
        let index = is_inside.then(|| y as usize * self.width + x as usize);
        let Some(pixel) = index.and_then(|index| self.pixels.get_mut(index)) else { return };
        let opacity = coverage.min(1.0) * colour.alpha as f32;
        for (old, new) in pixel.iter_mut().zip(<[u8; 3]>::from(colour.rgb)) {
            *old = (f32::from(*old) + opacity * (f32::from(new) - f32::from(*old))).round() as u8;
        }
    }

    /// Paints everything within `radius` pixels of the polyline through `points`.
    fn stroke_polyline(&mut self, points: &[PixelPoint], radius: f32, colour: BackendColor) {
        let mut covered: Vec<([i32; 2], f32)> = Vec::new();
        for pair in points.windows(2) {
            let margin = PixelPoint::repeat(radius + 1.0);
            let min = (pair[0].inf(&pair[1]) - margin).map(|coordinate| coordinate as i32);
            let max = (pair[0].sup(&pair[1]) + margin).map(|coordinate| coordinate as i32);
            for x in min.x..=max.x {
                for y in min.y..=max.y {
                    let centre = PixelPoint::new(x as f32 + 0.5, y as f32 + 0.5);
                    let coverage = radius + 0.5 - distance_to_segment(centre, pair[0], pair[1]);
                    covered.extend((coverage > 0.0).then_some(([x, y], coverage)));
                }
            }
        }
        // A pixel that several segments touch is painted once, by the one that covers most of it.
        covered.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        covered.dedup_by_key(|(pixel, _)| *pixel);
        for (pixel, coverage) in covered {
            self.blend_pixel(pixel, colour, coverage);
        }
    }

    /// The font at the size that a style asks for.
    fn scaled_font(
        &self,
        style: &impl BackendTextStyle,
    ) -> ab_glyph::PxScaleFont<FontRef<'static>> {
        let em = (style.size() / LINE_HEIGHT) as f32 * SCALE;
        let line_height_in_ems =
            self.font.height_unscaled() / self.font.units_per_em().unwrap_or(1.0);
        self.font.clone().into_scaled(em * line_height_in_ems)
    }

    fn text_width(&self, text: &str, style: &impl BackendTextStyle) -> f32 {
        let font = self.scaled_font(style);
        text.chars().map(|character| font.h_advance(font.glyph_id(character))).sum()
    }
}

/// The distance from a point to the nearest place on the segment between two others.
fn distance_to_segment(point: PixelPoint, from: PixelPoint, to: PixelPoint) -> f32 {
    let segment = to - from;
    let fraction = (point - from).dot(&segment) / segment.norm_squared().max(f32::MIN_POSITIVE);
    (from + segment * fraction.clamp(0.0, 1.0) - point).norm()
}

impl DrawingBackend for PixelCanvas<'_> {
    type ErrorType = io::Error;

    fn get_size(&self) -> (u32, u32) {
        self.size.into()
    }

    fn ensure_prepared(&mut self) -> PaintResult {
        Ok(())
    }

    fn present(&mut self) -> PaintResult {
        Ok(())
    }

    fn draw_pixel(&mut self, at: BackendCoord, colour: BackendColor) -> PaintResult {
        self.blend_pixel(
            to_pixel_point(at).map(|coordinate| coordinate as i32).into(),
            colour,
            1.0,
        );
        Ok(())
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> PaintResult {
        self.draw_path([from, to], style)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> PaintResult {
        let points: Vec<PixelPoint> = path.into_iter().map(to_pixel_point).collect();
        self.stroke_polyline(&points, 0.5 * style.stroke_width() as f32 * SCALE, style.color());
        Ok(())
    }

    /// Draws a filled circle, which is the only kind that a report has.
    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: BackendCoord,
        radius: u32,
        style: &S,
        _: bool,
    ) -> PaintResult {
        self.stroke_polyline(&[to_pixel_point(centre); 2], radius as f32 * SCALE, style.color());
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        at: BackendCoord,
    ) -> PaintResult {
        let font = self.scaled_font(style);
        let width_fraction = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => 0.5,
            HPos::Right => 1.0,
        };
        let ascent_fraction = match style.anchor().v_pos {
            VPos::Top => 0.82,
            VPos::Center => 0.38,
            VPos::Bottom => 0.0,
        };
        let mut pen = to_pixel_point(at)
            + PixelPoint::new(
                -width_fraction * self.text_width(text, style),
                ascent_fraction * font.ascent(),
            );
        let mut covered = Vec::new();
        for character in text.chars() {
            let mut glyph = font.scaled_glyph(character);
            glyph.position = ab_glyph::point(pen.x, pen.y.round());
            pen.x += font.h_advance(glyph.id);
            let Some(outline) = font.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, coverage| {
                covered.push(([corner.x as i32 + x as i32, corner.y as i32 + y as i32], coverage));
            });
        }
        // A white halo keeps the letters legible where they cross a line.
        let halo_colour = BackendColor { alpha: 1.0, rgb: WHITE.into() };
        for ([x, y], coverage) in covered.iter().filter(|(_, coverage)| *coverage > 0.2) {
            for [dx, dy] in HALO_OFFSETS {
                self.blend_pixel([x + dx, y + dy], halo_colour, 2.0 * coverage);
            }
        }
        for (pixel, coverage) in covered {
            self.blend_pixel(pixel, style.color(), coverage);
        }
        Ok(())
    }

    fn estimate_text_size<S: BackendTextStyle>(
        &self,
        text: &str,
        style: &S,
    ) -> PaintResult<(u32, u32)> {
        Ok(((self.text_width(text, style) / SCALE) as u32, style.size() as u32))
    }
}
