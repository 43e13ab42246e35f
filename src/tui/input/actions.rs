//! What each action does.

use super::keys::Action;
use crate::ride::limits::Car;
use crate::ride::limits::PAIRS;
use crate::ride::{Colouring, STAGES};
use crate::track::Seat;
use crate::tui::state::{App, Goal, Overlay, Pane, Projection, Reason, Request, View};

/// Degrees per key.
const TURN: f64 = 15.0;
const TILT: f64 = 10.0;
/// The probe's stride, as a share of the farthest reach, and how far past the ring it may go.
const PROBE_STRIDE: f64 = 0.05;
const PROBE_REACH: f64 = 1.2;

fn sign(forward: bool) -> isize {
    if forward { 1 } else { -1 }
}

/// The next or previous of `count` things, stopping at the ends.
pub fn moved(index: usize, forward: bool, count: usize) -> usize {
    index.saturating_add_signed(sign(forward)).min(count.saturating_sub(1))
}

fn cycled(index: usize, forward: bool, count: usize) -> usize {
    (index + if forward { 1 } else { count - 1 }) % count
}

pub fn perform(app: &mut App, action: Action) {
    match action {
        Action::Play => app.toggle_play(),
        Action::Reverse => app.playback.forward ^= true,
        Action::Step(ticks) => app.step_by(ticks),
        Action::Second(forward) => app.step_by(
            sign(forward) as i64 * app.run.history.latest().dt.recip().round().max(1.0) as i64,
        ),
        Action::Extreme(end) => app.go(Goal::Index(if end { u64::MAX } else { 0 })),
        Action::Speed(faster) => app.change_speed(faster),
        Action::Event(forward) => app.go_to_event(forward),
        Action::Continue(_) if app.breaks.breakpoints.is_empty() => {
            app.complain("there is no breakpoint; set one, as in `:break g_vert > 3`");
        }
        Action::Continue(forward) => app.go(Goal::Breakpoint(forward)),
        Action::Parting => app.go_to_parting().unwrap_or_else(|why| app.complain(why)),
        Action::Worst => app.visit_worst(),
        Action::Zoom(closer) => app.zoom(if closer { 2.0 } else { 0.5 }),
        Action::WholeRide => app.viewport.show_all(),
        Action::Axis => app.switch_axis(),
        Action::Bulk => app.toggle_bulk(),
        Action::ZoomY(closer) => app.zoom_y(sign(closer) as i32),
        Action::Mark => app.toggle_mark(),
        Action::Loop => app.toggle_loop(),
        Action::Show(view) => {
            if view == View::Events {
                app.catch_up();
            }
            app.show(view);
        }
        Action::NextPane(forward) => {
            let panes = app.panes();
            let index = panes.iter().position(|pane| *pane == app.focus).unwrap_or(0);
            app.focus = panes[cycled(index, forward, panes.len())];
        }
        Action::Enter
            if app.view == View::Limits && !app.enlarged && app.visit_smallest_margin() => {}
        Action::Enter if app.focus == Pane::Events => {
            app.visit_event(app.selected_event);
            app.show(View::Ride);
        }
        Action::Enter => app.enlarged ^= true,
        Action::Projection if app.view == View::Limits => {
            app.force_pair = cycled(app.force_pair, true, PAIRS.len())
        }
        Action::Projection => {
            app.camera.projection = match app.camera.projection {
                Projection::Side => Projection::Top,
                Projection::Top => Projection::ThreeD,
                Projection::ThreeD => Projection::Side,
            };
        }
        Action::Colouring => {
            app.camera.colouring =
                Colouring::ALL[cycled(app.camera.colouring as usize, true, Colouring::ALL.len())];
            app.tell(format!("the track is coloured by {}", app.camera.colouring.name()));
        }
        Action::Follow => app.camera.follow ^= true,
        Action::Seat | Action::Ends if app.cursor.cars() == 1 => {
            app.complain("there is only one car; make a train, as with `:set cars 6`")
        }
        Action::Seat => next_seat(app),
        Action::Ends => {
            app.shows_ends ^= true;
            if app.view != View::Ride {
                app.show(View::Ride);
            }
        }
        Action::Turn(right) => orbit(app, sign(right) as f64 * TURN, 0.0),
        Action::Scroll(down) => scroll(app, down),
        Action::Stage(_) | Action::SubStep(_) | Action::Probe(_) if app.view != View::Step => {
            app.show(View::Step)
        }
        Action::Stage(forward) => app.step.stage = cycled(app.step.stage, forward, STAGES.len()),
        Action::SubStep(_) if app.step_parts() < 2 => app.tell("this tick has no other sub-steps"),
        Action::SubStep(forward) => {
            app.step.parts_back = cycled(app.step.parts_back, !forward, app.step_parts())
        }
        Action::Probe(forward) => {
            let strides =
                (app.step.probe.unwrap_or(1.0) / PROBE_STRIDE).round() + sign(forward) as f64;
            app.step.probe = Some((strides * PROBE_STRIDE).clamp(-PROBE_REACH, PROBE_REACH));
        }
        Action::Open => app.overlay = Some(Overlay::Picker(0)),
        Action::Command => {
            app.prompt.start("");
            app.overlay = Some(Overlay::Prompt);
        }
        Action::Mouse => {
            app.mouse ^= true;
            app.tell(if app.mouse {
                "mouse on: click or drag to seek, wheel to zoom"
            } else {
                "mouse off: the terminal can select text"
            });
        }
        Action::Help => app.overlay = Some(Overlay::Help),
        Action::Close => {
            (app.enlarged, app.step.probe) = (false, None);
            // Steps that the solver has yet to catch up with are not lost.
            let here = app.index();
            app.goal.take_if(|goal| !matches!(goal, Goal::Index(to) if to.abs_diff(here) < 10_000));
        }
        Action::Quit => app.quit(),
        Action::Suspend => app.request = Some(Request::Suspend),
        Action::Repaint => app.request = Some(Request::Repaint),
    }
}

/// The front, the middle and the back in turn.
fn next_seat(app: &mut App) {
    let (mut spec, settings) = (app.spec(), &app.track().settings);
    let (cars, now) = (settings.cars, spec.flags.seat.unwrap_or(settings.seat));
    let next = Seat::NAMED
        .into_iter()
        .find(|seat| seat.index(cars) > now.index(cars))
        .unwrap_or(Seat::Front);
    spec.flags.seat = Some(next);
    app.load(
        spec,
        Reason::Change,
        format!("the seat is in {}", Car { index: next.index(cars), of: cars as usize }),
    );
}

fn orbit(app: &mut App, turn: f64, tilt: f64) {
    let camera = &mut app.camera;
    camera.projection = Projection::ThreeD;
    (camera.turn, camera.tilt) =
        ((camera.turn + turn) % 360.0, (camera.tilt + tilt).clamp(-85.0, 85.0));
}

pub fn scroll(app: &mut App, down: bool) {
    match app.view {
        View::Ride => orbit(app, 0.0, -sign(down) as f64 * TILT),
        View::Step => app.step.scroll.set(app.step.scroll.get().saturating_add_signed(sign(down))),
        View::Events if app.focus == Pane::Summary => {
            app.summary_scroll.set(app.summary_scroll.get().saturating_add_signed(sign(down)))
        }
        View::Events => {
            app.selected_event = moved(app.selected_event, down, app.run.summary.events.len())
        }
        View::Energy | View::Limits | View::Rider => {}
    }
}
