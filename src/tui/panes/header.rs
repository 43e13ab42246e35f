//! The top line: what is being ridden, its verdict, and the views.

use std::fmt::Display;
use std::path::Path;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::FrameContext;
use crate::text::{file_label, truncate_with_ellipsis};
use crate::tui::draw::{
    ALARM, BOLD, FAINT, PLAIN, SELECTED, TRACES, draw_text, first_fitting_line,
};
use crate::tui::state::{App, Hotspot, LiveStatus, View};
use crate::words::Headline;

/// The tabs drop their names before the track's name is cut to fewer characters than this.
const MIN_NAME_WIDTH: usize = 7;

pub fn render(context: &FrameContext, buffer: &mut Buffer, area: Rect) {
    let app = context.app;
    let headline = verdict_headline(app);
    let verdict_style =
        match app.summary().limits.is_of_whole_ride() || app.cursor().trace().is_some() {
            _ if headline.is_alarm => ALARM,
            _ if app.live.is_partly_audited || app.live.is_waiting_for_first_row() => PLAIN,
            true if headline.caveats.is_empty() && app.runs.first.is_solved() => TRACES[0].style,
            _ => PLAIN,
        };
    let line = |program: &'static str, name: &str, verdict: &str| {
        Line::from(vec![
            Span::styled(program, FAINT),
            Span::styled(name.to_owned(), BOLD),
            solver_status_span(app),
            Span::styled(stale_or_unsaved_text(app), ALARM),
            Span::styled(format!("  {verdict}"), verdict_style),
            seat_and_comparison_text(app).into(),
        ])
    };

    let name = title_text(app);
    let verdicts: Vec<String> =
        headline.texts_longest_first().into_iter().map(in_present_tense).collect();
    let briefest = verdicts.last().map_or("", String::as_str);
    let min_width = line("", &truncate_with_ellipsis(&name, MIN_NAME_WIDTH), briefest).width();
    let room = draw_tabs(context, buffer, area, min_width);
    let room_for_name = usize::from(room).saturating_sub(line("", "…", briefest).width());
    let labelled = format!("outcome: {}", verdicts[0]);
    let labelled = if app.live.status().is_some() { &verdicts[0] } else { &labelled };
    let mut choices = vec![line("heartline  ", &name, labelled), line("", &name, labelled)];
    choices.extend(verdicts.iter().map(|verdict| line("", &name, verdict)));
    choices.push(line(
        "",
        &truncate_with_ellipsis(&name, room_for_name.max(MIN_NAME_WIDTH)),
        briefest,
    ));
    draw_text(buffer, Rect { width: room, ..area }, 0, 0, first_fitting_line(room, choices));
}

/// The run's verdict. While rows are still arriving, it covers only those audited so far.
fn verdict_headline(app: &App) -> Headline {
    let summary = app.summary();
    let (text, is_alarm) = match app.live.is_partly_audited {
        _ if app.live.is_waiting_for_first_row() => ("no rows yet".into(), false),
        true => {
            (summary.describe_verdict_so_far() + " so far", summary.findings().next().is_some())
        }
        false => return summary.headline(),
    };
    Headline { text, caveats: Vec::new(), is_alarm }
}

/// Whether the solver is running, or how it ended.
fn solver_status_span(app: &App) -> Span<'static> {
    // The status of a run that is not on the screen names that run, unless it is the only one.
    let label_with_run = |run: &Path, state: &dyn Display| match app.live.solver {
        Some(_) if !app.live.is_waiting_for_first_row() => format!("({} {state})", file_label(run)),
        _ => state.to_string(),
    };
    let (text, style) = match app.live.status() {
        None => return Span::default(),
        Some(LiveStatus::Waiting(run)) => (label_with_run(run, &"waiting"), BOLD),
        Some(LiveStatus::Running { is_held: false }) => ("live".into(), BOLD),
        Some(LiveStatus::Running { is_held: true }) => ("live, held until G".into(), BOLD),
        Some(LiveStatus::Auditing) => ("auditing".into(), PLAIN),
        Some(LiveStatus::Ended { run, outcome, is_shown }) => (
            if is_shown { outcome.to_string() } else { label_with_run(run, outcome) },
            if outcome.is_failure() || !is_shown { ALARM } else { PLAIN },
        ),
    };
    Span::styled(format!("  {text}"), style)
}

/// Rewrites a verdict in the present tense. The header describes how the whole ride ends, and the
/// past tense would read as the state at the cursor.
fn in_present_tense(verdict: String) -> String {
    verdict.replacen("finished", "finishes", 1).replacen("stalled", "stalls", 1)
}

/// The track's name, with that of any trace.
fn title_text(app: &App) -> String {
    let track = &app.track().name;
    match &app.cursor().analysis {
        Some(audit) if audit.has_track => format!("{} on {track}", audit.trace().name()),
        Some(audit) => audit.trace().name(),
        None => track.clone(),
    }
}

/// Flags for how the run on the screen differs from what is on disk.
fn stale_or_unsaved_text(app: &App) -> String {
    let stale =
        if app.messages.stale_error.is_some() && app.live.solver.is_none() { " stale" } else { "" };
    let unsaved = if app.has_unsaved_zones() { " unsaved" } else { "" };
    format!("{stale}{unsaved}")
}

/// Names the car that is shown, and any run that is being compared with.
fn seat_and_comparison_text(app: &App) -> String {
    let seat =
        app.track().train.as_ref().map(|train| format!("  car {}/{}", train.seat + 1, train.cars));
    let versus = app.runs.opened.comparison_name().map(|name| format!("  vs {name}"));
    seat.unwrap_or_default() + &versus.unwrap_or_default()
}

/// Draws the view tabs at the right, all by name if that leaves `needed` columns. Returns the
/// number of columns left.
fn draw_tabs(context: &FrameContext, buffer: &mut Buffer, area: Rect, needed: usize) -> u16 {
    let gap = if area.width >= 110 { 2 } else { 1 };
    let tab_spans = |is_named: bool| {
        let tab = |(number, view): (u8, View)| match (view == context.app.view_state.view, is_named)
        {
            (true, _) => Span::styled(format!("{number} {}", view.name()), SELECTED),
            (false, true) => Span::styled(format!("{number} {}", view.name()), PLAIN),
            (false, false) => Span::styled(number.to_string(), PLAIN),
        };
        (1..).zip(View::ALL).map(tab).collect::<Vec<_>>()
    };
    let columns_left_by = |tabs: &[Span]| {
        usize::from(area.width).saturating_sub(tabs.iter().map(|tab| tab.width() + gap).sum())
    };
    let has_room_for_names = columns_left_by(&tab_spans(true)) > needed;
    let tabs = tab_spans(has_room_for_names);
    let free_columns = columns_left_by(&tabs);
    let mut column = free_columns + gap;
    for (view, tab) in View::ALL.into_iter().zip(tabs) {
        let width = tab.width();
        let tab_area = Rect { x: area.x + column as u16, width: width as u16, ..area };
        context.add_hotspot(tab_area, Hotspot::View(view));
        draw_text(buffer, area, column, 0, tab);
        column += width + gap;
    }
    free_columns.saturating_sub(1) as u16
}
