//! Where each view puts its panes, and the notes that stand beside them.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::{FrameContext, chart, step, summary, track};
use crate::text::capitalise_first;
use crate::tui::draw::{ALARM, BOLD, PLAIN, PaneSlot, draw_paragraphs, wrap_paragraphs};
use crate::tui::state::{Pane, View};
use crate::words::ChartKind;

/// The heights of the ledger, step comparison and gauge panes, with their frames. Any room below
/// the ledger or the gauges shows the track.
const LEDGER_ROWS: u16 = 14;
const STEP_COMPARISON_ROWS: u16 = 9;
const GAUGE_ROWS: u16 = 23;
/// The height of a chart in the Ride view at 80×24, with its title. A larger terminal never gives
/// it fewer rows.
const CHART_ROWS: u16 = 6;
/// The height of the pane under the track, with its frame. It shows the candidates, or the speed
/// if there is room for the candidates among the charts.
const CANDIDATE_ROWS: u16 = 9;
/// The fewest rows in which a chart is worth drawing, with its title.
const MIN_CHART_ROWS: u16 = 3;
/// The fewest rows in which the state variables are worth listing, with their frame.
const MIN_VARIABLE_ROWS: u16 = 4;
/// The fewest rows left for the events under a full summary.
const MIN_EVENT_ROWS: u16 = 13;
/// The width of the summary's widest table.
const SUMMARY_WIDTH: u16 = 80;

/// Draws the view's notes, which cannot be focused, and returns the slots of its panes.
pub fn arrange_panes(
    context: &FrameContext,
    buffer: &mut Buffer,
    area: Rect,
) -> Vec<(Pane, PaneSlot)> {
    let app = context.app;
    let panes = context.app.visible_panes();
    let percent_of_width = |percent: u32, min_width: u16| {
        ((u32::from(area.width) * percent / 100) as u16).max(min_width)
    };
    let slots = match app.view_state.view {
        View::Step if panes[0] == Pane::TraceComparison && !app.view_state.enlarged => {
            let [comparison, charts] =
                Layout::vertical([Length(STEP_COMPARISON_ROWS), Fill(1)]).areas(area);
            [
                vec![PaneSlot::standalone(comparison)],
                slot_above_timeline(charts).split_vertically(&[1; 2]),
            ]
            .concat()
        }
        _ if app.view_state.enlarged && app.view_state.focus.chart_kind().is_some() => {
            return vec![(app.view_state.focus, slot_above_timeline(area))];
        }
        _ if app.view_state.enlarged => {
            return vec![(app.view_state.focus, PaneSlot::standalone(area))];
        }
        View::Step => return arrange_step_view(context, area),
        View::Events if area.width >= 2 * SUMMARY_WIDTH - 12 => {
            let [summary, events] =
                Layout::horizontal([Length(SUMMARY_WIDTH), Fill(1)]).areas(area);
            vec![PaneSlot::standalone(events), PaneSlot::standalone(summary)]
        }
        View::Events => {
            let [summary, events] =
                Layout::vertical([Length(summary_height(context, area)), Fill(1)]).areas(area);
            vec![PaneSlot::standalone(events), PaneSlot::standalone(summary)]
        }
        View::Ride => arrange_ride_view(context, buffer, area, percent_of_width(38, 24)),
        View::Energy => {
            let ledger_width = if app.runs.second.is_some() {
                percent_of_width(45, 39).min(52)
            } else {
                percent_of_width(36, 30).min(48)
            };
            let [left, right] = Layout::horizontal([Length(ledger_width), Fill(1)]).areas(area);
            let ledger =
                draw_note_above(buffer, left, "Verdict", &[app.summary().describe_energy()], false);
            let ledger = draw_track_below(context, buffer, ledger, LEDGER_ROWS);
            [
                vec![PaneSlot::standalone(ledger)],
                slot_above_timeline(right).split_vertically(&[1; 4]),
            ]
            .concat()
        }
        View::Rider => {
            let [ahead, gauges] =
                Layout::horizontal([Fill(1), Length(percent_of_width(26, 24).min(42))]).areas(area);
            let gauges = draw_track_below(context, buffer, gauges, GAUGE_ROWS);
            vec![PaneSlot::standalone(ahead), PaneSlot::standalone(gauges)]
        }
        View::Limits => {
            let [left, right] =
                Layout::horizontal([Fill(1), Length(percent_of_width(45, 28))]).areas(area);
            let limits = &app.summary().limits;

            let seat_note = app
                .summary()
                .closest_check_in_shown_seat()
                .map(|closest| closest.describe_for_shown_seat(app.track().units()));
            let text: Vec<_> =
                [capitalise_first(&limits.describe_with_disclaimer(app.track().units()))]
                    .into_iter()
                    .chain(seat_note)
                    .chain(app.summary().limits_advice())
                    .collect();
            let diagram =
                draw_note_above(buffer, right, "Verdict", &text, app.summary().is_over_limits());
            [
                PaneSlot::standalone(left).split_vertically(&[1; 3]),
                vec![PaneSlot::standalone(diagram)],
            ]
            .concat()
        }
    };
    debug_assert_eq!(panes.len(), slots.len(), "give each of the view's panes a slot");
    panes.into_iter().zip(slots).collect()
}

