//! The track ahead in perspective.

use ratatui::buffer::Buffer;

use super::perspective::PerspectiveCamera;
use crate::curve::Vec3;
use crate::ride::limits::CarInTrain;
use crate::tui::draw::{PLAIN, PaneSlot, Pen, Plot, SCENERY};
use crate::tui::panes::FrameContext;
use crate::tui::panes::track::{colour_legend, rails};

/// Metres ahead to which ties are drawn, then rails, and then one line.
const DRAW_DISTANCES: [f64; 3] = [15.0, 36.0, 120.0];
/// On a link of fewer bytes a second than this, playback leaves out the ground and the far track.
const SLOW_LINK_RATE: f64 = 30e3;
const SHORT_DRAW_DISTANCES: [f64; 3] = [6.0, 15.0, 60.0];
/// The rails are at least this far below the eye, m, or they would be seen edge on.
const EYE_HEIGHT: f64 = 1.1;
/// The ground is a dot every so many metres, and this many of them each way.
const GROUND_SPACING: f64 = 15.0;
const GROUND_DOTS: i32 = 5;

pub fn render(scene: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    let app = scene.app;
    let track = scene.app.track();
    let mut title = slot.name_line("Ahead");
    title.extend(track.train.as_ref().map(|train| {
        format!("from {} ", CarInTrain { index: train.seat, count: train.cars }).into()
    }));
    let area = slot.draw_frame(buffer, title);
    let [mut scenery, mut plot] = [(); 2].map(|()| Plot::new(area, scene.theme));
    let view = PerspectiveCamera::new(&app.cursor().now, plot.size());
    let is_low_bandwidth = app.playhead.playback.playing && app.bytes_per_second < SLOW_LINK_RATE;
    if !is_low_bandwidth {
        draw_ground(scene, &mut scenery, &view);
    }
    view.draw_horizon(
        &mut scenery,
        Pen {
            glyph: scene.theme.ascii.then_some('='),
            dashed: is_low_bandwidth,
            ..Pen::solid(PLAIN)
        },
    );
    draw_track(
        scene,
        &mut plot,
        &view,
        if is_low_bandwidth { SHORT_DRAW_DISTANCES } else { DRAW_DISTANCES },
    );
    scenery.render(buffer);
    plot.render(buffer);

    let mut key = colour_legend(scene);
    key.spans.insert(0, format!(" {}:", app.look.camera.colouring.name()).into());
    slot.draw_footer(buffer, 2, key);
}

fn draw_ground(scene: &FrameContext, plot: &mut Plot, view: &PerspectiveCamera) {
    let below = (scene.app.cursor().now.heart / GROUND_SPACING).map(f64::round);
    let ground = rails::ground_level(scene.app.track());
    let each_way = || (-GROUND_DOTS..=GROUND_DOTS).map(f64::from);
    for (x, z) in each_way().flat_map(|x| each_way().map(move |z| (x, z))) {
        let dot = Vec3::new((below.x + x) * GROUND_SPACING, ground, (below.z + z) * GROUND_SPACING);
        view.draw_line(plot, [dot; 2], SCENERY);
    }
}

/// Draws from far to near, a tie at a time. Ties are fixed to the track, so they pass at the car's
/// speed.
fn draw_track(
    scene: &FrameContext,
    plot: &mut Plot,
    view: &PerspectiveCamera,
    [ties_reach, rails_reach, line_reach]: [f64; 3],
) {
    let run = &scene.app.rides.first;
    let track = scene.app.track();
    let bands = scene.app.colour_bands();
    let curve = &track.curve;
    let here = scene.app.cursor().now.place.on_lap;
    let below = track.settings.offset.max(EYE_HEIGHT);
    let end = if curve.is_closed() { here + curve.length() } else { curve.length() };
    for tie in (0..(line_reach / rails::TIE_SPACING) as u32).rev() {
        let s = ((here / rails::TIE_SPACING).floor() + f64::from(tie)) * rails::TIE_SPACING;
        let metres = [s, (s + rails::TIE_SPACING).min(end)];
        if s >= end || !rails::is_unbroken(curve, metres) {
            continue;
        }
        let [near, far] = metres.map(|s| rails::rail_positions(run, s, below));
        let pen = rails::pen_for_segment(
            run,
            &bands,
            metres.map(|end| end - (s / curve.length()).floor() * curve.length()),
        );
        if s - here > rails_reach {
            view.draw_line(plot, [near, far].map(|[left, right]| left.lerp(&right, 0.5)), pen);
        } else {
            (0..2).for_each(|side| view.draw_line(plot, [near[side], far[side]], pen));
        }
        if s - here < ties_reach {
            view.draw_line(plot, near, pen);
        }
    }
}
