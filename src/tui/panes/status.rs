//! The status line: where the cursor is, how the ride is solved, and a timeline of the whole ride
//! if the charts have none.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{FrameContext, timeline};
use crate::ride::AxisWindow;
use crate::solver::Bank;
use crate::text::{format_duration, round_to_significant};
use crate::tick::{Column, TickReadout};
use crate::track::{Named, Precision};
use crate::tui::draw::{ALARM, BOLD, draw_text, first_fitting_line};
use crate::tui::state::App;

/// The columns that are reserved for the timeline.
const MIN_TIMELINE_WIDTH: u16 = 12;

pub fn render(context: &FrameContext, buffer: &mut Buffer, area: Rect, draws_timeline: bool) {
    let app = context.app;
    if app.live.is_waiting_for_first_row() {
        return;
    }
    let [tick, time, distance, speed] = format_position_fields(app);
    let [method, brief_method] = format_solver_method(app);
    let line = |fields: &[&str], method: &str| {
        Line::from(vec![
            activity_label(app),
            format!(" {}{}  {method} ", fields.concat(), format_playback_speed(app)).into(),
        ])
    };
    let choices = [
        line(&[&tick, &time, &distance, &speed], &method),
        line(&[&tick, &time, &distance, &speed], &brief_method),
        line(&[&tick, &time, &distance], &brief_method),
        line(&[&tick, &time], &brief_method),
        line(&[&tick], &brief_method),
    ];
    let room = area.width - if draws_timeline { MIN_TIMELINE_WIDTH } else { 0 };
    let text = first_fitting_line(room, choices);
    let text_width = (text.width() as u16).min(area.width);
    draw_text(buffer, area, 0, 0, text);
    if draws_timeline {
        let from = app.runs.opened.first.now.tick as f64;
        let to = app.runs.first.history.latest_cursor().now.tick as f64;
        let whole_ride = AxisWindow { axis: Column::Tick, from, to: to.max(from + 1.0) };
        let timeline_area = Rect { x: area.x + text_width, width: area.width - text_width, ..area };
        timeline::render(context, buffer, timeline_area, whole_ride);
    }
}

fn activity_label(app: &App) -> Span<'static> {
    let playback = &app.playhead.playback;
    if let Some(optimiser) = &app.optimiser {
        return Span::styled(format!("optimising {}%", optimiser.percent_done()), BOLD);
    }
    let word = match (app.loader.percent_done(), app.end_at_cursor()) {
        (Some(percent @ 1..), _) => return Span::styled(format!("loading {percent}%"), BOLD),
        (Some(_), _) => "loading",
        _ if app.exporter.is_writing() => "writing",
        _ if app.playhead.goal.is_some() && app.cursor_index() > 0 => "seeking",
        _ if app.live.is_following() => "newest ",
        _ if playback.playing && playback.looping.is_some() => "looping",
        _ if playback.playing && playback.forward => "playing",
        _ if playback.playing => "reverse",
        (_, Some(end)) if end.is_fault() => return Span::styled(end.name(), ALARM),
        (_, Some(end)) => end.name(),
        (_, None) => "paused ",
    };
    Span::styled(word, BOLD)
}

/// Formats the tick, the time, the distance and the speed. Each is padded to a width that suits the
/// whole ride, so that the text after it does not move.
fn format_position_fields(app: &App) -> [String; 4] {
    let now = &app.cursor().now;
    let last = &app.runs.first.history.latest_cursor().now;
    let units = app.track().units();
    let ellipsis = if app.runs.first.history.is_complete() { "" } else { "…" };
    let decimals = (-libm::log10(app.cursor().dt) - 1e-9).ceil().clamp(2.0, 7.0) as usize;
    let padded = |format_field: &dyn Fn(&TickReadout) -> String| {
        format!("{:<1$}", format_field(now), format_field(last).chars().count() + 2)
    };
    let distance = format!("s {}", units.format_distance(now.location.s, 1));
    let distance_width = units.format_distance(app.track().seat_finish_distance(), 1).len() + 4;
    [
        padded(&|readout| format!("tick {}/{}{ellipsis}", readout.tick, last.tick)),
        padded(&|readout| format!("t {:.decimals$} s", readout.t)),
        format!("{distance:<distance_width$}"),
        format!("{:>8}  ", units.format_speed(now.speed)),
    ]
}

fn format_playback_speed(app: &App) -> String {
    let playback = &app.playhead.playback;
    let reverse_arrow = if playback.forward { "" } else { "←" };
    match playback.speed / app.cursor().dt {
        ticks_per_second if ticks_per_second < 99.0 && playback.speed < 1.0 => {
            format!("{reverse_arrow}{ticks_per_second:.0} tick/s")
        }
        _ => format!("{reverse_arrow}×{}", playback.speed),
    }
}

/// Describes the solver or trace that the ticks come from, in full and in brief.
fn format_solver_method(app: &App) -> [String; 2] {
    let dt = format_duration(round_to_significant(app.cursor().dt, 3));
    if app.cursor().trace().is_some() {
        return [format!("trace  dt {dt}"), format!("dt {dt}")];
    }
    let track = app.track();
    let precision_suffix = if track.settings.precision == Precision::Single { " f32" } else { "" };
    let solver = format!(
        "{}{precision_suffix}  dt {}",
        track.settings.solver.name(),
        format_duration(app.cursor().dt)
    );
    let bank = track.bank_rule().name();
    // `instant` changes everything about a ride, so it is always named.
    let brief = if track.bank_rule() == Bank::Instant {
        format!("{solver}  {bank}")
    } else {
        solver.clone()
    };
    [format!("{solver}  {bank} bank"), brief]
}
