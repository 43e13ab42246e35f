//! What is pointed out on the track: zones, typed points, alarms, peaks and the train.

use super::viewpoint::Viewpoint;
use crate::curve::Vec3;
use crate::solver::ZoneKind;
use crate::text::signed;
use crate::tick::{Column, End, EventKind};
use crate::tui::draw::{ALARM, BOLD, FAINT, PLAIN, Pen, Plot};
use crate::tui::panes::Scene;

/// Dots from the track to the line that shows how far a zone reaches.
const ZONE_GAP: f64 = 5.0;
/// More alarms of one kind than this would hide the track, unless it is close.
const FEW: usize = 8;

/// Each as a line beside the track, with its letter in the middle.
pub fn zones(scene: &Scene, plot: &mut Plot, viewpoint: &Viewpoint) {
    let curve = &scene.app.track().curve;
    for zone in scene.app.track().zones() {
        let (from, to) = (zone.from, zone.to.min(curve.length()));
        let beside = |share: f64| {
            let at = curve.at(from + share * (to - from), 0);
            let ([x, y], [ahead_x, ahead_y]) =
                (viewpoint.dots(at.position), viewpoint.dots(at.position + at.tangent));
            // On the upper side, as the supports are on the lower.
            let (sin, cos) = libm::sincos(libm::atan((ahead_y - y) / (ahead_x - x + 1e-9)));
            [x + ZONE_GAP * sin, y - ZONE_GAP * cos]
        };
        let steps = ((to - from) * viewpoint.dots_per_metre / 2.0).ceil().clamp(1.0, 400.0);
        (0..=steps as u32)
            .for_each(|step| plot.dot(beside(f64::from(step) / steps), Pen::solid(PLAIN)));
        let letter = match zone.kind {
            ZoneKind::Lift => 'L',
            ZoneKind::Launch => 'A',
            ZoneKind::Brake => 'B',
        };
        plot.mark(beside(0.5), letter, BOLD);
    }
}

pub fn alarms(scene: &Scene, plot: &mut Plot, viewpoint: &Viewpoint) {
    let (app, summary) = (scene.app, scene.app.summary());
    let count = |kind: EventKind| summary.events.iter().filter(|event| event.kind == kind).count();
    let crowds =
        EventKind::LIVE.map(|kind| (count(kind) > FEW && !app.look.camera.follow).then_some(kind));
    let alarms = summary
        .events
        .iter()
        .filter(|event| event.kind.is_alarm() && !crowds.contains(&Some(event.kind)));
    for at in alarms.map(|event| event.at).chain(summary.largest.iter().map(|it| it.at)) {
        plot.mark(viewpoint.dots(app.track().curve.at(at.s, 0).position), '!', ALARM);
    }
    if app.rides.first.history.end().is_some_and(End::is_fault) {
        plot.mark(viewpoint.dots(summary.last.heart), 'X', ALARM);
    }
}

/// The peaks, and the points of a typed track, for which there is room.
pub fn labels(scene: &Scene, plot: &mut Plot, viewpoint: &Viewpoint) {
    let (track, figures) = (scene.app.track(), &scene.app.summary().figures);
    let is_roomy = plot.size()[0] >= 80.0;
    let may_hide = if is_roomy { 3 } else { 1 };
    let typed = track.typed_points();
    for (index, &point) in typed.iter().enumerate() {
        // Its number shows even while the car is on it.
        let at = viewpoint.dots(point);
        if plot.is_near(at, 0.0)
            && plot.label(at, &index.to_string(), FAINT, may_hide)
            && plot.is_unmarked(at)
        {
            plot.mark(at, '•', FAINT);
        }
    }
    let mut label = |point: Vec3, glyph: char, text: &str| {
        let at = viewpoint.dots(point);
        if plot.is_unmarked(at) && plot.label(at, text, PLAIN, may_hide) {
            plot.mark(at, glyph, PLAIN);
        }
    };

    // In a small picture, more would hide the track.
    if !is_roomy && !typed.is_empty() {
        return;
    }
    let [least, most] = figures.notable(0);
    let peaks = [
        most.map(|most| (most, '▲', format!("{} g", signed(most.value, 1)))),
        least.map(|least| (least, '▼', format!("{} g", signed(least.value, 1)))),
        (figures.top_speed.at.index > 0)
            .then(|| (figures.top_speed, '▲', track.units().speed(figures.top_speed.value))),
    ];
    for (peak, glyph, text) in peaks.into_iter().flatten() {
        label(track.curve.at(peak.at.s, 0).position, glyph, &text);
    }
    let highest = scene.app.rides.first.outline.points.iter().max_by(|a, b| a.y.total_cmp(&b.y));
    if let Some(top) = highest.filter(|top| top.y > track.ground + 1.0 && typed.is_empty()) {
        label(*top, '▲', &track.units().distance(top.y - track.ground, 0));
    }
}

/// The seat has its up vector, or when it is followed, an arrow for the force that pushes the rider.
pub fn train(scene: &Scene, plot: &mut Plot, viewpoint: &Viewpoint) {
    let (app, now) = (scene.app, &scene.app.cursor().now);
    let (seat, dots) = (viewpoint.dots(now.heart), (plot.size()[1] / 8.0).clamp(6.0, 12.0));
    let [vertical, lateral, forward] = if app.look.camera.follow { now.g } else { [1.0, 0.0, 0.0] };
    let push = now.up * vertical + now.up.cross(&now.tangent) * lateral + now.tangent * forward;
    let tip = viewpoint.dots(now.heart + push * (dots / viewpoint.dots_per_metre));
    plot.line(seat, tip, Pen::solid(BOLD));
    if app.look.camera.follow {
        let angle = libm::atan2(tip[1] - seat[1], tip[0] - seat[0]);
        for (sin, cos) in [-0.6, 0.6].map(|spread| libm::sincos(angle + spread)) {
            plot.line(tip, [tip[0] - 3.5 * cos, tip[1] - 3.5 * sin], Pen::solid(BOLD));
        }
    }
    if let Some(other) = &scene.other {
        plot.mark(viewpoint.dots(other.vector(Column::HEART)), 'o', BOLD);
    }
    app.cursor().seats().for_each(|car| plot.mark(viewpoint.dots(car.heart), '■', BOLD));
    plot.mark(seat, '●', BOLD);
    if app.look.camera.follow {
        let text = format!(" {:.1} g ", push.norm());
        _ = plot.label(tip, &text, BOLD, 2) || plot.label(seat, &text, BOLD, usize::MAX);
    }
}
