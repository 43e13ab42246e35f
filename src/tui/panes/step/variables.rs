//! Every state variable before and after the step, beside any second step's.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::ride::StepDetail;
use crate::text::rounded_to;
use crate::tui::draw::{FAINT, PLAIN, Slot, put};
use crate::tui::panes::Scene;

/// Columns for a name, for a number in full, and for a difference.
const NAME: usize = 14;
const NUMBER: usize = 24;
const SHORT: usize = 12;
/// The same for a number that is rounded to so many digits, so that two lists fit side by side.
const ROUNDED: (usize, usize) = (16, 9);
/// How many there are.
const VARIABLES: u16 = 31;

/// How the list is set out.
struct Table {
    lists: usize,
    number: usize,
}

impl Table {
    /// Numbers are rounded only if that brings every variable into view.
    fn fitting(width: u16, rows: u16) -> Self {
        let [double, rounded, single] = [(2, NUMBER), (2, ROUNDED.0), (1, NUMBER)]
            .map(|(lists, number)| Self { lists, number });
        let fits = |table: &Self| 2 * table.entry() <= width.saturating_sub(2).into();
        if fits(&double) {
            double
        } else if fits(&rounded) && (rounded.rows()..single.rows()).contains(&rows) {
            rounded
        } else {
            single
        }
    }

    /// Columns of one list.
    fn entry(&self) -> usize {
        NAME + 2 * self.number + SHORT + if self.number == NUMBER { 3 } else { 1 }
    }

    /// With the frame.
    fn rows(&self) -> u16 {
        VARIABLES.div_ceil(self.lists as u16) + 2
    }

    /// A blank in place of a plus sign keeps the digits in line.
    fn cell(&self, value: Option<f64>) -> String {
        let text = match value.filter(|value| !value.is_nan()) {
            None => String::new(),
            Some(value) if self.number == NUMBER => format!("{value:?}"),
            Some(value) => format!("{:?}", rounded_to(value, ROUNDED.1)),
        };
        let sign = if text.starts_with('-') { "" } else { " " };
        format!("{:<1$}", format!("{sign}{text}"), self.number + usize::from(self.number == NUMBER))
    }
}

/// The fewest rows in which the pane shows them all, if it is this wide.
pub fn rows_needed(width: u16) -> u16 {
    Table::fitting(width, VARIABLES).rows()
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
            .cursor()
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
    let (mut entries, table) = (entries(scene), Table::fitting(slot.area.width, slot.area.height));
    let (columns, entry, number) = (table.lists, table.entry(), table.cell(None).len());
    let (rows, is_compared) = (entries.len().div_ceil(columns), scene.second_step.is_some());
    let headings = if is_compared {
        [scene.second_name(), "this", "Δ"]
    } else {
        ["before", "after", "change"]
    };
    let mut title = slot.name("State");
    for column in 0..columns {
        for (heading, start) in
            headings.into_iter().zip([NAME, NAME + number, NAME + 2 * number - 1])
        {
            let gap = (column * entry + start + 1).saturating_sub(title.width());
            title.extend([Span::styled("─".repeat(gap), FAINT), format!(" {heading} ").into()]);
        }
    }
    let inner = slot.frame(buffer, title);

    let hidden = rows.saturating_sub(inner.height.into());
    if hidden > 0 {
        entries.sort_by(|a, b| relative_change(b).total_cmp(&relative_change(a)));
    }
    let scroll = scene.app.look.step.scroll.get().min(hidden);
    scene.app.look.step.scroll.set(scroll);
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
            " {name:<NAME$}{}{}{}",
            table.cell(Some(from)),
            table.cell(to),
            change.unwrap_or_default()
        );
        let area = Rect { width: inner.width.min(((column + 1) * entry) as u16), ..inner };
        put(
            buffer,
            area,
            column * entry,
            row,
            Line::styled(text, if to == Some(from) { FAINT } else { PLAIN }),
        );
    }
    if table.number < NUMBER {
        slot.footer(buffer, 2, Line::styled(" rounded; enlarge it for every digit ", FAINT));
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
