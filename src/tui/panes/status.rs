//! The status line: where the cursor is, and a timeline of the whole ride if the charts have none.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{Scene, timeline};
use crate::ride::Window;
use crate::tick::Column;
use crate::tui::draw::{ALARM, BOLD, FAINT, first_fitting, put, put_right};
use crate::tui::state::App;

/// Columns that the timeline is sure of.
const LEAST_TIMELINE: u16 = 14;
/// While a message has the place of the key hints.
const HINT: &str = "? help  q quit";

fn state(app: &App) -> Span<'static> {
    let word = match (app.playhead.playback.playing, app.playhead.playback.forward) {
        _ if app.loader.is_loading() => {
            return Span::styled(
                app.loader
                    .percent()
                    .filter(|percent| *percent > 0)
                    .map_or("loading".into(), |percent| format!("loading {percent}%")),
                BOLD,
            );
        }
        _ if app.exporter.is_writing() => "writing",
        _ if app.playhead.goal.is_some() && app.index() > 0 => "seeking",
        (true, _) if app.playhead.playback.looping.is_some() => "looping",
        (true, true) => "playing",
        (true, false) => "reverse",
        (false, _) => match app.end_here() {
            Some(end) => {
                return Span::styled(end.name(), if end.is_fault() { ALARM } else { BOLD });
            }
            None => "paused ",
        },
    };
    Span::styled(word, BOLD)
}

pub fn render(scene: &Scene, buffer: &mut Buffer, area: Rect, has_timeline: bool) {
    let (app, now, last) =
        (scene.app, &scene.app.cursor().now, &scene.app.rides.first.history.latest().now);
    let rate = match app.playhead.playback.speed / app.cursor().dt {
        ticks if ticks < 99.0 && app.playhead.playback.speed < 1.0 => format!("{ticks:.0} tick/s"),
        _ => format!("×{}", app.playhead.playback.speed),
    };
    let units = app.track().units();
    let back = if app.playhead.playback.forward { "" } else { "←" };
    let more = if app.rides.first.is_solved() { "" } else { "…" };
    let decimals = (-libm::log10(app.cursor().dt) - 1e-9).ceil().clamp(2.0, 7.0) as usize;
    // Each field has the width of its last value, so that the timeline stays put.
    let padded = |text: &dyn Fn(&crate::tick::Readout) -> String| {
        format!("{:<1$}", text(now), text(last).chars().count() + 2)
    };
    let tick = padded(&|at| format!("tick {}/{}{more}", at.tick, last.tick));
    let time = padded(&|at| format!("t {:.decimals$} s", at.t));
    let place = format!(
        "{:<1$}",
        format!("s {}", units.distance(now.place.s, 1)),
        units.distance(app.track().distance(), 1).len() + 4
    );
    let speed = format!("{:>8}  ", units.speed(now.speed));
    let line = |fields: &[&str]| {
        Line::from(vec![state(app), format!(" {}{back}{rate} ", fields.concat()).into()])
    };
    let choices = [
        line(&[&tick, &time, &place, &speed]),
        line(&[&tick, &time, &place]),
        line(&[&tick, &time]),
        line(&[&tick]),
    ];
    let numbers =
        first_fitting(area.width - if has_timeline { LEAST_TIMELINE } else { 0 }, choices);
    let used = (numbers.width() as u16).min(area.width);
    put(buffer, area, 0, 0, numbers);
    if has_timeline {
        let [from, to] = [app.rides.runs.first.now.tick, last.tick].map(|tick| tick as f64);
        let whole = Window { axis: Column::Tick, from, to: to.max(from + 1.0) };
        timeline::render(
            scene,
            buffer,
            Rect { x: area.x + used, width: area.width - used, ..area },
            whole,
        );
    } else if app.messages.shown().is_some() && usize::from(area.width - used) >= HINT.len() {
        put_right(buffer, area, 0, Span::styled(HINT, FAINT));
    }
}
