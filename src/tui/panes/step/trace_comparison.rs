//! For a trace of another method: what its step did, beside what that method should have done.

use ratatui::buffer::Buffer;
use ratatui::layout::Margin;
use ratatui::text::Line;

use crate::audit::{StepAccelerations, StepComparison};
use crate::ride::RunCursor;
use crate::text::{format_compact, format_duration, format_significant, round_to_significant};
use crate::tui::draw::{ALARM, BOLD, FAINT, PLAIN, PaneSlot, draw_text, wrap_paragraphs};
use crate::tui::panes::FrameContext;

pub fn render(context: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    let app = context.app;
    // At the first row, the step about to be taken is shown.
    let cursor: RunCursor = app.runs.first.history.cursor_at(app.cursor_index().max(1));
    let mut title = slot.name_line("Step");
    let dt = format_duration(round_to_significant(cursor.now.dt, 4));
    title.push_span(format!("to tick {}, {dt} ", cursor.now.tick));
    let inner = slot.draw_frame(buffer, title).inner(Margin::new(1, 0));

    let unjudged =
        "This step is not judged: the car is too slow, or its forces could not be fitted.";
    let mut lines = cursor.step_comparison().map_or_else(
        || vec![Line::styled(unjudged, FAINT)],
        |comparison| comparison_lines(&comparison),
    );
    // A finding about the whole trace is attached to the first row.
    let rows = [app.cursor_index(), cursor.now.index];
    let findings_here =
        app.summary().findings().filter(|finding| rows.iter().any(|row| finding.covers_tick(*row)));
    let finding_texts: Vec<String> = findings_here.map(|finding| finding.to_string()).collect();
    let method =
        cursor.analysis.iter().map(|audit| format!("Its method: {}.", audit.describe_method()));
    let (text, style) =
        if finding_texts.is_empty() { (method.collect(), FAINT) } else { (finding_texts, ALARM) };
    lines.extend(
        wrap_paragraphs(&text, inner.width).into_iter().map(|line| Line::styled(line, style)),
    );
    for (row, line) in lines.into_iter().enumerate() {
        draw_text(buffer, inner, 0, row, line);
    }
}

fn comparison_lines(comparison: &StepComparison) -> Vec<Line<'static>> {
    let row = |[label, actual, expected, error]: [&str; 4]| {
        format!("{label:<20}{actual:>12}{expected:>16}{error:>14}")
    };
    let pair = |label: &str, [actual, expected]: [f64; 2]| {
        Line::styled(
            row([
                label,
                &format_significant(actual, 6),
                &format_significant(expected, 6),
                &format_compact(actual - expected, 3),
            ]),
            PLAIN,
        )
    };
    vec![
        Line::styled(row(["", "the trace", "its own method", "error"]), BOLD),
        pair("distance, m", comparison.distance),
        pair("speed after, m/s", comparison.speed_after),
        pair(
            "acceleration, m/s²",
            comparison.speed_after.map(|speed| (speed - comparison.speed_before) / comparison.dt),
        ),
        Line::styled(describe_accelerations(comparison.accelerations), FAINT),
    ]
}

fn describe_accelerations(accelerations: Option<StepAccelerations>) -> String {
    let Some(accelerations) = accelerations else {
        return "  the trace cannot separate the individual forces".into();
    };
    let parts = [
        ("gravity", accelerations.gravity),
        ("friction", accelerations.friction),
        ("drag", accelerations.drag),
        ("rotation", accelerations.rotation),
        ("the method's own loss", accelerations.numerical),
    ];
    let parts = parts.into_iter().filter(|(_, acceleration)| acceleration.abs() >= 5e-4);
    let parts: Vec<String> =
        parts.map(|(name, acceleration)| format!("{name} {acceleration:+.3}")).collect();
    format!("  of which {}", parts.join(", "))
}
