//! The track, true to scale and coloured by vertical force, with the car, zones and alarms.

use ratatui::buffer::Buffer;
use ratatui::text::Line;

use super::Scene;
use crate::curve::Vec3;
use crate::ride::{Column, EventKind};
use crate::solver::ZoneKind;
use crate::text::length;
use crate::tui::draw::{ALARM, BOLD, FAINT, PLAIN, Pen, Plot, Slot, force_colour, round_below};
use crate::tui::state::{Camera, Projection};

/// Metres across the pane's narrower side when it follows the car, at most.
const FOLLOW_SPAN: f64 = 36.0;

/// From the world to dots.
struct Lens {
    axes: [Vec3; 2],
    centre: [f64; 2],
    middle: [f64; 2],
    dots_per_metre: f64,
}

impl Lens {
    fn new(scene: &Scene, size: [f64; 2]) -> Self {
        let (camera, outline) = (&scene.app.camera, &scene.app.run.outline);
        let axes = screen_axes(camera, outline.lengthwise);
        let bounds = axes.map(|axis| {
            let along = outline.points.iter().map(|point| point.dot(&axis));
            along.fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], at| {
                [least.min(at), most.max(at)]
            })
        });
        let fit = |axis: usize| {
            (size[axis] - 3.0).max(1.0) / (bounds[axis][1] - bounds[axis][0]).max(1e-6)
        };
        let middle = size.map(|dots| dots / 2.0);
        let whole = Self {
            axes,
            centre: bounds.map(|[least, most]| 0.5 * (least + most)),
            middle,
            dots_per_metre: fit(0).min(fit(1)),
        };
        if !camera.follow {
            return whole;
        }
        // It moves in jumps of a third of the pane, as a picture that slid would be redrawn whole.
        let dots_per_metre = (size[0].min(size[1]) / FOLLOW_SPAN).max(2.0 * whole.dots_per_metre);
        let snapped = |axis: usize| {
            let jump = size[axis].max(1.0) / 3.0 / dots_per_metre;
            (scene.app.cursor.now.heart.dot(&axes[axis]) / jump).round() * jump
        };
        Self { centre: [snapped(0), snapped(1)], dots_per_metre, ..whole }
    }

    fn dots(&self, point: Vec3) -> [f64; 2] {
        [0, 1].map(|axis| {
            self.middle[axis]
                + (point.dot(&self.axes[axis]) - self.centre[axis]) * self.dots_per_metre
        })
    }
}

/// The world's directions that are right and down on the screen.
fn screen_axes(camera: &Camera, lengthwise: Vec3) -> [Vec3; 2] {
    let (turn, tilt) = match camera.projection {
        Projection::Side => (0.0, 0.0),
        Projection::Top => (0.0, 90.0),
        Projection::Solid => (camera.turn, camera.tilt),
    };
    let (turn, tilt) = (f64::to_radians(turn), f64::to_radians(tilt));
    let right = lengthwise * libm::cos(turn) + lengthwise.cross(&Vec3::y()) * libm::sin(turn);
    [right, right.cross(&Vec3::y()) * libm::sin(tilt) - Vec3::y() * libm::cos(tilt)]
}

