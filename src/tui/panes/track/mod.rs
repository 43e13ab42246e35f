//! The track, true to scale and coloured by what the ride is like there.
//!
//! It is drawn in layers: the `ground`, the zones, the track, and the `marks` on it.

mod ground;
mod marks;
pub mod rails;
mod viewpoint;

use ratatui::buffer::Buffer;
use ratatui::text::{Line, Span};

use super::Scene;
use crate::curve::Vec3;
use crate::ride::Bands;
use crate::tui::draw::{BANDS, FAINT, Pen, Plot, Slot, first_fitting, round_below};
use crate::tui::state::Projection;
use viewpoint::Viewpoint;

/// From this many dots to a metre the two rails are drawn, on a track of at least this many metres.
const RAILS_SCALE: f64 = 2.5;
const RAILS_LENGTH: f64 = 10.0;
/// The rails are drawn in this many straight parts to a tie, and in no more than this many in all.
const PARTS_A_TIE: u64 = 3;
const MAX_PARTS: usize = 4000;

/// A straight part of the picture: its ends, and its colour.
type Stroke = ([Vec3; 2], Pen);

pub fn render(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let (app, camera) = (scene.app, &scene.app.look.camera);
    let projection = ["side", "top", "3D"][camera.projection as usize];
    let title = |following: &str, colour: &str| {
        let mut line = slot.name("Track");
        line.push_span(format!(
            "{projection}{}{colour} ",
            if camera.follow { following } else { "" }
        ));
        line
    };
    let colour = format!(", {}", camera.colouring.name());
    let titles = [title(", following", &colour), title(", near", &colour), title("", "")];
    let area = slot.frame(buffer, first_fitting(slot.title_room(), titles));

    let mut plot = Plot::new(area, scene.theme);
    let scale = if camera.projection == Projection::Side { ground::SCALE_WIDTH + 1 } else { 0 };
    let viewpoint = Viewpoint::new(scene, plot.size(), 2.0 * f64::from(scale));
    ground::render(scene, buffer, area, &viewpoint);
    marks::zones(scene, &mut plot, &viewpoint);

    let bands = app.bands();
    let is_close =
        viewpoint.dots_per_metre >= RAILS_SCALE && app.track().curve.length() >= RAILS_LENGTH;
    let mut strokes = if is_close {
        rails_in_view(scene, &plot, &viewpoint, &bands)
    } else {
        heartline(scene, &bands)
    };
    strokes.sort_by(|(a, _), (b, _)| viewpoint.depth(b[0]).total_cmp(&viewpoint.depth(a[0])));
    // In a large picture a line of two dots stands out from its supports.
    let is_thick = !is_close && area.height >= 16 && area.width >= 56 && !scene.theme.ascii;
    for (ends, pen) in strokes {
        let [from, to] = ends.map(|end| viewpoint.dots(end));
        plot.line(from, to, pen);
        if is_thick {
            let [dx, dy] = if (to[0] - from[0]).abs() < (to[1] - from[1]).abs() {
                [1.0, 0.0]
            } else {
                [0.0, 1.0]
            };
            plot.line([from[0] + dx, from[1] + dy], [to[0] + dx, to[1] + dy], pen);
        }
    }

    if scale > 0 {
        ground::heights(scene, &mut plot, &viewpoint);
    }
    marks::alarms(scene, &mut plot, &viewpoint);
    marks::train(scene, &mut plot, &viewpoint);
    marks::labels(scene, &mut plot, &viewpoint);
    plot.render(buffer);
    draw_key(scene, buffer, slot, viewpoint.dots_per_metre);
}

fn heartline(scene: &Scene, bands: &Bands) -> Vec<Stroke> {
    let (run, outline) = (&scene.app.rides.first, &scene.app.rides.first.outline);
    let stroke = |index: usize| {
        let metres = [index, index + 1].map(|end| end as f64 * outline.stride);
        ([outline.points[index], outline.points[index + 1]], rails::pen(run, bands, metres))
    };
    (0..outline.points.len() - 1)
        .filter(|index| outline.is_joined_after(*index))
        .map(stroke)
        .collect()
}

fn rails_in_view(scene: &Scene, plot: &Plot, viewpoint: &Viewpoint, bands: &Bands) -> Vec<Stroke> {
    let (run, outline, track) =
        (&scene.app.rides.first, &scene.app.rides.first.outline, scene.app.track());
    let (step, below) = (rails::TIE_SPACING / PARTS_A_TIE as f64, track.settings.offset);
    let margin = (outline.stride + below + 2.0) * viewpoint.dots_per_metre;
    let first_part = |index: usize| (index as f64 * outline.stride / step).ceil() as u64;
    let in_view = (0..outline.points.len() - 1)
        .filter(|index| plot.is_near(viewpoint.dots(outline.points[*index]), margin));
    let mut strokes = Vec::new();
    for part in in_view.flat_map(|index| first_part(index)..first_part(index + 1)).take(MAX_PARTS) {
        let metres = [part, part + 1].map(|end| (end as f64 * step).min(track.curve.length()));
        let ([from, to], pen) =
            (metres.map(|s| rails::rails(run, s, below)), rails::pen(run, bands, metres));
        if rails::is_unbroken(&track.curve, metres) {
            strokes.extend([0, 1].map(|side| ([from[side], to[side]], pen)));
        }
        strokes.extend(part.is_multiple_of(PARTS_A_TIE).then_some((from, pen)));
    }
    strokes
}

/// A scale bar, and what the colours mean.
fn draw_key(scene: &Scene, buffer: &mut Buffer, slot: Slot, dots_per_metre: f64) {
    let (key, units) = (colour_key(scene, slot.area.width >= 40), scene.app.track().units());
    let factor = units.of("m").1;
    let room = usize::from(slot.area.width).saturating_sub(key.width() + 1);
    let longest = room.saturating_sub(8).clamp(2, 12);
    let metres = round_below(longest as f64 * 2.0 / dots_per_metre * factor) / factor;
    let cells = (metres * dots_per_metre / 2.0).round() as usize;
    let label = units.length(metres);
    slot.footer(
        buffer,
        1,
        Line::styled(format!("{} {label}", "━".repeat(cells.clamp(1, 30))), FAINT),
    );
    slot.footer(buffer, room, key);
}

/// Each band's colour, with the values that lie between them.
pub fn colour_key(scene: &Scene, is_roomy: bool) -> Line<'static> {
    let entry = |(pen, label): (Pen, String)| {
        let swatch = scene
            .theme
            .glyph(pen)
            .unwrap_or(if scene.theme.colour && !scene.theme.ascii { '■' } else { '*' });
        let label = if is_roomy {
            format!(" {label} ")
        } else {
            label.replacen("0.", ".", usize::from(label.len() < 5))
        };
        [Span::styled(swatch.to_string(), pen.style), Span::styled(label, FAINT)]
    };
    BANDS.into_iter().zip(scene.app.bands().labels()).flat_map(entry).collect()
}
