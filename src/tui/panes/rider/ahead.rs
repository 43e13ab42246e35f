//! The track ahead in perspective.

use ratatui::buffer::Buffer;

use super::perspective::PerspectiveCamera;
use crate::curve::Vec3;
use crate::ride::limits::CarInTrain;
use crate::tui::draw::{PLAIN, PaneSlot, Pen, Plot, SCENERY};
use crate::tui::panes::FrameContext;
use crate::tui::panes::track::{colour_legend, rails};

/// How far ahead the ties, the two rails, and a single line for the track are drawn, m.
const DRAW_DISTANCES: [f64; 3] = [15.0, 36.0, 120.0];
/// On a link of fewer bytes a second than this, playback leaves out the ground and the far track.
const SLOW_LINK_RATE: f64 = 30e3;
const SHORT_DRAW_DISTANCES: [f64; 3] = [6.0, 15.0, 60.0];
/// The rails are at least this far below the eye, m, or they would be seen edge on.
const EYE_HEIGHT: f64 = 1.1;
/// The distance between the dots that show the ground, m.
const GROUND_SPACING: f64 = 15.0;
/// The number of ground dots in each direction from the car.
const GROUND_DOTS: i32 = 5;

pub fn render(context: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    let app = context.app;
    let track = context.app.track();
    let mut title = slot.name_line("Ahead");
    title.extend(track.train.as_ref().map(|train| {
        format!("from {} ", CarInTrain { index: train.seat, count: train.cars }).into()
    }));
    let area = slot.draw_frame(buffer, title);
    let [mut scenery, mut plot] = [(); 2].map(|()| Plot::new(area, context.theme));
    let camera = PerspectiveCamera::new(&app.cursor().now, plot.size());
    let is_low_bandwidth = app.playhead.playback.playing && app.bytes_per_second < SLOW_LINK_RATE;
    if !is_low_bandwidth {
        draw_ground(context, &mut scenery, &camera);
    }
    let horizon_pen = Pen {
        glyph: context.theme.ascii.then_some('='),
        dashed: is_low_bandwidth,
        ..Pen::solid(PLAIN)
    };
    camera.draw_horizon(&mut scenery, horizon_pen);
    let draw_distances = if is_low_bandwidth { SHORT_DRAW_DISTANCES } else { DRAW_DISTANCES };
    draw_track(context, &mut plot, &camera, draw_distances);
    scenery.render(buffer);
    plot.render(buffer);

    let mut legend = colour_legend(context);
    legend.spans.insert(0, format!(" {}:", app.view_state.camera.colouring.name()).into());
    slot.draw_footer(buffer, 2, legend);
}

fn draw_ground(context: &FrameContext, plot: &mut Plot, camera: &PerspectiveCamera) {
    let grid_centre = (context.app.cursor().now.heart / GROUND_SPACING).map(f64::round);
    let ground = rails::ground_level(context.app.track());
    let grid_offsets = || (-GROUND_DOTS..=GROUND_DOTS).map(f64::from);
    for (x, z) in grid_offsets().flat_map(|x| grid_offsets().map(move |z| (x, z))) {
        let dot = Vec3::new(
            (grid_centre.x + x) * GROUND_SPACING,
            ground,
            (grid_centre.z + z) * GROUND_SPACING,
        );
        camera.draw_line(plot, [dot; 2], SCENERY);
    }
}

/// Draws from far to near, a tie at a time. Ties are fixed to the track, so they pass at the car's
/// speed.
fn draw_track(
    context: &FrameContext,
    plot: &mut Plot,
    camera: &PerspectiveCamera,
    [tie_distance, rail_distance, line_distance]: [f64; 3],
) {
    let run = &context.app.runs.first;
    let track = context.app.track();
    let bands = context.app.colour_bands();
    let curve = &track.curve;
    let seat_s = context.app.cursor().now.location.s_on_lap;
    let rail_depth = track.settings.offset.max(EYE_HEIGHT);
    let end = if curve.is_closed() { seat_s + curve.length() } else { curve.length() };
    for tie in (0..(line_distance / rails::TIE_SPACING) as u32).rev() {
        let s = ((seat_s / rails::TIE_SPACING).floor() + f64::from(tie)) * rails::TIE_SPACING;
        let s_range = [s, (s + rails::TIE_SPACING).min(end)];
        if s >= end || !rails::is_unbroken(curve, s_range) {
            continue;
        }
        let [near, far] = s_range.map(|s| rails::rail_positions(run, s, rail_depth));
        let lap_start = (s / curve.length()).floor() * curve.length();
        let pen = rails::pen_for_segment(run, &bands, s_range.map(|end| end - lap_start));
        if s - seat_s > rail_distance {
            camera.draw_line(plot, [near, far].map(|[left, right]| left.lerp(&right, 0.5)), pen);
        } else {
            (0..2).for_each(|side| camera.draw_line(plot, [near[side], far[side]], pen));
        }
        if s - seat_s < tie_distance {
            camera.draw_line(plot, near, pen);
        }
    }
}
