//! What each action does.

use super::jump;
use super::keys::Action;
use crate::ride::TrackColouring;
use crate::ride::limits::AXIS_PAIRS;
use crate::ride::limits::CarInTrain;
use crate::track::Seat;
use crate::tui::state::{
    App, CursorGoal, LoadReason, Modal, Pane, Projection, TerminalRequest, View,
};

/// One key turns or tilts the track by these degrees.
const TURN_DEGREES: f64 = 15.0;
const TILT_DEGREES: f64 = 10.0;
/// The probe's stride, as a share of the farthest reach, and how far past the ring it may go.
const PROBE_STRIDE: f64 = 0.05;
const PROBE_REACH: f64 = 1.2;

fn direction_sign(forward: bool) -> isize {
    if forward { 1 } else { -1 }
}

/// The next or previous index below `count`, stopping at the ends.
pub fn step_index_clamped(index: usize, forward: bool, count: usize) -> usize {
    index.saturating_add_signed(direction_sign(forward)).min(count.saturating_sub(1))
}

fn step_index_wrapping(index: usize, forward: bool, count: usize) -> usize {
    (index + if forward { 1 } else { count - 1 }) % count
}

pub fn perform_action(app: &mut App, action: Action) {
    match action {
        _ if app.live.is_waiting_for_first_row() && requires_run(action) => {}
        Action::Rerun => app.rerun_solver(),
        Action::Play => app.move_cursor(|playhead, history| {
            playhead.toggle_play(history);
            None
        }),
        Action::Reverse => app.playhead.playback.forward ^= true,
        Action::Step(ticks) => app.go_to(app.playhead.goal_after_ticks(ticks)),
        Action::Second(forward) => {
            let ticks = app.cursor().dt.recip().round().max(1.0) as i64;
            app.go_to(app.playhead.goal_after_ticks(direction_sign(forward) as i64 * ticks));
        }
        Action::StartOrEnd(end) => app.go_to(CursorGoal::Index(if end { u64::MAX } else { 0 })),
        Action::Speed(faster) => {
            app.playhead.playback.change_speed(faster, app.rides.runs.first.dt)
        }
        Action::Event(forward) => jump::go_to_next_event(app, forward),
        Action::Continue(_) if app.playhead.breaks.breakpoints.is_empty() => {
            app.messages.show_error("there is no breakpoint; set one, as in `:break g_vert > 3`");
        }
        Action::Continue(forward) => app.go_to(CursorGoal::Breakpoint(forward)),
        Action::Divergence => {
            jump::go_to_divergence(app).unwrap_or_else(|why| app.messages.show_error(why))
        }
        Action::Worst => jump::go_to_worst(app),
        Action::CycleEventFilter => {
            if app.look.view != View::Events {
                perform_action(app, Action::Show(View::Events));
            }
            app.look.events.cycle_filter(&app.rides.first.summary);
        }
        Action::Expand => app.messages.expand_previous(app.rides.all_notices()),
        Action::Zoom(closer) => {
            app.wait_briefly_for_solver();
            app.look.viewport.zoom(
                &app.rides,
                &app.playhead.cursor,
                if closer { 2.0 } else { 0.5 },
            );
        }
        Action::WholeRide => app.look.viewport.show_all(),
        Action::Axis => app.look.viewport.switch_axis(&app.rides, &app.playhead.cursor),
        Action::FitWithoutOutliers | Action::ZoomY(_)
            if app.look.focused_charts(&app.rides).is_empty() =>
        {
            app.messages.show_error("this view has no chart to scale; 1 shows the ride's");
        }
        Action::FitWithoutOutliers => {
            for chart in app.look.focused_charts(&app.rides) {
                app.look.charts.toggle_outliers(chart);
            }
        }
        Action::ZoomY(closer) => {
            for chart in app.look.focused_charts(&app.rides) {
                app.look.charts.zoom_y(
                    chart,
                    direction_sign(closer) as i32,
                    app.playhead.cursor.current_row(),
                );
            }
        }
        Action::Mark => {
            app.playhead.toggle_mark();
            app.messages.show_info(match app.playhead.mark {
                Some(_) => {
                    "mark dropped: move on to measure from it; p loops the range, m clears it"
                }
                None => "mark cleared",
            });
        }
        Action::Loop => toggle_loop(app),
        Action::Show(view) => {
            if view == View::Events {
                app.wait_briefly_for_solver();
            }
            app.show_view(view);
        }
        Action::NextPane(forward) => {
            let panes = app.visible_panes();
            let index = panes.iter().position(|pane| *pane == app.look.focus).unwrap_or(0);
            app.look.focus = panes[step_index_wrapping(index, forward, panes.len())];
        }
        Action::Enter
            if app.look.view == View::Limits
                && !app.look.enlarged
                && jump::go_to_smallest_margin(app) => {}
        Action::Enter if app.look.focus == Pane::Events => {
            jump::go_to_event(app, app.look.events.chosen);
            app.show_view(View::Ride);
        }
        Action::Enter => app.look.enlarged ^= true,
        Action::Projection if app.look.view == View::Limits => {
            app.look.force_pair = step_index_wrapping(app.look.force_pair, true, AXIS_PAIRS.len())
        }
        Action::Projection => {
            app.look.camera.projection = match app.look.camera.projection {
                Projection::Side => Projection::Top,
                Projection::Top => Projection::ThreeD,
                Projection::ThreeD => Projection::Side,
            };
        }
        Action::Colouring => {
            app.look.camera.colouring = TrackColouring::ALL[step_index_wrapping(
                app.look.camera.colouring as usize,
                true,
                TrackColouring::ALL.len(),
            )];
            app.messages.show_info(format!(
                "the track is coloured by {}",
                app.look.camera.colouring.name()
            ));
        }
        Action::Follow => app.look.camera.follow ^= true,
        Action::Seat | Action::CompareEndCars if app.cursor().car_count() == 1 => {
            app.messages.show_error("there is only one car; make a train, as with `:set cars 6`")
        }
        Action::Seat => select_next_seat(app),
        Action::CompareEndCars => {
            app.look.charts.shows_ends ^= true;
            if app.look.view != View::Ride {
                app.show_view(View::Ride);
            }
        }
        Action::Turn(right) => orbit_camera(app, direction_sign(right) as f64 * TURN_DEGREES, 0.0),
        Action::Scroll(down) => scroll_view(app, down),
        Action::Stage(_) | Action::SubStep(_) | Action::Probe(_) if app.look.view != View::Step => {
            app.show_view(View::Step)
        }
        Action::Stage(forward) => app.select_adjacent_stage(forward),
        Action::SubStep(_) if app.sub_step_count() < 2 => {
            app.messages.show_info("this tick has no other sub-steps")
        }
        Action::SubStep(forward) => {
            app.look.step.sub_steps_back =
                step_index_wrapping(app.look.step.sub_steps_back, !forward, app.sub_step_count())
        }
        Action::Probe(forward) => {
            let strides = (app.look.step.probe.unwrap_or(1.0) / PROBE_STRIDE).round()
                + direction_sign(forward) as f64;
            app.look.step.probe = Some((strides * PROBE_STRIDE).clamp(-PROBE_REACH, PROBE_REACH));
        }
        Action::Open => app.look.overlay = Some(Modal::Picker(0)),
        Action::Command => {
            app.prompt.start_with_text("");
            app.look.overlay = Some(Modal::Prompt);
        }
        Action::Mouse => {
            app.mouse ^= true;
            app.messages.show_info(if app.mouse {
                "mouse on: click or drag to seek, wheel to zoom"
            } else {
                "mouse off: the terminal can select text"
            });
        }
        Action::Help => {
            app.look.help_scroll.set(0);
            app.look.overlay = Some(Modal::Help);
        }
        Action::Close => {
            if let Some(optimiser) = &app.optimiser {
                optimiser.stop();
            }
            app.look.enlarged = false;
            app.look.step.probe = None;
            // Steps that the solver has yet to catch up with are not lost.
            let here = app.cursor_index();
            app.playhead.goal.take_if(
                |goal| !matches!(goal, CursorGoal::Index(to) if to.abs_diff(here) < 10_000),
            );
        }
        Action::Quit => app.quit(),
        Action::Suspend => app.request = Some(TerminalRequest::Suspend),
        Action::Repaint => app.request = Some(TerminalRequest::Repaint),
    }
}

