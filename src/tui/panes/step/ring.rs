//! The ring of reachable places on the unrolled tube, seen from above with the car going right.

use ratatui::buffer::Buffer;
use ratatui::text::Line;

use super::{BRANCHES, mark_both, section_shown, with_ring};
use crate::solver::Section;
use crate::text::length;
use crate::tui::draw::{BOLD, FAINT, PLAIN, Plot, SELECTED, Slot};
use crate::tui::panes::Scene;

pub fn render(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let mut title = slot.name("Ring");
    title.push_span("↑left →ahead ");
    let inner = slot.frame(buffer, title);
    let Some(step) = with_ring(scene, buffer, inner) else { return };
    let stage = scene.app.look.step.stage;

    // Rolling right swings the centre of mass to the left.
    let place = |section: &Section, roll: f64| [section.ahead, step.offset * roll];
    let branch = |index: usize| {
        step.ring.iter().map(move |section| Some(place(section, section.candidates?[index].1)))
    };
    let reach = branch(0)
        .chain(branch(1))
        .flatten()
        .flatten()
        .chain(step.outcome.iter().flat_map(|it| place(&it.chosen, it.roll)))
        .fold(step.radius, |reach, metres| reach.max(metres.abs()));
    let mut plot = Plot::new(inner, scene.theme);
    let [width, height] = plot.size();
    let scale = (width.min(height) / 2.0 - 0.6) / reach;
    let dots = |[ahead, left]: [f64; 2]| [width / 2.0 + ahead * scale, height / 2.0 - left * scale];

    if stage >= 1 {
        (0..2).for_each(|index| plot.path(branch(index).map(|at| at.map(dots)), BRANCHES[index]));
    }
    plot.mark(dots([0.0; 2]), '●', BOLD);
    let taken = step.outcome.as_ref().filter(|_| stage >= 3);
    if let Some(section) = section_shown(step).filter(|_| stage >= 2 || step.probe.is_some()) {
        plot.rule_column(dots([section.ahead, 0.0])[0], '┊', FAINT);
        let chosen = taken.filter(|_| step.probe.is_none()).and_then(|outcome| outcome.branch);
        if let Some(candidates) = section.candidates {
            mark_both(&mut plot, candidates.map(|(_, roll)| dots(place(section, roll))), chosen);
        }
    }
    // A trace may go to neither candidate, and a probe shows others in their place.
    if let Some(outcome) =
        taken.filter(|it| it.branch.is_none() || it.search.is_none() || step.probe.is_some())
    {
        let at = dots(place(&outcome.chosen, outcome.roll));
        if plot.is_unmarked(at) {
            plot.mark(at, 'X', SELECTED);
        }
    }
    if let Some(outcome) =
        scene.second_step.as_ref().and_then(|(second, _)| second.outcome.as_ref())
    {
        let at = dots(place(&outcome.chosen, outcome.roll));
        let own = step.outcome.as_ref().map(|own| dots(place(&own.chosen, own.roll)));
        if own.is_none_or(|own| (own[0] - at[0]).abs() >= 2.0 || (own[1] - at[1]).abs() >= 4.0) {
            plot.mark(at, 'o', BOLD);
        }
    }
    plot.render(buffer);
    slot.footer(buffer, 1, Line::styled(format!(" radius {} ", length(step.radius)), PLAIN));
}
