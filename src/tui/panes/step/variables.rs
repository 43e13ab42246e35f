//! Every state variable before and after the step, or beside its value in a comparison step.
//!
//! Numbers have six digits, or all of them when the pane is enlarged. Changed digits are marked.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::ride::StepDetail;
use crate::tui::draw::{CHANGED, FAINT, PLAIN, PaneSlot, draw_text};
use crate::tui::panes::FrameContext;

/// The width of a name, with the dot that marks a change, in columns.
const NAME_WIDTH: usize = 15;
/// The widths of a six-digit number, a full-precision number and a change, in columns.
const SHORT_WIDTH: usize = 12;
const FULL_WIDTH: usize = 25;
const CHANGE_WIDTH: usize = 11;
const VARIABLE_COUNT: usize = 31;

/// The layout of the variables, in one or more lists side by side.
struct VariableTable {
    list_count: usize,
    /// The widths of one list, and of each of its two numbers, in columns.
    list_width: usize,
    number_width: usize,
}

impl VariableTable {
    /// Lays out a pane of this `width`, with two lists if they fit, and more only if each can show
    /// the change.
    fn new(width: u16, is_full_precision: bool) -> Self {
        let width = usize::from(width.saturating_sub(2));
        let number_width = if is_full_precision { FULL_WIDTH } else { SHORT_WIDTH };
        let min_list_width = NAME_WIDTH + 2 * number_width;
        let list_count =
            (width / (min_list_width + CHANGE_WIDTH)).max((width / min_list_width).min(2)).max(1);
        Self { list_count, list_width: width / list_count, number_width }
    }

    fn has_change_column(&self) -> bool {
        self.list_width >= NAME_WIDTH + 2 * self.number_width + CHANGE_WIDTH
    }

    /// Formats a padded number. A blank in place of a plus sign keeps the digits in line.
    fn format_value(&self, value: f64) -> String {
        let text = match value {
            _ if value.is_nan() => String::new(),
            _ if self.number_width == FULL_WIDTH => format!("{value:?}"),
            _ => format_six_digits(value),
        };
        let sign = if text.starts_with('-') { "" } else { " " };
        format!("{:<1$}", format!("{sign}{text}"), self.number_width)
    }

    fn variable_line(&self, entry: &VariableChange) -> Line<'static> {
        let change = entry.to - entry.from;
        let has_changed = change.abs() > 0.0;
        let from = self.format_value(entry.from);
        let mut to = self.format_value(entry.to);
        let common_prefix =
            from.bytes().zip(to.bytes()).take_while(|(from, to)| from == to).count();
        let changed = to.split_off(common_prefix);
        let mut line = Line::from(vec![
            Span::styled(if has_changed { "•" } else { " " }, CHANGED),
            format!("{:<1$}{from}{to}", entry.name, NAME_WIDTH - 1).into(),
            Span::styled(changed, CHANGED),
        ]);
        if has_changed && self.has_change_column() {
            line.push_span(format!("{change:+.2e}"));
        }
        line.style(if has_changed { PLAIN } else { FAINT })
    }

    fn title_line(&self, slot: PaneSlot, headings: [&'static str; 3]) -> Line<'static> {
        let mut title = slot.name_line("State");
        let starts =
            [NAME_WIDTH, NAME_WIDTH + self.number_width, NAME_WIDTH + 2 * self.number_width - 1];
        let count = 2 + usize::from(self.has_change_column());
        for list in 0..self.list_count {
            for (heading, start) in headings.into_iter().zip(starts).take(count) {
                let gap = (list * self.list_width + start).saturating_sub(title.width());
                title.extend([Span::styled("─".repeat(gap), FAINT), format!(" {heading} ").into()]);
            }
        }
        title
    }
}

fn format_six_digits(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size @ 1e-3..1e6 => format!("{value:.*}", (5.0 - libm::log10(size).floor()) as usize),
        1e-9..1e9 => format!("{value:.5e}"),
        // A second digit in the exponent takes the place of one, so that a blank still follows.
        _ => format!("{value:.4e}"),
    }
}

/// The fewest rows in which a pane of this `width` shows every variable, with its frame.
pub fn rows_needed(width: u16) -> u16 {
    VARIABLE_COUNT.div_ceil(VariableTable::new(width, false).list_count) as u16 + 2
}

/// A variable's value after the step, and the value that it is compared with. Either may be NaN.
struct VariableChange {
    name: &'static str,
    from: f64,
    to: f64,
}

fn variable_changes(context: &FrameContext) -> Vec<VariableChange> {
    let after = |step: &StepDetail, index: usize| {
        step.outcome.as_ref().map_or(f64::NAN, |outcome| outcome.variables[index].1)
    };
    let step = context.step_detail.as_ref();
    let variables =
        step.map_or_else(|| context.app.cursor().state_variables(), |step| step.variables.clone());
    let entry = |(index, (name, before)): (usize, (&'static str, f64))| VariableChange {
        name,
        from: context
            .comparison_step
            .as_ref()
            .map_or(before, |(other_step, _)| after(other_step, index)),
        to: step.map_or(f64::NAN, |step| after(step, index)),
    };
    variables.into_iter().enumerate().map(entry).collect()
}

pub fn render(context: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    let view_state = &context.app.view_state;
    let table = VariableTable::new(slot.area.width, view_state.enlarged);
    let headings = match context.comparison_step {
        Some(_) => [context.comparison_step_label(), "this", "Δ"],
        None => ["before", "after", "change"],
    };
    let inner = slot.draw_frame(buffer, table.title_line(slot, headings));

    let entries = variable_changes(context);
    let rows = entries.len().div_ceil(table.list_count);
    let max_scroll = rows.saturating_sub(inner.height.into());
    let scroll = view_state.step.scroll.get().min(max_scroll);
    view_state.step.scroll.set(scroll);
    for (index, entry) in entries.iter().enumerate() {
        let list = index / rows;
        let Some(row) = (index % rows).checked_sub(scroll) else { continue };
        let area = Rect { width: inner.width.min(((list + 1) * table.list_width) as u16), ..inner };
        draw_text(buffer, area, list * table.list_width, row, table.variable_line(entry));
    }
    let units = " SI, with energy in J ";
    slot.draw_footer(
        buffer,
        usize::from(slot.area.width).saturating_sub(units.len() + 2),
        Line::styled(units, FAINT),
    );
    if scroll < max_scroll {
        slot.draw_footer(buffer, 2, Line::styled(" j for more ", FAINT));
    }
}
