//! What each action does.

use super::keys::Action;
use super::visit;
use crate::ride::TrackColouring;
use crate::ride::limits::CarInTrain;
use crate::ride::limits::AXIS_PAIRS;
use crate::track::Seat;
use crate::tui::state::{App, Goal, Overlay, Pane, Projection, Reason, Request, View};

/// One key turns or tilts the track by these degrees.
const TURN_DEGREES: f64 = 15.0;
const TILT_DEGREES: f64 = 10.0;
/// The probe's stride, as a share of the farthest reach, and how far past the ring it may go.
const PROBE_STRIDE: f64 = 0.05;
const PROBE_REACH: f64 = 1.2;

fn sign(forward: bool) -> isize {
    if forward { 1 } else { -1 }
}

/// The next or previous index below `count`, stopping at the ends.
pub fn moved(index: usize, forward: bool, count: usize) -> usize {
    index.saturating_add_signed(sign(forward)).min(count.saturating_sub(1))
}

fn cycled(index: usize, forward: bool, count: usize) -> usize {
    (index + if forward { 1 } else { count - 1 }) % count
}

pub fn perform(app: &mut App, action: Action) {
    match action {
        _ if app.live.is_waiting() && needs_a_run(action) => {}
        Action::Rerun => app.rerun(),
        Action::Play => app.move_cursor(|playhead, history| {
            playhead.toggle_play(history);
            None
        }),
        Action::Reverse => app.playhead.playback.forward ^= true,
        Action::Step(ticks) => app.go(app.playhead.stepped(ticks)),
        Action::Second(forward) => {
            let ticks = app.cursor().dt.recip().round().max(1.0) as i64;
            app.go(app.playhead.stepped(sign(forward) as i64 * ticks));
        }
        Action::Extreme(end) => app.go(Goal::Index(if end { u64::MAX } else { 0 })),
        Action::Speed(faster) => {
            app.playhead.playback.change_speed(faster, app.rides.runs.first.dt)
        }
        Action::Event(forward) => visit::next_event(app, forward),
        Action::Continue(_) if app.playhead.breaks.breakpoints.is_empty() => {
            app.messages.complain("there is no breakpoint; set one, as in `:break g_vert > 3`");
        }
        Action::Continue(forward) => app.go(Goal::Breakpoint(forward)),
        Action::Parting => visit::parting(app).unwrap_or_else(|why| app.messages.complain(why)),
        Action::Worst => visit::worst(app),
        Action::Narrow => {
            if app.look.view != View::Events {
                perform(app, Action::Show(View::Events));
            }
            app.look.events.narrow(&app.rides.first.summary);
        }
        Action::Expand => app.messages.expand(app.rides.notices()),
        Action::Zoom(closer) => {
            app.catch_up();
            app.look.viewport.zoom(
                &app.rides,
                &app.playhead.cursor,
                if closer { 2.0 } else { 0.5 },
            );
        }
        Action::WholeRide => app.look.viewport.show_all(),
        Action::Axis => app.look.viewport.switch_axis(&app.rides, &app.playhead.cursor),
        Action::Bulk | Action::ZoomY(_) if app.look.charts_in_hand(&app.rides).is_empty() => {
            app.messages.complain("this view has no chart to scale; 1 shows the ride's");
        }
        Action::Bulk => {
            for chart in app.look.charts_in_hand(&app.rides) {
                app.look.charts.toggle_bulk(chart);
            }
        }
        Action::ZoomY(closer) => {
            for chart in app.look.charts_in_hand(&app.rides) {
                app.look.charts.zoom(chart, sign(closer) as i32, app.playhead.cursor.current_row());
            }
        }
        Action::Mark => {
            app.playhead.toggle_mark();
            app.messages.tell(match app.playhead.mark {
                Some(_) => {
                    "mark dropped: move on to measure from it; p loops the range, m clears it"
                }
                None => "mark cleared",
            });
        }
        Action::Loop => toggle_loop(app),
        Action::Show(view) => {
            if view == View::Events {
                app.catch_up();
            }
            app.show(view);
        }
        Action::NextPane(forward) => {
            let panes = app.panes();
            let index = panes.iter().position(|pane| *pane == app.look.focus).unwrap_or(0);
            app.look.focus = panes[cycled(index, forward, panes.len())];
        }
        Action::Enter
            if app.look.view == View::Limits
                && !app.look.enlarged
                && visit::smallest_margin(app) => {}
        Action::Enter if app.look.focus == Pane::Events => {
            visit::event(app, app.look.events.chosen);
            app.show(View::Ride);
        }
        Action::Enter => app.look.enlarged ^= true,
        Action::Projection if app.look.view == View::Limits => {
            app.look.force_pair = cycled(app.look.force_pair, true, AXIS_PAIRS.len())
        }
        Action::Projection => {
            app.look.camera.projection = match app.look.camera.projection {
                Projection::Side => Projection::Top,
                Projection::Top => Projection::ThreeD,
                Projection::ThreeD => Projection::Side,
            };
        }
        Action::Colouring => {
            app.look.camera.colouring = TrackColouring::ALL
                [cycled(app.look.camera.colouring as usize, true, TrackColouring::ALL.len())];
            app.messages
                .tell(format!("the track is coloured by {}", app.look.camera.colouring.name()));
        }
        Action::Follow => app.look.camera.follow ^= true,
        Action::Seat | Action::Ends if app.cursor().car_count() == 1 => {
            app.messages.complain("there is only one car; make a train, as with `:set cars 6`")
        }
        Action::Seat => next_seat(app),
        Action::Ends => {
            app.look.charts.shows_ends ^= true;
            if app.look.view != View::Ride {
                app.show(View::Ride);
            }
        }
        Action::Turn(right) => orbit(app, sign(right) as f64 * TURN_DEGREES, 0.0),
        Action::Scroll(down) => scroll(app, down),
        Action::Stage(_) | Action::SubStep(_) | Action::Probe(_) if app.look.view != View::Step => {
            app.show(View::Step)
        }
        Action::Stage(forward) => app.next_stage(forward),
        Action::SubStep(_) if app.step_parts() < 2 => {
            app.messages.tell("this tick has no other sub-steps")
        }
        Action::SubStep(forward) => {
            app.look.step.parts_back = cycled(app.look.step.parts_back, !forward, app.step_parts())
        }
        Action::Probe(forward) => {
            let strides =
                (app.look.step.probe.unwrap_or(1.0) / PROBE_STRIDE).round() + sign(forward) as f64;
            app.look.step.probe = Some((strides * PROBE_STRIDE).clamp(-PROBE_REACH, PROBE_REACH));
        }
        Action::Open => app.look.overlay = Some(Overlay::Picker(0)),
        Action::Command => {
            app.prompt.start("");
            app.look.overlay = Some(Overlay::Prompt);
        }
        Action::Mouse => {
            app.mouse ^= true;
            app.messages.tell(if app.mouse {
                "mouse on: click or drag to seek, wheel to zoom"
            } else {
                "mouse off: the terminal can select text"
            });
        }
        Action::Help => {
            app.look.help_scroll.set(0);
            app.look.overlay = Some(Overlay::Help);
        }
        Action::Close => {
            if let Some(optimiser) = &app.optimiser {
                optimiser.stop();
            }
            app.look.enlarged = false;
            app.look.step.probe = None;
            // Steps that the solver has yet to catch up with are not lost.
            let here = app.index();
            app.playhead
                .goal
                .take_if(|goal| !matches!(goal, Goal::Index(to) if to.abs_diff(here) < 10_000));
        }
        Action::Quit => app.quit(),
        Action::Suspend => app.request = Some(Request::Suspend),
        Action::Repaint => app.request = Some(Request::Repaint),
    }
}

