//! The track, coloured by a quantity such as the speed or the force at each point.
//!
//! The track has priority. The `ground` lies beneath it, and the `marks` go in the cells that it
//! leaves free. `rails` draws the track itself, and `viewpoint` projects it to dots.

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
use viewpoint::Viewpoint;

/// The two rails are drawn, in place of the heartline, at this many dots to a metre or more, on a
/// track of at least this many metres.
const MIN_SCALE_FOR_RAILS: f64 = 2.5;
const MIN_LENGTH_FOR_RAILS: f64 = 10.0;
/// The rails are drawn as straight segments: this many between two ties, and at most this many in
/// all.
const SEGMENTS_PER_TIE: u64 = 3;
const MAX_SEGMENTS: usize = 4000;

/// A straight line in the world: its ends, and its pen.
type TrackStroke = ([Vec3; 2], Pen);

pub fn render(context: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    let area = slot.draw_frame(buffer, Line::default());
    let mut plot = Plot::new(area, context.theme);
    let is_from_side = context.app.view_state.camera.projection == Projection::Side;
    let scale_columns = if is_from_side { ground::SCALE_WIDTH + 1 } else { 0 };
    let viewpoint = Viewpoint::new(context, plot.size(), 2.0 * f64::from(scale_columns));

    ground::render(context, buffer, area, &viewpoint);
    let mut zone_plot = Plot::new(area, context.theme);
    marks::draw_zone_lines(context, &mut zone_plot, &viewpoint);
    zone_plot.render(buffer);

    let is_large = area.height >= 16 && area.width >= 56;
    draw_track(context, &mut plot, &viewpoint, is_large);
    if is_from_side {
        ground::draw_height_scale(context, &mut plot, &viewpoint);
    }
    marks::draw_train(context, &mut plot, &viewpoint);
    marks::draw_labels(context, &mut plot, &viewpoint);
    plot.render(buffer);
    draw_captions(context, buffer, slot, &viewpoint);
}

/// Draws from far to near. In a large picture the heartline is two dots thick, so that it stands
/// out from its supports.
fn draw_track(context: &FrameContext, plot: &mut Plot, viewpoint: &Viewpoint, is_large: bool) {
    let bands = context.app.colour_bands();
    let draws_rails = viewpoint.dots_per_metre >= MIN_SCALE_FOR_RAILS
        && viewpoint.vertical_stretch == 1.0
        && context.app.track().curve.length() >= MIN_LENGTH_FOR_RAILS;
    let mut strokes = match draws_rails {
        true => visible_rail_strokes(context, plot, viewpoint, &bands),
        false => heartline_strokes(context, &bands),
    };
    strokes.sort_by(|(a, _), (b, _)| viewpoint.depth(b[0]).total_cmp(&viewpoint.depth(a[0])));
    let is_thick = is_large && !draws_rails && !context.theme.ascii;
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

fn heartline_strokes(context: &FrameContext, bands: &ColourBands) -> Vec<TrackStroke> {
    let run = &context.app.runs.first;
    let outline = &context.app.runs.first.outline;
    let stroke = |index: usize| {
        let s_range = [index, index + 1].map(|end| end as f64 * outline.point_spacing);
        (
            [outline.points[index], outline.points[index + 1]],
            rails::pen_for_segment(run, bands, s_range),
        )
    };
    (0..outline.points.len() - 1)
        .filter(|index| outline.has_no_gap_after(*index))
        .map(stroke)
        .collect()
}

fn visible_rail_strokes(
    context: &FrameContext,
    plot: &Plot,
    viewpoint: &Viewpoint,
    bands: &ColourBands,
) -> Vec<TrackStroke> {
    let run = &context.app.runs.first;
    let outline = &context.app.runs.first.outline;
    let track = context.app.track();
    let segment_length = rails::TIE_SPACING / SEGMENTS_PER_TIE as f64;
    let rail_depth = track.settings.offset;
    let margin = (outline.point_spacing + rail_depth + 2.0) * viewpoint.dots_per_metre;
    let first_segment =
        |index: usize| (index as f64 * outline.point_spacing / segment_length).ceil() as u64;
    let in_view = (0..outline.points.len() - 1)
        .filter(|index| plot.is_near(viewpoint.project(outline.points[*index]), margin));
    let mut strokes = Vec::new();
    for segment in
        in_view.flat_map(|index| first_segment(index)..first_segment(index + 1)).take(MAX_SEGMENTS)
    {
        let s_range = [segment, segment + 1]
            .map(|end| (end as f64 * segment_length).min(track.curve.length()));
        let [from, to] = s_range.map(|s| rails::rail_positions(run, s, rail_depth));
        let pen = rails::pen_for_segment(run, bands, s_range);
        if rails::is_unbroken(&track.curve, s_range) {
            strokes.extend([0, 1].map(|side| ([from[side], to[side]], pen)));
        }
        strokes.extend(segment.is_multiple_of(SEGMENTS_PER_TIE).then_some((from, pen)));
    }
    strokes
}

/// Draws the title and, as far as they fit on the bottom border, the legend and a scale bar.
fn draw_captions(
    context: &FrameContext,
    buffer: &mut Buffer,
    slot: PaneSlot,
    viewpoint: &Viewpoint,
) {
    let camera = &context.app.view_state.camera;
    let mut description = ["side", "top", "3D"][camera.projection as usize].to_owned();
    if camera.follows_car {
        description += ", following";
    } else if viewpoint.vertical_stretch > 1.0 {
        description += &format!(", height ×{}", format_compact(viewpoint.vertical_stretch, 3));
    }
    let title = |text: String| {
        let mut line = slot.name_line("Track");
        line.push_span(text + " ");
        line
    };
    let titles =
        [title(format!("{description}, by {}", camera.colouring.name())), title(description)];
    slot.draw_title(buffer, first_fitting_line(slot.max_title_width(), titles));

    let legend = colour_legend(context);
    let mut room = usize::from(slot.max_title_width());
    if legend.width() <= room {
        room -= legend.width();
        slot.draw_footer(buffer, room + 1, legend);
    }
    let units = context.app.track().units();
    let (_, units_per_metre) = units.unit_and_factor_for("m");
    let max_bar_cells = room.saturating_sub(8).clamp(2, 12) as f64;
    let metres =
        nice_number_below(max_bar_cells * 2.0 / viewpoint.dots_per_metre * units_per_metre)
            / units_per_metre;
    let cells = (metres * viewpoint.dots_per_metre / 2.0).round() as usize;
    let bar = format!("{} {}", "━".repeat(cells.clamp(1, 30)), units.format_length(metres));
    // A shorter bar would be too far from the length that it states.
    if cells >= 3 {
        slot.draw_footer(buffer, 1, Line::styled(bar, FAINT));
    }
}

/// Each band's colour, with the values that it stands for.
pub fn colour_legend(context: &FrameContext) -> Line<'static> {
    let block = if context.theme.colour && !context.theme.ascii { '■' } else { '*' };
    let entry = |(pen, label): (Pen, String)| {
        let swatch = context.theme.glyph(pen).unwrap_or(block);
        [Span::styled(format!(" {swatch}"), pen.style), Span::styled(label, FAINT)]
    };
    let entries = BANDS.into_iter().zip(context.app.colour_bands().labels()).flat_map(entry);
    entries.chain([" ".into()]).collect()
}
