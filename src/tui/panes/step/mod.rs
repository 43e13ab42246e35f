//! The Step view's panes, which show one [`StepDetail`], or for a trace of another method, its
//! `account`.

pub mod account;
pub mod errors;
pub mod ring;
pub mod section;
pub mod stage;
pub mod variables;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::Scene;
use crate::ride::StepDetail;
use crate::solver::Section;
use crate::tui::draw::{BOLD, FAINT, Pen, Plot, SELECTED, TRACES, put_paragraphs};

/// The pens of candidates 1 and 2.
const BRANCHES: [Pen; 2] = [TRACES[0], TRACES[1]];

/// The cross-section in hand: the probe's, or the one chosen, or the farthest that was tried.
fn section_shown(step: &StepDetail) -> Option<&Section> {
    step.probe
        .as_ref()
        .or(step.outcome.as_ref().map(|outcome| &outcome.chosen))
        .or(step.ring.last())
}

/// Numbers both candidates. If they share a cell, the one that was not chosen goes beside it.
fn mark_both(plot: &mut Plot, mut places: [[f64; 2]; 2], chosen: Option<usize>) {
    let cell = |[x, y]: [f64; 2]| [(x / 2.0).floor(), (y / 4.0).floor()];
    let moved = 1 - chosen.unwrap_or(0);
    if cell(places[0]) == cell(places[1]) {
        let [x, y] = places[moved];
        let way = if y < places[1 - moved][1] { -4.0 } else { 4.0 };
        places[moved] = [x, if plot.is_near([x, y + way], 0.0) { y + way } else { y - way }];
    }
    for (index, digit) in ['1', '2'].into_iter().enumerate() {
        plot.mark(places[index], digit, if chosen == Some(index) { SELECTED } else { BOLD });
    }
}

/// The step, if it has a ring to draw. If not, says why in `area`.
fn with_ring<'s>(scene: &'s Scene, buffer: &mut Buffer, area: Rect) -> Option<&'s StepDetail> {
    let reason = match &scene.step_detail {
        Some(step) if step.slow => "No ring: the car is too slow for the sphere to reach the tube.",
        Some(step)
            if step.ring.iter().any(|section| section.candidates.is_some())
                && step.offset > 0.0 =>
        {
            return Some(step);
        }
        Some(step) if step.offset == 0.0 => {
            "No ring: with no offset the tube is a line, which the sphere cuts at a point."
        }
        Some(_) => "No ring: the sphere does not cut the tube here.",
        None => "There is no step here.",
    };
    put_paragraphs(buffer, area, &[reason], FAINT);
    None
}