fn needs_a_run(action: Action) -> bool {
    use Action::{Close, Expand, Help, Mouse, Quit, Repaint, Rerun, Show, Suspend};
    !matches!(action, Rerun | Show(_) | Expand | Mouse | Help | Close | Quit | Suspend | Repaint)
}

fn toggle_loop(app: &mut App) {
    if app.playhead.playback.looping.take().is_some() {
        app.messages.tell("no longer looping");
    } else if !app.playhead.start_loop() {
        app.messages
            .complain("there is no range to loop; drop a mark with m, then move to the other end");
    }
}

/// Moves the seat to the front, the middle and the back of the train in turn.
fn next_seat(app: &mut App) {
    let mut spec = app.spec();
    let settings = &app.track().settings;
    let cars = settings.cars;
    let now = spec.flags.seat.unwrap_or(settings.seat);
    let next = Seat::NAMED
        .into_iter()
        .find(|seat| seat.index(cars) > now.index(cars))
        .unwrap_or(Seat::Front);
    spec.flags.seat = Some(next);
    app.load(
        spec,
        Reason::Change,
        format!("the seat is in {}", CarInTrain { index: next.index(cars), count: cars as usize }),
    );
}

fn orbit(app: &mut App, turn: f64, tilt: f64) {
    let camera = &mut app.look.camera;
    camera.projection = Projection::ThreeD;
    camera.turn = (camera.turn + turn) % 360.0;
    camera.tilt = (camera.tilt + tilt).clamp(-85.0, 85.0);
}

pub fn scroll(app: &mut App, down: bool) {
    match app.look.view {
        View::Ride => orbit(app, 0.0, -sign(down) as f64 * TILT_DEGREES),
        View::Step => {
            app.look.step.scroll.set(app.look.step.scroll.get().saturating_add_signed(sign(down)))
        }
        View::Events if app.look.focus == Pane::Summary => app
            .look
            .summary_scroll
            .set(app.look.summary_scroll.get().saturating_add_signed(sign(down))),
        View::Events => app.look.events.choose_next(&app.rides.first.summary, down),
        View::Energy | View::Limits | View::Rider => {}
    }
}
