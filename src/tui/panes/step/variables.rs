//! Every state variable before and after the step, at full precision.

use ratatui::buffer::Buffer;
use ratatui::text::Line;

use crate::tui::draw::{FAINT, PLAIN, Slot, put};
use crate::tui::panes::Scene;

/// Columns for the longest number, and for a name.
const NUMBER: usize = 24;
const NAME: usize = 13;

pub fn render(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let mut title = slot.name("State");
    title.push_span(ratatui::text::Span::styled("─".repeat(NAME - 6), FAINT));
    for heading in ["before", "after"] {
        title.extend([
            format!(" {heading} ").into(),
            ratatui::text::Span::styled("─".repeat(NUMBER - heading.len() - 1), FAINT),
        ]);
    }
    title.push_span(" change ");
    let inner = slot.frame(buffer, title);
    let start = scene.step_detail.is_none().then(|| scene.app.cursor.variables());
    let Some(before) = scene.step_detail.as_ref().map(|step| &step.variables).or(start.as_ref())
    else {
        return;
    };
    let after = scene
        .step_detail
        .as_ref()
        .and_then(|step| step.outcome.as_ref())
        .map(|outcome| &outcome.variables);

    let hidden = before.len().saturating_sub(inner.height.into());
    let scroll = scene.app.step.scroll.get().min(hidden);
    scene.app.step.scroll.set(scroll);
    // A blank in place of a plus sign keeps the digits in line.
    let exact =
        |value: f64| format!("{}{value:?}", if value.is_sign_negative() { "" } else { " " });
    for (row, (index, &(name, was))) in before.iter().enumerate().skip(scroll).enumerate() {
        let is = after.map(|after| after[index].1);
        let change = match is.map(|is| is - was).filter(|&change| change != 0.0) {
            Some(change) if usize::from(inner.width) >= NAME + 3 * NUMBER + 3 => exact(change),
            Some(change) => format!("{change:+.5e}"),
            None => String::new(),
        };
        let text = format!(
            " {name:<NAME$}{:<NUMBER$} {:<NUMBER$} {change}",
            exact(was),
            is.map(exact).unwrap_or_default()
        );
        put(buffer, inner, 0, row, Line::styled(text, if is == Some(was) { FAINT } else { PLAIN }));
    }
    if hidden > 0 {
        slot.footer(
            buffer,
            2,
            Line::styled(
                format!(
                    " rows {} to {} of {} ",
                    scroll + 1,
                    before.len() - hidden + scroll,
                    before.len()
                ),
                FAINT,
            ),
        );
    }
}
