//! Every term of the energy ledger at the cursor, set out as the sum that gives the drift.

use ratatui::buffer::Buffer;
use ratatui::text::{Line, Span};

use super::Scene;
use crate::text::significant;
use crate::tui::draw::{BOLD, FAINT, PLAIN, Slot, put, put_right};

pub fn render(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let (cursor, ledger) = (&scene.app.cursor, &scene.app.cursor.now.ledger);
    let mut title = slot.name("Ledger");
    let with_joules = slot.area.width >= 42;
    title.push_span(if with_joules { "J/kg and J " } else { "J/kg " });
    let inner = slot.frame(buffer, title);
    let terms = [
        ("  kinetic", ledger.kinetic, PLAIN),
        ("+ potential", ledger.potential, PLAIN),
        ("+ rotational", ledger.rotational, PLAIN),
        ("- at the start", ledger.initial, PLAIN),
        ("+ friction", ledger.friction, PLAIN),
        ("+ drag", ledger.drag, PLAIN),
        ("+ brakes", ledger.brake, PLAIN),
        ("- drive", ledger.drive, PLAIN),
        ("= drift", ledger.drift(), BOLD),
        ("  gravity term", ledger.explained, PLAIN),
        ("  unexplained", ledger.unexplained(), PLAIN),
        ("  this tick", cursor.events.drift_step, FAINT),
    ];
    // When rows are short, the sum matters more than its first terms.
    let hidden = terms.len().saturating_sub(inner.height.into());
    for (row, (label, joules, style)) in terms.into_iter().skip(hidden).enumerate() {
        let number = |value: f64, decimals: usize| match value.abs() {
            size if size == 0.0 || (1e-3..1e6).contains(&size) => format!("{value:.decimals$}"),
            _ => significant(value, 4),
        };
        let whole = if with_joules { format!("{:>13}", number(joules, 2)) } else { String::new() };
        put(buffer, inner, 1, row, Span::styled(label, style));
        put_right(
            buffer,
            inner,
            row,
            Line::styled(format!("{}{whole} ", number(joules / cursor.mass, 5)), style),
        );
    }
}
