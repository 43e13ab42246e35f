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

pub fn render(scene: &FrameContext, buffer: &mut Buffer, area: Rect, has_timeline: bool) {
    let app = scene.app;
    if app.live.is_waiting_for_first_row() {
        return;
    }
    let [tick, time, place, speed] = format_position_fields(app);
    let [method, brief_method] = format_solver_method(app);
    let line = |fields: &[&str], method: &str| {
        Line::from(vec![
            activity_label(app),
            format!(" {}{}  {method} ", fields.concat(), format_playback_speed(app)).into(),
        ])
    };
    let choices = [
        line(&[&tick, &time, &place, &speed], &method),
        line(&[&tick, &time, &place, &speed], &brief_method),
        line(&[&tick, &time, &place], &brief_method),
        line(&[&tick, &time], &brief_method),
        line(&[&tick], &brief_method),
    ];
    let room = area.width - if has_timeline { MIN_TIMELINE_WIDTH } else { 0 };
    let numbers = first_fitting_line(room, choices);
    let used = (numbers.width() as u16).min(area.width);
    draw_text(buffer, area, 0, 0, numbers);
    if has_timeline {
        let from = app.rides.runs.first.now.tick as f64;
        let to = app.rides.first.history.latest_cursor().now.tick as f64;
        let whole = AxisWindow { axis: Column::Tick, from, to: to.max(from + 1.0) };
        let rest = Rect { x: area.x + used, width: area.width - used, ..area };
        timeline::render(scene, buffer, rest, whole);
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

/// The tick, the time, the place and the speed. Each has the width of its last value, so that what
/// follows it stays put.
fn format_position_fields(app: &App) -> [String; 4] {
    let now = &app.cursor().now;
    let last = &app.rides.first.history.latest_cursor().now;
    let units = app.track().units();
    let more = if app.rides.first.history.is_complete() { "" } else { "…" };
    let decimals = (-libm::log10(app.cursor().dt) - 1e-9).ceil().clamp(2.0, 7.0) as usize;
    let padded = |text: &dyn Fn(&TickReadout) -> String| {
        format!("{:<1$}", text(now), text(last).chars().count() + 2)
    };
    let place = format!("s {}", units.format_distance(now.place.s, 1));
    let place_width = units.format_distance(app.track().seat_finish_distance(), 1).len() + 4;
    [
        padded(&|at| format!("tick {}/{}{more}", at.tick, last.tick)),
        padded(&|at| format!("t {:.decimals$} s", at.t)),
        format!("{place:<place_width$}"),
        format!("{:>8}  ", units.format_speed(now.speed)),
    ]
}

fn format_playback_speed(app: &App) -> String {
    let playback = &app.playhead.playback;
    let back = if playback.forward { "" } else { "←" };
    match playback.speed / app.cursor().dt {
        ticks if ticks < 99.0 && playback.speed < 1.0 => format!("{back}{ticks:.0} tick/s"),
        _ => format!("{back}×{}", playback.speed),
    }
}

/// Describes the solver or trace that the ticks come from, in full and in brief.
fn format_solver_method(app: &App) -> [String; 2] {
    let dt = format_duration(round_to_significant(app.cursor().dt, 3));
    if app.cursor().trace().is_some() {
        return [format!("trace  dt {dt}"), format!("dt {dt}")];
    }
    let track = app.track();
    let single = if track.settings.precision == Precision::Single { " f32" } else { "" };
    let solver = format!(
        "{}{single}  dt {}",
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
