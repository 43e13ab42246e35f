//! Annotations on the track: zones, typed points, alarms, peaks and the train.

use super::viewpoint::Viewpoint;
use crate::solver::{Zone, ZoneKind};
use crate::text::format_signed;
use crate::tick::{Column, End};
use crate::tui::draw::{ALARM, BOLD, FAINT, PLAIN, Pen, Plot};
use crate::tui::panes::FrameContext;

/// The distance from the track to the line that shows a zone's extent, in dots.
const ZONE_GAP: f64 = 5.0;
/// A picture this many dots wide has room for the zones' lines and for the peaks.
const MIN_DOTS_FOR_DETAIL: f64 = 80.0;
/// With more alarms than this, only the first of each kind is marked, unless the camera follows the
/// car.
const MAX_ALARM_MARKS: usize = 8;
/// Typed points are numbered if there are this many dots of track for each, or more.
const MIN_DOTS_PER_POINT: f64 = 8.0;

/// A position next to the track, `fraction` of the way along a zone. The position is on the upper
/// side, away from the supports.
fn point_beside_zone(
    context: &FrameContext,
    viewpoint: &Viewpoint,
    zone: &Zone,
    fraction: f64,
) -> [f64; 2] {
    let curve = &context.app.track().curve;
    let point =
        curve.point_at_s(zone.from + fraction * (zone.to.min(curve.length()) - zone.from), 0);
    let [x, y] = viewpoint.project(point.position);
    let [ahead_x, ahead_y] = viewpoint.project(point.position + point.tangent);
    let (sin, cos) = libm::sincos(libm::atan((ahead_y - y) / (ahead_x - x + 1e-9)));
    [x + ZONE_GAP * sin, y - ZONE_GAP * cos]
}

/// Draws a line beside the track for each zone, if there is room.
pub fn draw_zone_lines(context: &FrameContext, plot: &mut Plot, viewpoint: &Viewpoint) {
    let track = context.app.track();
    let is_roomy = plot.size()[0] >= MIN_DOTS_FOR_DETAIL;
    for zone in track.zones().iter().filter(|_| is_roomy) {
        let metres = zone.to.min(track.curve.length()) - zone.from;
        let steps = (metres * viewpoint.dots_per_metre / 2.0).ceil().clamp(1.0, 400.0);
        for step in 0..=steps as u32 {
            plot.draw_dot(
                point_beside_zone(context, viewpoint, zone, f64::from(step) / steps),
                Pen::solid(FAINT),
            );
        }
    }
}

/// Draws the labels in order of importance, each only where it covers none of the track.
pub fn draw_labels(context: &FrameContext, plot: &mut Plot, viewpoint: &Viewpoint) {
    label_alarms(context, plot, viewpoint);
    label_zones(context, plot, viewpoint);
    label_typed_points(context, plot, viewpoint);
    if plot.size()[0] >= MIN_DOTS_FOR_DETAIL {
        label_peaks(context, plot, viewpoint);
    }
}

fn label_alarms(context: &FrameContext, plot: &mut Plot, viewpoint: &Viewpoint) {
    let summary = context.app.summary();
    if summary.end.is_some_and(End::is_fault) {
        plot.place_label(viewpoint.project(summary.last.heart), "X", ALARM, 0);
    }
    let mut alarms: Vec<_> = summary.events.iter().filter(|event| event.is_alarm()).collect();
    if alarms.len() > MAX_ALARM_MARKS && !context.app.view_state.camera.follows_car {
        alarms.sort_by_key(|event| event.kind.name());
        alarms.dedup_by_key(|event| event.kind);
    }
    let alarms = alarms.into_iter().map(|event| event.at);
    for at in summary.largest_findings.iter().map(|largest| largest.at).chain(alarms) {
        let position = summary.track.curve.point_at_s(at.s, 0).position;
        plot.place_label(viewpoint.project(position), "!", ALARM, 0);
    }
}

fn label_zones(context: &FrameContext, plot: &mut Plot, viewpoint: &Viewpoint) {
    for zone in context.app.track().zones() {
        let letter = match zone.kind {
            ZoneKind::Lift => 'L',
            ZoneKind::Launch => 'A',
            ZoneKind::Brake => 'B',
        };
        plot.draw_glyph_if_empty(point_beside_zone(context, viewpoint, zone, 0.5), letter, BOLD);
    }
}

fn label_typed_points(context: &FrameContext, plot: &mut Plot, viewpoint: &Viewpoint) {
    let track = context.app.track();
    let points = track.hand_typed_points();
    if track.curve.length() * viewpoint.dots_per_metre < MIN_DOTS_PER_POINT * points.len() as f64 {
        return;
    }
    for (index, &point) in points.iter().enumerate() {
        plot.place_label(viewpoint.project(point), &index.to_string(), FAINT, 0);
    }
}

fn label_peaks(context: &FrameContext, plot: &mut Plot, viewpoint: &Viewpoint) {
    let track = context.app.track();
    let figures = &context.app.summary().figures;
    let forces = figures.notable_peaks(0).into_iter().flatten().rev();
    let mut peaks: Vec<_> =
        forces.map(|peak| (peak, format!("{} g", format_signed(peak.value, 1)))).collect();
    if figures.top_speed.at.index > 0 {
        peaks.push((figures.top_speed, track.units().format_speed(figures.top_speed.value)));
    }
    for (peak, text) in peaks {
        let position = track.curve.point_at_s(peak.at.s, 0).position;
        plot.place_label(viewpoint.project(position), &text, PLAIN, 0);
    }
}

/// Draws the cars, and the seat with its up vector. When the camera follows the seat, an arrow
/// shows the force on the rider instead.
pub fn draw_train(context: &FrameContext, plot: &mut Plot, viewpoint: &Viewpoint) {
    let app = context.app;
    let now = &context.app.cursor().now;
    let seat = viewpoint.project(now.heart);
    let dots_per_g = (plot.size()[1] / 8.0).clamp(6.0, 12.0);
    let [vertical, lateral, forward] =
        if app.view_state.camera.follows_car { now.g } else { [1.0, 0.0, 0.0] };
    let force = now.up * vertical + now.up.cross(&now.tangent) * lateral + now.tangent * forward;
    let tip = viewpoint.arrow_tip(now.heart, force * dots_per_g);
    plot.draw_line(seat, tip, Pen::solid(BOLD));
    if app.view_state.camera.follows_car {
        let angle = libm::atan2(tip[1] - seat[1], tip[0] - seat[0]);
        for (sin, cos) in [-0.6, 0.6].map(|spread| libm::sincos(angle + spread)) {
            plot.draw_line(tip, [tip[0] - 3.5 * cos, tip[1] - 3.5 * sin], Pen::solid(BOLD));
        }
    }
    if let Some(other) = &context.other_row {
        plot.draw_glyph(viewpoint.project(other.vector(Column::HEART)), 'o', BOLD);
    }
    app.cursor()
        .seat_readouts()
        .for_each(|car| plot.draw_glyph(viewpoint.project(car.heart), '■', BOLD));
    plot.draw_glyph(seat, '●', BOLD);
    if app.view_state.camera.follows_car {
        let text = format!(" {:.1} g ", force.norm());
        _ = plot.place_label(tip, &text, BOLD, 0) || plot.place_label(seat, &text, BOLD, 0);
    }
}
