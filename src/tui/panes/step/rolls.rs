//! The roll that each candidate would give, as bars beside the roll that is wanted.
//!
//! The scale is that of the candidates. A bar that is longer ends in an arrow.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::format_degrees;
use crate::ride::StepDetail;
use crate::solver::Bank;
use crate::tui::draw::{BOLD, FAINT, PLAIN, TRACES, draw_text, draw_text_right};
use crate::tui::panes::FrameContext;

/// The widths of a bar's label and of its number, in columns.
const LABEL_WIDTH: usize = 12;
const NUMBER_WIDTH: usize = 10;
/// The smallest full-scale roll, rad. Without it, round-off alone could fill the scale.
const MIN_SCALE: f64 = 1e-6;

struct RollBar {
    label: String,
    /// Radians from the present normal, right side down.
    roll: f64,
    style: Style,
}

impl RollBar {
    fn new(label: &str, roll: f64, style: Style) -> Self {
        Self { label: label.into(), roll, style }
    }

    /// Formats the bar with `half_width` columns to either side of its axis. A roll of `scale`
    /// radians fills one side.
    fn format_bar(&self, half_width: usize, scale: f64) -> String {
        let cells = (self.roll.abs() / scale * half_width as f64).round() as usize;
        let mut bar = vec!["━"; cells.min(half_width)];
        if let Some(end) = bar.last_mut().filter(|_| cells > half_width) {
            *end = if self.roll < 0.0 { "←" } else { "→" };
        }
        if self.roll < 0.0 {
            bar.reverse();
            format!("{:>half_width$}│", bar.concat())
        } else {
            format!("{:half_width$}│{}", "", bar.concat())
        }
    }
}

/// The rows of the picture, or 0 if there is nothing to draw.
pub fn picture_height(context: &FrameContext, step: &StepDetail) -> usize {
    let candidate_count = candidate_bars(step).len();
    if candidate_count == 0 { 0 } else { 1 + target_bars(context, step).len() + candidate_count }
}

/// The bars for the rolls that the bank rule aims for.
fn target_bars(context: &FrameContext, step: &StepDetail) -> Vec<RollBar> {
    let Some(section) = step.displayed_section() else { return Vec::new() };
    let ideal = match context.app.track().bank_rule() {
        Bank::Auto => Some(RollBar::new("ideal ahead", section.ideal_roll, PLAIN)),
        Bank::Blend => Some(RollBar::new("ideal", section.ideal_roll, PLAIN)),
        Bank::Instant | Bank::Authored => None,
    };
    let target = RollBar::new("target", section.target_roll, TRACES[2].style);
    let flipped =
        step.flipped_target().map(|roll| RollBar::new("once flipped", roll, TRACES[2].style));
    ideal.into_iter().chain([target]).chain(flipped).collect()
}

/// The bars for the candidates, and for the roll that the car took.
fn candidate_bars(step: &StepDetail) -> Vec<RollBar> {
    let outcome = step.outcome.as_ref().filter(|_| step.probe.is_none());
    let candidates = step.displayed_section().and_then(|section| section.candidates);
    let Some(candidates) = candidates.filter(|_| !step.slow && step.offset > 0.0) else {
        return Vec::new();
    };
    if let Some(outcome) = outcome.filter(|outcome| outcome.is_merged) {
        return vec![RollBar::new("1=2 taken", outcome.roll, TRACES[0].style)];
    }
    let bar = |(index, (_, roll)): (usize, (_, f64))| {
        let number = index + 1;
        match outcome.and_then(|outcome| outcome.branch) == Some(index) {
            true => RollBar::new(&format!("{number} taken"), roll, TRACES[0].style),
            false => RollBar::new(&number.to_string(), roll, PLAIN),
        }
    };
    let traced = outcome.filter(|outcome| outcome.search.is_none());
    let traced = traced.map(|outcome| RollBar::new("the trace", outcome.roll, BOLD));
    candidates.into_iter().enumerate().map(bar).chain(traced).collect()
}

pub fn render(context: &FrameContext, step: &StepDetail, buffer: &mut Buffer, area: Rect) {
    let candidates = candidate_bars(step);
    let scale = candidates.iter().fold(MIN_SCALE, |max, bar| max.max(bar.roll.abs()));
    let half_width = usize::from(area.width).saturating_sub(LABEL_WIDTH + NUMBER_WIDTH + 1) / 2;
    let name = if step.probe.is_some() { "probe's roll" } else { "roll" };
    let heading = format!("{name:<LABEL_WIDTH$}{:>half_width$}│right", "left");
    draw_text(buffer, area, 0, 0, Line::styled(heading, FAINT));
    for (row, bar) in (1..).zip(target_bars(context, step).into_iter().chain(candidates)) {
        let text = format!("{:<LABEL_WIDTH$}{}", bar.label, bar.format_bar(half_width, scale));
        draw_text(buffer, area, 0, row, Span::styled(text, bar.style));
        draw_text_right(buffer, area, row, Span::styled(format_degrees(bar.roll), bar.style));
    }
}
