//! The energy ledger at the cursor, set out as the sum that gives the drift.
//!
//! Where rows are short, terms are folded together and never left out, so that it always adds up.

use ratatui::buffer::Buffer;
use ratatui::text::{Line, Span};

use super::Scene;
use crate::ride::Cursor;
use crate::text::significant;
use crate::tui::draw::{BOLD, FAINT, PLAIN, Slot, put, put_right};

/// A label, and the joules that it stands for.
type Term = (&'static str, fn(&Cursor) -> f64);

const EACH: &[Term] = &[
    ("  kinetic", |at| at.now.ledger.kinetic),
    ("+ potential", |at| at.now.ledger.potential),
    ("+ rotational", |at| at.now.ledger.rotational),
    ("- at start", |at| at.now.ledger.initial),
    ("+ friction", |at| at.now.ledger.friction),
    ("+ drag", |at| at.now.ledger.drag),
    ("+ brakes", |at| at.now.ledger.brake),
    ("- drive", |at| at.now.ledger.drive),
];
const FOLDED: &[Term] = &[
    ("  energy now", |at| at.now.ledger.energy()),
    ("- at start", |at| at.now.ledger.initial),
    ("+ net losses", |at| {
        let ledger = &at.now.ledger;
        ledger.friction + ledger.drag + ledger.brake - ledger.drive
    }),
];
/// The sum, and then what it is made of.
const DRIFT: &[Term] = &[
    ("= drift", |at| at.now.ledger.drift()),
    ("  predicted", |at| at.now.ledger.explained),
    ("  unexplained", |at| at.now.ledger.unexplained()),
    ("  this tick", |at| at.events.drift_step),
];

/// The columns of a label, and of each number.
const LABEL: usize = 15;
const NUMBER: usize = 11;

/// One column of numbers, with a value for each row.
struct Figures {
    heading: &'static str,
    values: Vec<f64>,
}

pub fn render(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let rows = usize::from(slot.area.height).saturating_sub(2);
    let summed = if rows > EACH.len() { EACH } else { FOLDED };
    let terms = [summed, DRIFT].concat();
    let mut columns = columns(scene, &terms);
    columns.truncate((usize::from(slot.area.width).saturating_sub(LABEL + 2) / NUMBER).max(1));

    let mut title = slot.name("Ledger");
    let heading = |column: &Figures| format!("{:─>NUMBER$}", format!(" {} ", column.heading));
    let headings: String = columns.iter().map(heading).collect();
    let gap = usize::from(slot.title_room()).saturating_sub(title.width() + NUMBER * columns.len());
    title.push_span(Span::styled("─".repeat(gap) + &headings, FAINT));
    let inner = slot.frame(buffer, title);

    for (row, (label, _)) in terms.into_iter().enumerate() {
        let style = if row == summed.len() { BOLD } else { PLAIN };
        let number = |column: &Figures| column.number(row, row < summed.len());
        let numbers: String = columns.iter().map(number).collect();
        put_right(buffer, inner, row, Line::styled(numbers + " ", style));
        put(buffer, inner, 1, row, Span::styled(label, style));
    }
}

fn columns(scene: &Scene, terms: &[Term]) -> Vec<Figures> {
    let of = |heading: &'static str, cursor: &Cursor, kilograms: f64| Figures {
        heading,
        values: terms.iter().map(|(_, joules)| joules(cursor) / kilograms).collect(),
    };
    let cursor = scene.app.cursor();
    let own = of("J/kg", cursor, cursor.mass);
    let Some(other) = scene.app.other_cursor() else { return vec![own, of("J", cursor, 1.0)] };
    let other = of("other", &other, other.mass);
    let values = own.values.iter().zip(&other.values).map(|(own, other)| own - other).collect();
    vec![own, other, Figures { heading: "Δ", values }]
}

impl Figures {
    /// The terms of the sum all have the same decimals. A drift too small for those has its own.
    fn number(&self, row: usize, is_summed: bool) -> String {
        let value = self.values[row];
        let largest = self.values.iter().fold(1.0_f64, |most, value| most.max(value.abs()));
        let whole_digits = libm::log10(largest) as usize + 1;
        let text = match (NUMBER - 3).checked_sub(whole_digits) {
            _ if !is_summed && value != 0.0 && value.abs() < 1e-3 => significant(value, 4),
            Some(decimals) => format!("{value:.*}", decimals.min(5)),
            None => significant(value, 6),
        };
        format!("{text:>NUMBER$}")
    }
}