pub fn render(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let (app, track) = (scene.app, scene.app.track());
    let mut title = slot.name("Track");
    let projection = ["side", "top", "3D"][app.camera.projection as usize];
    title.push_span(format!("{projection}{} ", if app.camera.follow { ", following" } else { "" }));
    let mut plot = Plot::new(slot.frame(buffer, title), scene.theme);
    let lens = Lens::new(scene, plot.size());
    draw_curve(scene, &mut plot, &lens);

    let place = |s: f64| lens.dots(track.curve.at(s, 0).position);
    for zone in track.zones() {
        let [x, y] = place(0.5 * (zone.from + zone.to.min(track.curve.length())));
        let letter = match zone.kind {
            ZoneKind::Lift => 'L',
            ZoneKind::Launch => 'A',
            ZoneKind::Brake => 'B',
        };
        plot.mark([x, if y >= 4.0 { y - 4.0 } else { y + 4.0 }], letter, PLAIN);
    }
    // In a small picture, marks for the peaks would hide the track that they are on.
    let roomy = slot.area.width >= 40 || app.camera.follow;
    for event in &app.run.summary.events {
        if event.kind.is_alarm() {
            plot.mark(place(event.at.s), '!', ALARM);
        } else if roomy && event.kind == EventKind::Peak {
            plot.mark(place(event.at.s), '▲', FAINT);
        }
    }
    if app.run.history.end().is_some_and(crate::ride::End::is_fault) {
        plot.mark(lens.dots(app.run.summary.last.heart), 'X', ALARM);
    }
    if let Some(other) = &scene.other {
        plot.mark(lens.dots(other.vector(Column::HEART)), 'o', BOLD);
    }
    let now = &app.cursor.now;
    app.cursor.seats().for_each(|seat| plot.mark(lens.dots(seat.heart), '■', BOLD));
    let mast = (plot.size()[1] / 8.0).clamp(6.0, 12.0) / lens.dots_per_metre;
    plot.line(lens.dots(now.heart), lens.dots(now.heart + now.up * mast), Pen::solid(BOLD));
    plot.mark(lens.dots(now.heart), '●', BOLD);
    plot.render(buffer);
    draw_key(scene, buffer, slot, lens.dots_per_metre);
}

fn draw_curve(scene: &Scene, plot: &mut Plot, lens: &Lens) {
    let (run, curve) = (&scene.app.run, &scene.app.track().curve);
    let stride = curve.length() / (run.outline.points.len() - 1) as f64;
    let bands = scene.app.camera.colouring.bands(0.0, scene.app.track().units());
    let mut draw = |from: Vec3, to: Vec3, s: f64, stride: f64| {
        // Two points farther apart than the track between them have a gap there.
        if (to - from).norm() <= 1.01 * stride {
            let style = run
                .history
                .along
                .band(curve, &bands, [s - stride, s])
                .map_or(FAINT, |band| force_colour([0.0, 0.0, 1.0, 3.0, 4.0][band]));
            plot.line(lens.dots(from), lens.dots(to), Pen::solid(style));
        }
    };
    let near = scene.app.cursor.now.heart;
    for (index, pair) in (0..).map(f64::from).zip(run.outline.points.windows(2)) {
        // Close up on a long track, the outline is too coarse, and the curve itself is drawn.
        let in_view = (pair[0] - near).norm() < stride + 4.0 * FOLLOW_SPAN;
        let parts = if in_view {
            (stride * lens.dots_per_metre / 3.0).ceil().clamp(1.0, 200.0)
        } else {
            1.0
        };
        let mut from = pair[0];
        for part in (1..=parts as u32).map(f64::from) {
            let s = (index + part / parts) * stride;
            let to = if part == parts { pair[1] } else { curve.at(s, 0).position };
            draw(std::mem::replace(&mut from, to), to, s, stride / parts);
        }
    }
}

/// A scale bar, and what the colours mean.
fn draw_key(scene: &Scene, buffer: &mut Buffer, slot: Slot, dots_per_metre: f64) {
    let metres = round_below(f64::from((slot.area.width / 4).clamp(6, 14)) * 2.0 / dots_per_metre);
    let cells = (metres * dots_per_metre / 2.0).round() as usize;
    let bar = Line::styled(format!("{} {} ", "━".repeat(cells.min(30)), length(metres)), FAINT);
    let bands = [("<.25", 0.0), ("<2", 1.0), ("<3.5", 3.0), ("more", 4.0)];
    let mut key = Line::from_iter(
        bands.map(|(label, g)| ratatui::text::Span::styled(format!(" {label}"), force_colour(g))),
    );
    key.push_span(ratatui::text::Span::styled(" g ", FAINT));
    slot.footer(buffer, 1, bar.clone());
    if let Some(spare) = usize::from(slot.area.width)
        .checked_sub(key.width() + 2)
        .filter(|&spare| spare > bar.width() && scene.theme.colour)
    {
        slot.footer(buffer, spare, key);
    }
}
