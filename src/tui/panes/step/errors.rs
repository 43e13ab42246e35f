//! Each candidate's angle from the target normal, from the car's own `u` to the farthest.

use ratatui::buffer::Buffer;
use ratatui::text::{Line, Span};

use super::{BRANCHES, mark_both, with_ring};
use crate::tui::draw::{BOLD, FAINT, PLAIN, Plot, Slot, YAxis, beside_gutter};
use crate::tui::panes::Scene;

pub fn render(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let mut title = slot.name("Error °");
    let second = scene.theme.legend_prefix(BRANCHES[1]);
    title.extend([
        "of ".into(),
        Span::styled("1 ", BRANCHES[0].style),
        Span::styled(format!("{second}2 "), BRANCHES[1].style),
        "by u ".into(),
    ]);
    let inner = slot.frame(buffer, title);
    let Some(step) = with_ring(scene, buffer, inner) else { return };
    let area = beside_gutter(inner);

    let forward = step.ring.iter().filter(|section| section.ahead > -1e-9 * step.radius);
    let curve =
        forward.map(|section| Some((section.ahead, section.errors()?.map(f64::to_degrees))));
    let (least, most) = curve
        .clone()
        .flatten()
        .flat_map(|(_, errors)| errors)
        .fold((180.0_f64, 0.0_f64), |(least, most), e| (least.min(e), most.max(e)));
    let axis = YAxis::covering(if least < 0.5 * most { 0.0 } else { least }, most, area.height);
    let mut plot = Plot::new(area, scene.theme);
    let farthest = step.ring.last().map_or(step.radius, |section| section.ahead).max(1e-12);
    let width = plot.size()[0] - 1.0;
    let x = |ahead: f64| (ahead / farthest * width).max(0.0);
    for index in 0..2 {
        plot.path(
            curve.clone().map(|at| at.map(|(ahead, errors)| [x(ahead), axis.dot(errors[index])])),
            BRANCHES[index],
        );
    }
    if let Some(probe) = step.probe.filter(|probe| probe.ahead >= 0.0) {
        plot.rule_column(x(probe.ahead), '┊', PLAIN);
    }
    if let Some((outcome, branch)) =
        step.outcome.as_ref().and_then(|outcome| Some((outcome, outcome.branch?)))
    {
        let at = x(outcome.chosen.ahead.min(farthest));
        plot.rule_column(at, '│', BOLD);
        let bottom = (plot.size()[1] - 1.0).max(0.0);
        let place = |error: f64| [at, axis.dot(error.to_degrees()).clamp(0.0, bottom)];
        mark_both(&mut plot, outcome.chosen.errors().unwrap_or_default().map(place), Some(branch));
    }
    plot.render(buffer);
    axis.render(buffer, area);
    slot.tick(buffer, 0.0, "car");
    slot.footer(
        buffer,
        usize::from(slot.area.width).saturating_sub(10),
        Line::styled("farthest┴", FAINT),
    );
}
