//! Every state variable before and after the step, at full precision, beside any second step's.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::ride::StepDetail;
use crate::tui::draw::{FAINT, PLAIN, Slot, put};
use crate::tui::panes::Scene;

/// Columns for a name, for a number in full, and for a difference.
const NAME: usize = 14;
const NUMBER: usize = 24;
const SHORT: usize = 12;
const ENTRY: usize = NAME + 2 * NUMBER + SHORT + 2;
/// How many there are.
pub const VARIABLES: u16 = 31;

/// The rows that the pane needs to show them all, if it is this wide.
pub fn rows_needed(width: u16) -> u16 {
    VARIABLES.div_ceil(columns(width) as u16) + 2
}

fn columns(width: u16) -> usize {
    (usize::from(width.saturating_sub(2)) / ENTRY).clamp(1, 2)
}

/// A name, the value that it is held against, and its value after the step.
type Entry = (&'static str, f64, Option<f64>);

fn after(step: &StepDetail, index: usize) -> Option<f64> {
    Some(step.outcome.as_ref()?.variables[index].1)
}

fn entries(scene: &Scene) -> Vec<Entry> {
    let Some(step) = &scene.step_detail else {
        return scene
            .app
            .cursor
            .variables()
            .into_iter()
            .map(|(name, value)| (name, value, None))
            .collect();
    };
    let entry = |(index, &(name, before)): (usize, &(&'static str, f64))| {
        let second =
            scene.second_step.as_ref().map(|(second, _)| after(second, index).unwrap_or(f64::NAN));
        (name, second.unwrap_or(before), after(step, index))
    };
    step.variables.iter().enumerate().map(entry).collect()
}

/// How much a variable changed, against its own size, so that metres and joules can be ranked.
fn relative_change((_, from, to): &Entry) -> f64 {
    to.map_or(0.0, |to| (to - from).abs() / (from.abs().max(to.abs()) + 1.0)).max(0.0)
}

pub fn render(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let (mut entries, columns) = (entries(scene), columns(slot.area.width));
    let (rows, is_compared) = (entries.len().div_ceil(columns), scene.second_step.is_some());
    let headings = if is_compared {
        [scene.second_name(), "this", "Δ"]
    } else {
        ["before", "after", "change"]
    };
    let mut title = slot.name("State");
    for column in 0..columns {
        for (heading, start) in
            headings.into_iter().zip([NAME, NAME + NUMBER + 1, NAME + 2 * NUMBER + 1])
        {
            let gap = (column * (ENTRY + 2) + start + 1).saturating_sub(title.width());
            title.extend([Span::styled("─".repeat(gap), FAINT), format!(" {heading} ").into()]);
        }
    }
    let inner = slot.frame(buffer, title);

    let hidden = rows.saturating_sub(inner.height.into());
    if hidden > 0 {
        entries.sort_by(|a, b| relative_change(b).total_cmp(&relative_change(a)));
    }
    let scroll = scene.app.step.scroll.get().min(hidden);
    scene.app.step.scroll.set(scroll);
    // A blank in place of a plus sign keeps the digits in line.
    let exact = |value: f64| match value {
        _ if value.is_nan() => String::new(),
        _ => format!("{}{value:?}", if value.is_sign_negative() { "" } else { " " }),
    };
    for (index, &(name, from, to)) in entries.iter().enumerate().skip(scroll * columns) {
        let (column, row) = if hidden > 0 {
            (index % columns, index / columns - scroll)
        } else {
            (index / rows, index % rows)
        };
        let change = to
            .map(|to| to - from)
            .filter(|change| change.abs() > 0.0)
            .map(|change| format!("{change:+.4e}"));
        let text = format!(
            " {name:<NAME$}{:<NUMBER$} {:<NUMBER$} {}",
            exact(from),
            to.map(exact).unwrap_or_default(),
            change.unwrap_or_default()
        );
        let area = Rect { width: inner.width.min(((column + 1) * (ENTRY + 2)) as u16), ..inner };
        put(
            buffer,
            area,
            column * (ENTRY + 2),
            row,
            Line::styled(text, if to == Some(from) { FAINT } else { PLAIN }),
        );
    }
    if hidden > 0 {
        let (first, last) =
            (scroll * columns + 1, ((rows - hidden + scroll) * columns).min(entries.len()));
        slot.footer(
            buffer,
            2,
            Line::styled(
                format!(" {first} to {last} of {}, most changed first ", entries.len()),
                FAINT,
            ),
        );
    }
}
