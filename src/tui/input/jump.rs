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
    let events = events.filter(|(_, event)| app.look.events.filter.matches_event(event));
    let stops: Vec<(usize, u64)> = events.map(|(which, event)| (which, event.at.index)).collect();
    let next = match forward {
        true => stops.iter().find(|(_, index)| *index > app.cursor_index()),
        false => stops.iter().rfind(|(_, index)| *index < app.cursor_index()),
    };
    match next.map(|(which, _)| *which) {
        Some(index) => go_to_event(app, index),
        None if forward => app.messages.show_info("there is no later event"),
        None => app.messages.show_info("there is no earlier event"),
    }
}

/// Goes to an event, and shows every event on its tick.
pub fn go_to_event(app: &mut App, which: usize) {
    let events = &app.summary().events;
    let Some(index) = events.get(which).map(|event| event.at.index) else { return };
    let here = events.iter().filter(|event| event.at.index == index);
    let text: Vec<_> = here.map(|event| event.table_row(app.track().units()).text()).collect();
    app.look.events.chosen = which;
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
        .map(|largest| (largest.at.index, format!("the largest {largest}")));
    let mut worst: Vec<_> = largest.collect();
    if worst.is_empty() {
        worst.extend(summary.findings().map(|found| {
            (summary.worst_tick_index(found), found.table_row(summary.units()).text())
        }));
    }
    if worst.is_empty() {
        let doubts = summary.analysis.iter().flat_map(|study| &study.unexplained_reasons);
        let place = |doubt: &UnexplainedReason| match doubt {
            UnexplainedReason::Mismatch { first, .. } => *first.rows.start(),
            _ => 0,
        };
        let text = |doubt: &UnexplainedReason| {
            format!("unexplained: {}", doubt.describe(Audience::Terminal))
        };
        worst.extend(doubts.map(|doubt| (place(doubt), text(doubt))));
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
    app.messages.show_ending(&app.rides.first.summary);
    true
}

/// Goes to where the ride is nearest its limits, or farthest over, and from there to the same for
/// this seat. Returns whether the cursor moves.
pub fn go_to_smallest_margin(app: &mut App) -> bool {
    app.wait_briefly_for_solver();
    let summary = app.summary();
    let own = summary.closest_check_in_shown_seat();
    let car = summary.limits.car.filter(|_| own.is_some());
    let whose = car.map(|car| format!("in {car} (w again for this seat), ")).unwrap_or_default();
    let places = [(summary.limits.closest_check, whose), (own, "in this seat, ".into())];
    let elsewhere = places.into_iter().find_map(|(closest, whose)| {
        Some((closest.filter(|check| check.interval.from.index != app.cursor_index())?, whose))
    });
    let Some((closest, whose)) = elsewhere else { return false };
    let gentle = match (summary.limits.is_far_from_limits(), summary.limits.has_resting_margin()) {
        (true, _) => "nothing comes near a limit; apart from sitting still, ",
        (false, true) => "apart from sitting still, ",
        (false, false) => "",
    };
    let text = format!("{gentle}{whose}the smallest margin begins here, as filtered: {closest}");
    let advice = summary.limits_advice();
    app.go_to(CursorGoal::Index(closest.interval.from.index));
    app.messages.show_paragraphs([text].into_iter().chain(advice));
    true
}

/// Goes to the first tick at which the two runs differ.
pub fn go_to_divergence(app: &mut App) -> Result<(), CommandError> {
    let runs = &app.rides.runs;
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