/// Lays out the Step view. The state pane gets the rows that the questions do not need. With too
/// few, it is shown only when focused.
fn arrange_step_view(context: &FrameContext, area: Rect) -> Vec<(Pane, PaneSlot)> {
    let rows_for_all_variables = step::variables::rows_needed(area.width);
    let rows = area.height.saturating_sub(step::questions::FULL_HEIGHT).min(rows_for_all_variables);
    let focus = context.app.view_state.focus;
    if rows < MIN_VARIABLE_ROWS || (focus == Pane::Variables && rows < rows_for_all_variables) {
        return vec![(focus, PaneSlot::standalone(area))];
    }
    let [questions, variables] = Layout::vertical([Fill(1), Length(rows)]).areas(area);
    vec![
        (Pane::Questions, PaneSlot::standalone(questions)),
        (Pane::Variables, PaneSlot::standalone(variables)),
    ]
}

/// Lays out the track, the candidates and the charts. None of them shrinks as the terminal grows.
fn arrange_ride_view(
    context: &FrameContext,
    buffer: &mut Buffer,
    area: Rect,
    track_width: u16,
) -> Vec<PaneSlot> {
    let [left, right] = Layout::horizontal([Length(track_width), Fill(1)]).areas(area);
    let right = slot_above_timeline(right);
    let chart_count = context.app.visible_panes().len() as u16 - 2;
    let rows = right.area.height - 1;
    let rows_for_charts = chart_count * CHART_ROWS + 1;
    let spare_rows = rows.saturating_sub(rows_for_charts);
    let rows_under_track = CANDIDATE_ROWS.min(area.height / 2 + 1);
    let [track, under_track] = Layout::vertical([Fill(1), Length(rows_under_track)]).areas(left);
    if spare_rows >= CHART_ROWS {
        // The candidates and the speed change places, so that the candidates share the time axis.
        chart::render(context, buffer, PaneSlot::standalone(under_track), ChartKind::Speed);
        let mut charts = right.split_vertically(&vec![1; usize::from(chart_count) + 1]);
        let candidates = charts.remove(3);
        return [vec![PaneSlot::standalone(track), candidates], charts].concat();
    }

    // The charts do not take the spare rows, or they would shrink when the terminal grew enough
    // for the candidates to join them.
    let [top, rest] = Layout::vertical([Length(spare_rows), Fill(1)]).areas(right.area);
    let has_speed = spare_rows >= MIN_CHART_ROWS;
    if has_speed {
        let slot = PaneSlot { joined_below: true, ..PaneSlot::standalone(top) };
        chart::render(context, buffer, slot, ChartKind::Speed);
    }
    let charts = PaneSlot { joined_above: has_speed, ..PaneSlot::standalone(rest) };
    [
        vec![PaneSlot::standalone(track), PaneSlot::standalone(under_track)],
        charts.split_vertically(&vec![1; chart_count.into()]),
    ]
    .concat()
}

/// The height of the summary above the events. The summary is shown in full if it has the focus or
/// the events keep enough rows, and otherwise in brief.
fn summary_height(context: &FrameContext, area: Rect) -> u16 {
    let heights = |is_brief: bool| {
        let (lines, lines_before_notices) = summary::summary_lines(context, area.width, is_brief);
        [lines_before_notices, lines.len()].map(|rows| rows.min(999) as u16 + 2)
    };
    let [height_without_notices, full_height] = heights(false);
    let spare_rows = area.height.saturating_sub(MIN_EVENT_ROWS);
    match context.app.view_state.focus == Pane::Summary {
        true => full_height.min(area.height.saturating_sub(4)),
        false if height_without_notices <= spare_rows => full_height.min(spare_rows),
        false => heights(true)[1].min(area.height * 2 / 5),
    }
}

/// Draws the track below the first `rows` of `area` if there is room, and returns what is left.
fn draw_track_below(context: &FrameContext, buffer: &mut Buffer, area: Rect, rows: u16) -> Rect {
    if area.height < rows + 10 {
        return area;
    }
    let [pane, picture] = Layout::vertical([Length(rows), Fill(1)]).areas(area);
    track::render(context, buffer, PaneSlot::standalone(picture));
    pane
}

fn slot_above_timeline(area: Rect) -> PaneSlot {
    PaneSlot::standalone(Rect { height: area.height.saturating_sub(1), ..area })
}

/// Draws a framed note at the top of `area`, and returns the area below it.
fn draw_note_above(
    buffer: &mut Buffer,
    area: Rect,
    title: &str,
    text: &[String],
    is_alarm: bool,
) -> Rect {
    let height = (wrap_paragraphs(text, area.width.saturating_sub(4)).len() as u16 + 2)
        .min(area.height * 3 / 5);
    let [note, rest] = Layout::vertical([Length(height), Fill(1)]).areas(area);
    let inner = PaneSlot::standalone(note).draw_frame(
        buffer,
        ratatui::text::Line::styled(format!(" {title} "), if is_alarm { ALARM } else { BOLD }),
    );
    draw_paragraphs(buffer, inner.inner(ratatui::layout::Margin::new(1, 0)), text, PLAIN);
    rest
}