fn requires_run(action: Action) -> bool {
    use Action::{Close, Expand, Help, Mouse, Quit, Repaint, Rerun, Show, Suspend};
    !matches!(action, Rerun | Show(_) | Expand | Mouse | Help | Close | Quit | Suspend | Repaint)
}

fn toggle_loop(app: &mut App) {
    if app.playhead.playback.looping.take().is_some() {
        app.messages.show_info("no longer looping");
    } else if !app.playhead.start_loop() {
        app.messages.show_error(
            "there is no range to loop; drop a mark with m, then move to the other end",
        );
    }
}

/// Moves the seat to the front, the middle and the back of the train in turn.
fn select_next_seat(app: &mut App) {
    let mut spec = app.current_spec();
    let settings = &app.track().settings;
    let cars = settings.cars;
    let now = spec.flags.seat.unwrap_or(settings.seat);
    let next = Seat::NAMED
        .into_iter()
        .find(|seat| seat.index(cars) > now.index(cars))
        .unwrap_or(Seat::Front);
    spec.flags.seat = Some(next);
    app.load_runs(
        spec,
        LoadReason::Change,
        format!("the seat is in {}", CarInTrain { index: next.index(cars), count: cars as usize }),
    );
}

fn orbit_camera(app: &mut App, turn: f64, tilt: f64) {
    let camera = &mut app.look.camera;
    camera.projection = Projection::ThreeD;
    camera.turn = (camera.turn + turn) % 360.0;
    camera.tilt = (camera.tilt + tilt).clamp(-85.0, 85.0);
}

pub fn scroll_view(app: &mut App, down: bool) {
    match app.look.view {
        View::Ride => orbit_camera(app, 0.0, -direction_sign(down) as f64 * TILT_DEGREES),
        View::Step => app
            .look
            .step
            .scroll
            .set(app.look.step.scroll.get().saturating_add_signed(direction_sign(down))),
        View::Events if app.look.focus == Pane::Summary => app
            .look
            .summary_scroll
            .set(app.look.summary_scroll.get().saturating_add_signed(direction_sign(down))),
        View::Events => app.look.events.select_adjacent(&app.rides.first.summary, down),
        View::Energy | View::Limits | View::Rider => {}
    }
}
