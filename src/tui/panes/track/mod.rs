//! The track, coloured by what the ride is like there.
//!
//! The track has priority. The `ground` lies beneath it, and `marks` go in the cells that it
//! leaves.

mod ground;
mod marks;
pub mod rails;
mod viewpoint;

use ratatui::buffer::Buffer;
use ratatui::text::{Line, Span};

use super::FrameContext;
use crate::curve::Vec3;
use crate::ride::ColourBands;
use crate::text::format_compact;
use crate::tui::draw::{BANDS, FAINT, PaneSlot, Pen, Plot, first_fitting_line, nice_number_below};
use crate::tui::state::Projection;
use viewpoint::TrackProjection;

/// From this many dots to a metre the two rails are drawn, on a track of at least this many metres.
const RAILS_SCALE: f64 = 2.5;
const RAILS_LENGTH: f64 = 10.0;
/// The rails are drawn in this many straight parts to a tie, and in no more than this many in all.
const PARTS_PER_TIE: u64 = 3;
const MAX_PARTS: usize = 4000;

/// A straight part of the picture: its ends, and its colour.
type TrackStroke = ([Vec3; 2], Pen);

pub fn render(scene: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    let area = slot.draw_frame(buffer, Line::default());
    let mut plot = Plot::new(area, scene.theme);
    let is_from_side = scene.app.look.camera.projection == Projection::Side;
    let scale = if is_from_side { ground::SCALE_WIDTH + 1 } else { 0 };
    let viewpoint = TrackProjection::new(scene, plot.size(), 2.0 * f64::from(scale));

    ground::render(scene, buffer, area, &viewpoint);
    let mut beneath = Plot::new(area, scene.theme);
    marks::draw_zone_lines(scene, &mut beneath, &viewpoint);
    beneath.render(buffer);

    let is_large = area.height >= 16 && area.width >= 56;
    draw_track(scene, &mut plot, &viewpoint, is_large);
    if is_from_side {
        ground::draw_height_scale(scene, &mut plot, &viewpoint);
    }
    marks::draw_train(scene, &mut plot, &viewpoint);
    marks::draw_labels(scene, &mut plot, &viewpoint);
    plot.render(buffer);
    draw_captions(scene, buffer, slot, &viewpoint);
}

/// Draws from far to near. In a large picture a line of two dots stands out from its supports.
fn draw_track(scene: &FrameContext, plot: &mut Plot, viewpoint: &TrackProjection, is_large: bool) {
    let bands = scene.app.colour_bands();
    let is_close = viewpoint.dots_per_metre >= RAILS_SCALE
        && viewpoint.vertical_stretch == 1.0
        && scene.app.track().curve.length() >= RAILS_LENGTH;
    let mut strokes = match is_close {
        true => visible_rail_strokes(scene, plot, viewpoint, &bands),
        false => heartline_strokes(scene, &bands),
    };
    strokes.sort_by(|(a, _), (b, _)| viewpoint.depth(b[0]).total_cmp(&viewpoint.depth(a[0])));
    let is_thick = is_large && !is_close && !scene.theme.ascii;
    for (ends, pen) in strokes {
        let [from, to] = ends.map(|end| viewpoint.project(end));
        plot.draw_line(from, to, pen);
        if is_thick {
            let is_steep = (to[0] - from[0]).abs() < (to[1] - from[1]).abs();
            let [dx, dy] = if is_steep { [1.0, 0.0] } else { [0.0, 1.0] };
            plot.draw_line([from[0] + dx, from[1] + dy], [to[0] + dx, to[1] + dy], pen);
        }
    }
}

fn heartline_strokes(scene: &FrameContext, bands: &ColourBands) -> Vec<TrackStroke> {
    let run = &scene.app.rides.first;
    let outline = &scene.app.rides.first.outline;
    let stroke = |index: usize| {
        let metres = [index, index + 1].map(|end| end as f64 * outline.stride);
        (
            [outline.points[index], outline.points[index + 1]],
            rails::pen_for_segment(run, bands, metres),
        )
    };
    (0..outline.points.len() - 1)
        .filter(|index| outline.has_no_gap_after(*index))
        .map(stroke)
        .collect()
}

