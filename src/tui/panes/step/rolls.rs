//! The roll that each candidate would give, as bars beside the roll that is wanted.
//!
//! The scale is that of the candidates. A bar that is longer ends in an arrow.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::degrees;
use crate::ride::StepDetail;
use crate::solver::Bank;
use crate::tui::draw::{BOLD, FAINT, PLAIN, TRACES, put, put_right};
use crate::tui::panes::Scene;

/// The columns of a bar's label, and of its number.
const LABEL_WIDTH: usize = 12;
const NUMBER_WIDTH: usize = 10;
/// The least roll that fills the scale, so that round-off does not, rad.
const MIN_SCALE: f64 = 1e-6;

struct Bar {
    label: String,
    /// Radians from the present normal, right side down.
    roll: f64,
    style: Style,
}

impl Bar {
    fn new(label: &str, roll: f64, style: Style) -> Self {
        Self { label: label.into(), roll, style }
    }

    /// The bar in `arm` columns to either side of its axis, which stand for `scale` radians.
    fn drawn(&self, arm: usize, scale: f64) -> String {
        let cells = (self.roll.abs() / scale * arm as f64).round() as usize;
        let mut bar = vec!["━"; cells.min(arm)];
        if let Some(end) = bar.last_mut().filter(|_| cells > arm) {
            *end = if self.roll < 0.0 { "←" } else { "→" };
        }
        if self.roll < 0.0 {
            bar.reverse();
            format!("{:>arm$}│", bar.concat())
        } else {
            format!("{:arm$}│{}", "", bar.concat())
        }
    }
}

/// The rows of the picture, or 0 if there is nothing to draw.
pub fn rows(scene: &Scene, step: &StepDetail) -> usize {
    let places = places(step).len();
    if places == 0 { 0 } else { 1 + aims(scene, step).len() + places }
}

/// The bars for the rolls that the bank rule aims for.
fn aims(scene: &Scene, step: &StepDetail) -> Vec<Bar> {
    let Some(section) = step.displayed_section() else { return Vec::new() };
    let ideal = match scene.app.track().bank_rule() {
        Bank::Auto => Some(Bar::new("ideal ahead", section.ideal, PLAIN)),
        Bank::Blend => Some(Bar::new("ideal", section.ideal, PLAIN)),
        Bank::Instant | Bank::Authored => None,
    };
    let target = Bar::new("target", section.target, TRACES[2].style);
    let flipped = step.flipped_target().map(|roll| Bar::new("once flipped", roll, TRACES[2].style));
    ideal.into_iter().chain([target]).chain(flipped).collect()
}

/// The bars for the candidates, and for the roll that the car took.
fn places(step: &StepDetail) -> Vec<Bar> {
    let outcome = step.outcome.as_ref().filter(|_| step.probe.is_none());
    let candidates = step.displayed_section().and_then(|section| section.candidates);
    let Some(candidates) = candidates.filter(|_| !step.slow && step.offset > 0.0) else {
        return Vec::new();
    };
    if let Some(outcome) = outcome.filter(|outcome| outcome.is_merged) {
        return vec![Bar::new("1=2 taken", outcome.roll, TRACES[0].style)];
    }
    let bar = |(index, (_, roll)): (usize, (_, f64))| {
        let number = index + 1;
        match outcome.and_then(|outcome| outcome.branch) == Some(index) {
            true => Bar::new(&format!("{number} taken"), roll, TRACES[0].style),
            false => Bar::new(&number.to_string(), roll, PLAIN),
        }
    };
    let traced = outcome.filter(|outcome| outcome.search.is_none());
    let traced = traced.map(|outcome| Bar::new("the trace", outcome.roll, BOLD));
    candidates.into_iter().enumerate().map(bar).chain(traced).collect()
}

pub fn render(scene: &Scene, step: &StepDetail, buffer: &mut Buffer, area: Rect) {
    let places = places(step);
    let scale = places.iter().fold(MIN_SCALE, |most, bar| most.max(bar.roll.abs()));
    let arm = usize::from(area.width).saturating_sub(LABEL_WIDTH + NUMBER_WIDTH + 1) / 2;
    let name = if step.probe.is_some() { "probe's roll" } else { "roll" };
    let heading = format!("{name:<LABEL_WIDTH$}{:>arm$}│right", "left");
    put(buffer, area, 0, 0, Line::styled(heading, FAINT));
    for (row, bar) in (1..).zip(aims(scene, step).into_iter().chain(places)) {
        let text = format!("{:<LABEL_WIDTH$}{}", bar.label, bar.drawn(arm, scale));
        put(buffer, area, 0, row, Span::styled(text, bar.style));
        put_right(buffer, area, row, Span::styled(degrees(bar.roll), bar.style));
    }
}
