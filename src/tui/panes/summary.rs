//! The ride's summary as `run` prints it, or in brief, and what was assumed about it.

use ratatui::buffer::Buffer;
use ratatui::text::{Line, Span};

use super::FrameContext;
use crate::text::{
    capitalise_first, format_count, format_signed, wrap_lines, wrap_with_hanging_indent,
};
use crate::tick::End;
use crate::tui::draw::{ALARM, FAINT, PLAIN, PaneSlot, draw_text};
use crate::tui::state::Pane;
use crate::words::Audience;
use crate::words::SummaryTopic;

/// The width of a label, in columns.
const LABEL_WIDTH: usize = 14;

/// The lines of a pane this wide, and how many of them come before the notices.
pub fn summary_lines(
    context: &FrameContext,
    width: u16,
    is_brief: bool,
) -> (Vec<Line<'static>>, usize) {
    let summary = context.app.summary();
    let width = usize::from(width.saturating_sub(4));
    let mut lines = if is_brief {
        brief_summary_lines(context, width)
    } else {
        full_summary_lines(context, width)
    };
    let lines_before_notices = lines.len();
    if is_brief {
        return (lines, lines_before_notices);
    }
    let opening_notices = context.app.runs.all_notices();
    let later_notices = summary
        .notices
        .iter()
        .map(ToString::to_string)
        .filter(|notice| !opening_notices.contains(notice));
    let notices = opening_notices.iter().cloned().chain(later_notices);
    lines.extend(
        notices.flat_map(|notice| wrap_with_hanging_indent("- ", &notice, width)).map(Line::from),
    );
    (lines, lines_before_notices)
}

fn full_summary_lines(context: &FrameContext, width: usize) -> Vec<Line<'static>> {
    let summary = context.app.summary();
    let is_audited = summary.analysis.is_some();
    let rows = summary
        .table_rows()
        .into_iter()
        .filter(|row| !(is_audited && row.topic == SummaryTopic::Energy));
    let ride_lines = rows.flat_map(|row| {
        let is_alarm = row.topic == SummaryTopic::Limits && summary.is_over_limits();
        labelled_lines(row.topic.label(), &row.format_side_by_side(), is_alarm, width)
    });
    audit_lines(context, width).into_iter().chain(ride_lines).collect()
}

/// The results of a trace's audit. A solved ride has none.
fn audit_lines(context: &FrameContext, width: usize) -> Vec<Line<'static>> {
    let rows = context.app.summary().audit_rows(Audience::Terminal);
    rows.iter().flat_map(|(label, text)| labelled_lines(label, text, false, width)).collect()
}

fn labelled_lines(label: &str, text: &str, is_alarm: bool, width: usize) -> Vec<Line<'static>> {
    let line = |mut line: String| {
        let text = line.split_off(LABEL_WIDTH.min(line.len()));
        let style = if is_alarm { ALARM } else { PLAIN };
        Line::from(vec![Span::styled(line, FAINT), Span::styled(text, style)])
    };
    wrap_with_hanging_indent(&format!("{label:<LABEL_WIDTH$}"), text, width.max(LABEL_WIDTH + 1))
        .into_iter()
        .map(line)
        .collect()
}

fn brief_summary_lines(context: &FrameContext, width: usize) -> Vec<Line<'static>> {
    let summary = context.app.summary();
    if summary.analysis.is_some() {
        return audit_lines(context, width);
    }
    let figures = &summary.figures;
    let units = summary.units();
    let ending = capitalise_first(&summary.end.map_or("unfinished", End::name).replace('_', " "));
    let mut text = vec![format!(
        "{ending} at {}, top {}, drop {}, airtime {}, {}",
        units.format_time(summary.last.t, 1),
        units.format_speed(figures.top_speed.value),
        units.format_distance(figures.largest_drop.value, 1),
        units.format_time(figures.airtime, 1),
        format_count(figures.inversions as usize, "inversion")
    )];
    if let Some(stall) = &summary.stall {
        text = vec![format!("{ending}: {}", stall.describe(&summary.track))];
    }
    match &summary.seats[..] {
        [front, .., back] => {
            text.push(format!("front {}", format_force_ranges(front.g)));
            text.push(format!("back  {}", format_force_ranges(back.g)));
        }
        _ => text.push(format_force_ranges(figures.g.map(|range| range.map(|peak| peak.value)))),
    }
    let style = if summary.is_over_limits() { ALARM } else { PLAIN };
    let verdict = wrap_lines(&capitalise_first(&summary.limits.describe(units)), width);
    let lines = wrap_lines(&text.join("\n"), width).into_iter().map(Line::from);
    lines.chain(verdict.into_iter().map(|line| Line::styled(line, style))).collect()
}

/// Formats the minimum and maximum force along each axis.
fn format_force_ranges(g: [[f64; 2]; 3]) -> String {
    let [vertical, lateral, longitudinal] =
        g.map(|range| range.map(|g| format_signed(g, 2)).join(" to "));
    format!("vert {vertical} g, lat {lateral} g, long {longitudinal} g")
}

pub fn render(context: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    let app = context.app;
    let inner = slot.draw_frame(buffer, slot.name_line("Summary"));
    let rows = usize::from(inner.height);
    let is_focused = app.view_state.focus == Pane::Summary;
    let (full_lines, lines_before_notices) = summary_lines(context, slot.area.width, false);
    let is_brief = !is_focused && lines_before_notices > rows;
    let lines = if is_brief { summary_lines(context, slot.area.width, true).0 } else { full_lines };
    let max_scroll = lines.len().saturating_sub(rows);
    let scroll = if is_focused { app.view_state.summary_scroll.get().min(max_scroll) } else { 0 };
    app.view_state.summary_scroll.set(scroll);
    for (row, line) in lines.into_iter().skip(scroll).enumerate() {
        draw_text(buffer, inner, 1, row, line);
    }
    if is_brief || scroll < max_scroll {
        let hint = if is_focused { " j for more " } else { " Tab for all of it " };
        slot.draw_footer(buffer, 2, Line::styled(hint, FAINT));
    }
}