fn visible_rail_strokes(
    scene: &FrameContext,
    plot: &Plot,
    viewpoint: &TrackProjection,
    bands: &ColourBands,
) -> Vec<TrackStroke> {
    let run = &scene.app.rides.first;
    let outline = &scene.app.rides.first.outline;
    let track = scene.app.track();
    let step = rails::TIE_SPACING / PARTS_PER_TIE as f64;
    let below = track.settings.offset;
    let margin = (outline.stride + below + 2.0) * viewpoint.dots_per_metre;
    let first_part = |index: usize| (index as f64 * outline.stride / step).ceil() as u64;
    let in_view = (0..outline.points.len() - 1)
        .filter(|index| plot.is_near(viewpoint.project(outline.points[*index]), margin));
    let mut strokes = Vec::new();
    for part in in_view.flat_map(|index| first_part(index)..first_part(index + 1)).take(MAX_PARTS) {
        let metres = [part, part + 1].map(|end| (end as f64 * step).min(track.curve.length()));
        let [from, to] = metres.map(|s| rails::rail_positions(run, s, below));
        let pen = rails::pen_for_segment(run, bands, metres);
        if rails::is_unbroken(&track.curve, metres) {
            strokes.extend([0, 1].map(|side| ([from[side], to[side]], pen)));
        }
        strokes.extend(part.is_multiple_of(PARTS_PER_TIE).then_some((from, pen)));
    }
    strokes
}

/// Draws the title and, as far as they fit on the bottom border, the legend and a scale bar.
fn draw_captions(
    scene: &FrameContext,
    buffer: &mut Buffer,
    slot: PaneSlot,
    viewpoint: &TrackProjection,
) {
    let camera = &scene.app.look.camera;
    let mut how = ["side", "top", "3D"][camera.projection as usize].to_owned();
    if camera.follow {
        how += ", following";
    } else if viewpoint.vertical_stretch > 1.0 {
        how += &format!(", height ×{}", format_compact(viewpoint.vertical_stretch, 3));
    }
    let title = |text: String| {
        let mut line = slot.name_line("Track");
        line.push_span(text + " ");
        line
    };
    let titles = [title(format!("{how}, by {}", camera.colouring.name())), title(how)];
    slot.draw_title(buffer, first_fitting_line(slot.max_title_width(), titles));

    let key = colour_legend(scene);
    let mut room = usize::from(slot.max_title_width());
    if key.width() <= room {
        room -= key.width();
        slot.draw_footer(buffer, room + 1, key);
    }
    let units = scene.app.track().units();
    let (_, factor) = units.unit_and_factor_for("m");
    let longest = room.saturating_sub(8).clamp(2, 12) as f64;
    let metres = nice_number_below(longest * 2.0 / viewpoint.dots_per_metre * factor) / factor;
    let cells = (metres * viewpoint.dots_per_metre / 2.0).round() as usize;
    let bar = format!("{} {}", "━".repeat(cells.clamp(1, 30)), units.format_length(metres));
    // A shorter bar would be too far from the length that it states.
    if cells >= 3 {
        slot.draw_footer(buffer, 1, Line::styled(bar, FAINT));
    }
}

/// Each band's colour, with the values that it stands for.
pub fn colour_legend(scene: &FrameContext) -> Line<'static> {
    let block = if scene.theme.colour && !scene.theme.ascii { '■' } else { '*' };
    let entry = |(pen, label): (Pen, String)| {
        let swatch = scene.theme.glyph(pen).unwrap_or(block);
        [Span::styled(format!(" {swatch}"), pen.style), Span::styled(label, FAINT)]
    };
    let entries = BANDS.into_iter().zip(scene.app.colour_bands().labels()).flat_map(entry);
    entries.chain([" ".into()]).collect()
}
