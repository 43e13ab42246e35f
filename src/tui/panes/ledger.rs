//! Every term of the energy ledger at the cursor, set out as the sum that gives the drift.

use ratatui::buffer::Buffer;
use ratatui::text::{Line, Span};

use super::Scene;
use crate::ride::Cursor;
use crate::text::significant;
use crate::tick::Column;
use crate::tui::draw::{BOLD, FAINT, PLAIN, Slot, put, put_right};

/// The one without a column is the energy at the start.
const TERMS: [(&str, Option<Column>); 12] = [
    ("  kinetic", Some(Column::Kinetic)),
    ("+ potential", Some(Column::Potential)),
    ("+ rotational", Some(Column::Rotational)),
    ("- at start", None),
    ("+ friction", Some(Column::Friction)),
    ("+ drag", Some(Column::Drag)),
    ("+ brakes", Some(Column::Brake)),
    ("- drive", Some(Column::Drive)),
    ("= drift", Some(Column::Drift)),
    ("  gravity term", Some(Column::Explained)),
    ("  unexplained", Some(Column::Unexplained)),
    ("  this tick", Some(Column::DriftStep)),
];
/// Columns for a label, and for each number.
const LABEL: usize = 15;
const NUMBER: usize = 11;

fn joules(cursor: &Cursor) -> [f64; TERMS.len()] {
    let row = cursor.row();
    TERMS.map(|(_, column)| column.map_or(cursor.now.ledger.initial, |column| row[column]))
}

pub fn render(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let cursor = scene.app.cursor();
    let per_kg = |cursor: &Cursor| joules(cursor).map(|joules| joules / cursor.mass);
    let mut columns = match scene.app.other_cursor().as_ref().map(per_kg) {
        Some(other) => {
            let difference = std::array::from_fn(|term| per_kg(cursor)[term] - other[term]);
            vec![("J/kg", per_kg(cursor), 4), ("other", other, 4), ("Δ", difference, 4)]
        }
        None => vec![("J/kg", per_kg(cursor), 5), ("J", joules(cursor), 2)],
    };
    columns.truncate((usize::from(slot.area.width).saturating_sub(LABEL + 2) / NUMBER).max(1));

    let mut title = slot.name("Ledger");
    let headings: String = columns
        .iter()
        .map(|(heading, ..)| format!("{:─>NUMBER$}", format!(" {heading} ")))
        .collect();
    let gap = usize::from(slot.title_room()).saturating_sub(title.width() + NUMBER * columns.len());
    title.push_span(Span::styled("─".repeat(gap) + &headings, FAINT));
    let inner = slot.frame(buffer, title);

    // When rows are short, the sum matters more than its first terms.
    let hidden = TERMS.len().saturating_sub(inner.height.into());
    for (row, (term, (label, column))) in TERMS.into_iter().enumerate().skip(hidden).enumerate() {
        let number = |(_, values, decimals): &(_, [f64; TERMS.len()], usize)| match values[term] {
            value if value == 0.0 || (1e-3..1e4).contains(&value.abs()) => {
                format!("{value:>NUMBER$.decimals$}")
            }
            value => {
                format!("{:>NUMBER$}", significant(value, if value.abs() < 1.0 { 4 } else { 6 }))
            }
        };
        let style = if column == Some(Column::Drift) { BOLD } else { PLAIN };
        put_right(
            buffer,
            inner,
            row,
            Line::styled(columns.iter().map(number).collect::<String>() + " ", style),
        );
        put(buffer, inner, 1, row, Span::styled(label, style));
    }
}
