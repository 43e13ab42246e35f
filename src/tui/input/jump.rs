//! Jumping to notable places: events, findings, a stall, the smallest margin, and the tick at which
//! two runs diverge.

use super::error::CommandError;
use crate::audit::UnexplainedReason;
use crate::ride::diff::RunDiff;
use crate::tui::state::{App, CursorGoal};
use crate::words::Audience;

pub fn go_to_next_event(app: &mut App, forward: bool) {
    app.wait_briefly_for_solver();
    let events = app.summary().events.iter().enumerate();
    let events = events.filter(|(_, event)| app.view_state.events.filter.matches_event(event));
    let stops: Vec<(usize, u64)> =
        events.map(|(event_index, event)| (event_index, event.at.index)).collect();
    let next = match forward {
        true => stops.iter().find(|(_, index)| *index > app.cursor_index()),
        false => stops.iter().rfind(|(_, index)| *index < app.cursor_index()),
    };
    match next.map(|(event_index, _)| *event_index) {
        Some(event_index) => go_to_event(app, event_index),
        None if forward => app.messages.show_info("there is no later event"),
        None => app.messages.show_info("there is no earlier event"),
    }
}

/// Goes to an event, and shows every event on its tick.
pub fn go_to_event(app: &mut App, event_index: usize) {
    let events = &app.summary().events;
    let Some(index) = events.get(event_index).map(|event| event.at.index) else { return };
    let on_same_tick = events.iter().filter(|event| event.at.index == index);
    let text: Vec<_> =
        on_same_tick.map(|event| event.table_row(app.track().units()).text()).collect();
    app.view_state.events.selected = event_index;
    app.go_to(CursorGoal::Index(index));
    app.messages.show_paragraphs(text);
}

/// Goes to a trace's largest findings in turn, or to a stall, or else to the smallest margin.
pub fn go_to_worst(app: &mut App) {
    app.wait_briefly_for_solver();
    if go_to_stall(app) {
        return;
    }
    let summary = app.summary();
    let largest = summary
        .largest_findings
        .iter()
        .map(|finding| (finding.at.index, format!("the largest {finding}")));
    let mut worst: Vec<_> = largest.collect();
    if worst.is_empty() {
        worst.extend(summary.findings().map(|finding| {
            (summary.worst_tick_index(finding), finding.table_row(summary.units()).text())
        }));
    }
    if worst.is_empty() {
        let reasons = summary.analysis.iter().flat_map(|analysis| &analysis.unexplained_reasons);
        let first_row = |reason: &UnexplainedReason| match reason {
            UnexplainedReason::Mismatch { first, .. } => *first.rows.start(),
            _ => 0,
        };
        let text = |reason: &UnexplainedReason| {
            format!("unexplained: {}", reason.describe(Audience::Terminal))
        };
        worst.extend(reasons.map(|reason| (first_row(reason), text(reason))));
    }
    worst.dedup_by_key(|(index, _)| *index);
    let here = worst.iter().position(|(index, _)| *index == app.cursor_index());
    let next = here.map_or(0, |here| (here + 1) % worst.len());
    match worst.into_iter().nth(next) {
        Some((index, text)) => {
            app.go_to(CursorGoal::Index(index));
            app.messages.show_expanded([text]);
        }
        None if go_to_smallest_margin(app) => {}
        None => app.messages.show_info("there is no finding, and no smaller margin than here"),
    }
}

/// Goes to where a stalled car first stops, and returns whether it did. A second press leaves that
/// place only if the ride exceeds the limits somewhere.
fn go_to_stall(app: &mut App) -> bool {
    let summary = app.summary();
    let Some(index) = summary.stall.as_ref().map(|stall| stall.at.index) else { return false };
    if index == app.cursor_index() && !summary.limits.excesses.is_empty() {
        return false;
    }
    app.go_to(CursorGoal::Index(index));
    // The message is marked as the ending, so that advice from trial rides is added to it later.
    app.messages.show_expanded([""; 0]);
    app.messages.show_ending(&app.runs.first.summary);
    true
}

/// Goes to the train's smallest margin to the limits, which may be negative. If the cursor is
/// already there, goes to the shown seat's smallest margin. Returns whether the cursor moves.
pub fn go_to_smallest_margin(app: &mut App) -> bool {
    app.wait_briefly_for_solver();
    let summary = app.summary();
    let seat_check = summary.closest_check_in_shown_seat();
    let car = summary.limits.car.filter(|_| seat_check.is_some());
    let seat_prefix =
        car.map(|car| format!("in {car} (w again for this seat), ")).unwrap_or_default();
    let places =
        [(summary.limits.closest_check, seat_prefix), (seat_check, "in this seat, ".into())];
    let destination = places.into_iter().find_map(|(closest, seat_prefix)| {
        Some((
            closest.filter(|check| check.interval.from.index != app.cursor_index())?,
            seat_prefix,
        ))
    });
    let Some((closest, seat_prefix)) = destination else { return false };
    let preamble = match (summary.limits.is_far_from_limits(), summary.limits.has_resting_margin())
    {
        (true, _) => "nothing comes near a limit; apart from sitting still, ",
        (false, true) => "apart from sitting still, ",
        (false, false) => "",
    };
    let text =
        format!("{preamble}{seat_prefix}the smallest margin begins here, as filtered: {closest}");
    let advice = summary.limits_advice();
    app.go_to(CursorGoal::Index(closest.interval.from.index));
    app.messages.show_paragraphs([text].into_iter().chain(advice));
    true
}

/// Goes to the first tick at which the two runs differ.
pub fn go_to_divergence(app: &mut App) -> Result<(), CommandError> {
    let runs = &app.runs.opened;
    if runs.overlay.is_some() {
        return Err(
            "a recording has no ticks to compare; `:shift` slides it along the charts".into()
        );
    }
    let second = runs.second.as_ref();
    let second =
        second.ok_or("there is no second run; start one, as in `:compare solver=verlet`")?;
    let diff = RunDiff::from_cursors(&runs.first, second, app.playhead.tolerance);
    app.playhead.divergence_search = Some(diff.map_err(CommandError::Diff)?);
    app.go_to(CursorGoal::Divergence);
    Ok(())
}
