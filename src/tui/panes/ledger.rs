//! The energy ledger at the cursor, set out as the sum that gives the drift.
//!
//! When there are few rows, terms are combined and never left out, so that the sum always adds up.

use ratatui::buffer::Buffer;
use ratatui::text::{Line, Span};

use super::FrameContext;
use crate::ride::RunCursor;
use crate::text::format_significant;
use crate::tui::draw::{BOLD, FAINT, PLAIN, PaneSlot, draw_text, draw_text_right};

/// A label, and the joules that it stands for.
type LedgerTerm = (&'static str, fn(&RunCursor) -> f64);

const ALL_TERMS: &[LedgerTerm] = &[
    ("  kinetic", |cursor| cursor.now.ledger.kinetic),
    ("+ potential", |cursor| cursor.now.ledger.potential),
    ("+ rotational", |cursor| cursor.now.ledger.rotational),
    ("- at start", |cursor| cursor.now.ledger.initial),
    ("+ friction", |cursor| cursor.now.ledger.friction),
    ("+ drag", |cursor| cursor.now.ledger.drag),
    ("+ brakes", |cursor| cursor.now.ledger.brake),
    ("- drive", |cursor| cursor.now.ledger.drive),
];
const COMBINED_TERMS: &[LedgerTerm] = &[
    ("  energy now", |cursor| cursor.now.ledger.total_energy()),
    ("- at start", |cursor| cursor.now.ledger.initial),
    ("+ net losses", |cursor| {
        let ledger = &cursor.now.ledger;
        ledger.friction + ledger.drag + ledger.brake - ledger.drive
    }),
];
/// The drift, and then its components.
const DRIFT_TERMS: &[LedgerTerm] = &[
    ("= drift", |cursor| cursor.now.ledger.drift()),
    ("  predicted", |cursor| cursor.now.ledger.explained),
    ("  unexplained", |cursor| cursor.now.ledger.unexplained()),
    ("  this tick", |cursor| cursor.events.drift_step),
];

/// The widths of a label and of each number, in columns.
const LABEL_WIDTH: usize = 15;
const NUMBER_WIDTH: usize = 11;

/// One column of numbers, with a value for each row.
struct LedgerColumn {
    heading: &'static str,
    values: Vec<f64>,
}

pub fn render(context: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    let rows = usize::from(slot.area.height).saturating_sub(2);
    let summed_terms = if rows > ALL_TERMS.len() { ALL_TERMS } else { COMBINED_TERMS };
    let terms = [summed_terms, DRIFT_TERMS].concat();
    let mut columns = ledger_columns(context, &terms);
    columns.truncate(
        (usize::from(slot.area.width).saturating_sub(LABEL_WIDTH + 2) / NUMBER_WIDTH).max(1),
    );

    let mut title = slot.name_line("Ledger");
    let heading =
        |column: &LedgerColumn| format!("{:─>NUMBER_WIDTH$}", format!(" {} ", column.heading));
    let headings: String = columns.iter().map(heading).collect();
    let gap = usize::from(slot.max_title_width())
        .saturating_sub(title.width() + NUMBER_WIDTH * columns.len());
    title.push_span(Span::styled("─".repeat(gap) + &headings, FAINT));
    let inner = slot.draw_frame(buffer, title);

    for (row, (label, _)) in terms.into_iter().enumerate() {
        let style = if row == summed_terms.len() { BOLD } else { PLAIN };
        let number = |column: &LedgerColumn| column.format_value(row, row < summed_terms.len());
        let numbers: String = columns.iter().map(number).collect();
        draw_text_right(buffer, inner, row, Line::styled(numbers + " ", style));
        draw_text(buffer, inner, 1, row, Span::styled(label, style));
    }
}

fn ledger_columns(context: &FrameContext, terms: &[LedgerTerm]) -> Vec<LedgerColumn> {
    let column_for = |heading: &'static str, cursor: &RunCursor, kilograms: f64| LedgerColumn {
        heading,
        values: terms.iter().map(|(_, joules)| joules(cursor) / kilograms).collect(),
    };
    let cursor = context.app.cursor();
    let per_kilogram = column_for("J/kg", cursor, cursor.mass);
    // A thinned trace's ledger is only an estimate, whose error would pass for a difference.
    let is_exact =
        |other: &RunCursor| !other.analysis.as_ref().is_some_and(|analysis| analysis.is_thinned());
    let Some(other) = context.app.second_cursor().filter(is_exact) else {
        return vec![per_kilogram, column_for("J", cursor, 1.0)];
    };
    let other = column_for("other", &other, other.mass);
    let values =
        per_kilogram.values.iter().zip(&other.values).map(|(this, other)| this - other).collect();
    vec![per_kilogram, other, LedgerColumn { heading: "Δ", values }]
}

impl LedgerColumn {
    /// Formats one row's value. The terms of the sum all have the same number of decimals. A drift
    /// that is too small for those is given to four significant digits.
    fn format_value(&self, row: usize, is_summed: bool) -> String {
        let value = self.values[row];
        let largest = self.values.iter().fold(1.0_f64, |max, value| max.max(value.abs()));
        let whole_digits = libm::log10(largest) as usize + 1;
        let text = match (NUMBER_WIDTH - 3).checked_sub(whole_digits) {
            _ if !is_summed && value != 0.0 && value.abs() < 1e-3 => format_significant(value, 4),
            Some(decimals) => format!("{value:.*}", decimals.min(5)),
            None => format_significant(value, 6),
        };
        format!("{text:>NUMBER_WIDTH$}")
    }
}
