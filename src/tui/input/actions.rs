//! What each action does.

use std::cell::Cell;

use super::jump;
use super::keys::Action;
use crate::ride::TrackColouring;
use crate::ride::limits::AXIS_PAIRS;
use crate::ride::limits::CarInTrain;
use crate::track::Seat;
use crate::tui::state::{
    App, CursorGoal, LoadReason, Modal, Pane, Projection, TerminalRequest, View,
};

/// One key press turns or tilts the track by this many degrees.
const TURN_DEGREES: f64 = 15.0;
const TILT_DEGREES: f64 = 10.0;
/// How far one key press moves the probe, as a fraction of the farthest reach.
const PROBE_STRIDE: f64 = 0.05;
/// The probe's limit in either direction, as a multiple of the farthest reach.
const MAX_PROBE_REACH: f64 = 1.2;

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
        Action::PlayOrPause => app.move_cursor(|playhead, history| {
            playhead.toggle_play(history);
            None
        }),
        Action::Reverse => app.playhead.playback.forward ^= true,
        Action::StepTicks(ticks) => app.go_to(app.playhead.goal_after_ticks(ticks)),
        Action::StepOneSecond(forward) => {
            let ticks = app.cursor().dt.recip().round().max(1.0) as i64;
            app.go_to(app.playhead.goal_after_ticks(direction_sign(forward) as i64 * ticks));
        }
        Action::StartOrEnd(end) => app.go_to(CursorGoal::Index(if end { u64::MAX } else { 0 })),
        Action::ChangeSpeed(faster) => {
            app.playhead.playback.change_speed(faster, app.runs.opened.first.dt)
        }
        Action::NextEvent(forward) => jump::go_to_next_event(app, forward),
        Action::ContinueToBreakpoint(_)
            if app.playhead.breakpoint_search.breakpoints.is_empty() =>
        {
            app.messages.show_error("there is no breakpoint; set one, as in `:break g_vert > 3`");
        }
        Action::ContinueToBreakpoint(forward) => app.go_to(CursorGoal::Breakpoint(forward)),
        Action::GoToDivergence => {
            jump::go_to_divergence(app).unwrap_or_else(|error| app.messages.show_error(error))
        }
        Action::GoToWorst => jump::go_to_worst(app),
        Action::CycleEventFilter => {
            if app.view_state.view != View::Events {
                perform_action(app, Action::ShowView(View::Events));
            }
            app.view_state.events.cycle_filter(&app.runs.first.summary);
        }
        Action::ExpandMessage => app.messages.expand_previous(app.runs.all_notices()),
        Action::Zoom(closer) => {
            app.wait_briefly_for_solver();
            app.view_state.viewport.zoom(
                &app.runs,
                &app.playhead.cursor,
                if closer { 2.0 } else { 0.5 },
            );
        }
        Action::ShowWholeRide => app.view_state.viewport.show_all(),
        Action::SwitchAxis => app.view_state.viewport.switch_axis(&app.runs, &app.playhead.cursor),
        Action::FitWithoutOutliers | Action::ZoomY(_)
            if app.view_state.focused_charts(&app.runs).is_empty() =>
        {
            app.messages
                .show_error("this view has no chart to scale; press 1 for the ride's charts");
        }
        Action::FitWithoutOutliers => {
            for chart in app.view_state.focused_charts(&app.runs) {
                app.view_state.charts.toggle_outliers(chart);
            }
        }
        Action::ZoomY(closer) => {
            for chart in app.view_state.focused_charts(&app.runs) {
                app.view_state.charts.zoom_y(
                    chart,
                    direction_sign(closer) as i32,
                    app.playhead.cursor.current_row(),
                );
            }
        }
        Action::ToggleMark => {
            app.playhead.toggle_mark();
            app.messages.show_info(match app.playhead.mark {
                Some(_) => {
                    "mark set: move the cursor to measure from it; p loops the range, m clears it"
                }
                None => "mark cleared",
            });
        }
        Action::ToggleLoop => toggle_loop(app),
        Action::ShowView(view) => {
            if view == View::Events {
                app.wait_briefly_for_solver();
            }
            app.show_view(view);
        }
        Action::NextPane(forward) => {
            let panes = app.visible_panes();
            let index = panes.iter().position(|pane| *pane == app.view_state.focus).unwrap_or(0);
            app.view_state.focus = panes[step_index_wrapping(index, forward, panes.len())];
        }
        Action::Enter
            if app.view_state.view == View::Limits
                && !app.view_state.enlarged
                && jump::go_to_smallest_margin(app) => {}
        Action::Enter if app.view_state.focus == Pane::Events => {
            jump::go_to_event(app, app.view_state.events.selected);
            app.show_view(View::Ride);
        }
        Action::Enter => app.view_state.enlarged ^= true,
        Action::CycleProjection if app.view_state.view == View::Limits => {
            app.view_state.axis_pair_index =
                step_index_wrapping(app.view_state.axis_pair_index, true, AXIS_PAIRS.len())
        }
        Action::CycleProjection => {
            app.view_state.camera.projection = match app.view_state.camera.projection {
                Projection::Side => Projection::Top,
                Projection::Top => Projection::ThreeD,
                Projection::ThreeD => Projection::Side,
            };
        }
        Action::CycleColouring => {
            let colouring = &mut app.view_state.camera.colouring;
            let next = step_index_wrapping(*colouring as usize, true, TrackColouring::ALL.len());
            *colouring = TrackColouring::ALL[next];
            app.messages.show_info(format!("the track is coloured by {}", colouring.name()));
        }
        Action::ToggleCameraFollow => app.view_state.camera.follows_car ^= true,
        Action::NextSeat | Action::CompareEndCars if app.cursor().car_count() == 1 => {
            app.messages.show_error("there is only one car; make a train, as with `:set cars 6`")
        }
        Action::NextSeat => select_next_seat(app),
        Action::CompareEndCars => {
            app.view_state.charts.compares_end_cars ^= true;
            if app.view_state.view != View::Ride {
                app.show_view(View::Ride);
            }
        }
        Action::TurnCamera(right) => {
            orbit_camera(app, direction_sign(right) as f64 * TURN_DEGREES, 0.0)
        }
        Action::Scroll(down) => scroll_view(app, down),
        Action::NextStage(_) | Action::NextSubStep(_) | Action::MoveProbe(_)
            if app.view_state.view != View::Step =>
        {
            app.show_view(View::Step)
        }
        Action::NextStage(forward) => app.select_adjacent_stage(forward),
        Action::NextSubStep(_) if app.sub_step_count() < 2 => {
            app.messages.show_info("this tick has no other sub-steps")
        }
        Action::NextSubStep(forward) => {
            let count = app.sub_step_count();
            let step = &mut app.view_state.step;
            step.sub_steps_back = step_index_wrapping(step.sub_steps_back, !forward, count);
        }
        Action::MoveProbe(forward) => {
            let strides = (app.view_state.step.probe.unwrap_or(1.0) / PROBE_STRIDE).round()
                + direction_sign(forward) as f64;
            app.view_state.step.probe =
                Some((strides * PROBE_STRIDE).clamp(-MAX_PROBE_REACH, MAX_PROBE_REACH));
        }
        Action::OpenPicker => app.view_state.modal = Some(Modal::Picker(0)),
        Action::OpenPrompt => {
            app.prompt.start_with_text("");
            app.view_state.modal = Some(Modal::Prompt);
        }
        Action::ToggleMouse => {
            app.is_mouse_enabled ^= true;
            app.messages.show_info(if app.is_mouse_enabled {
                "mouse on: click or drag to seek, wheel to zoom"
            } else {
                "mouse off: the terminal can select text"
            });
        }
        Action::OpenHelp => {
            app.view_state.help_scroll.set(0);
            app.view_state.modal = Some(Modal::Help);
        }
        Action::Close => {
            if let Some(optimiser) = &app.optimiser {
                optimiser.stop();
            }
            app.view_state.enlarged = false;
            app.view_state.step.probe = None;
            // Any pending goal is cancelled, except a nearby tick: that comes from step keys that
            // the solver has yet to catch up with.
            let here = app.cursor_index();
            app.playhead.goal.take_if(
                |goal| !matches!(goal, CursorGoal::Index(to) if to.abs_diff(here) < 10_000),
            );
        }
        Action::Quit => app.quit(),
        Action::Suspend => app.terminal_request = Some(TerminalRequest::Suspend),
        Action::Repaint => app.terminal_request = Some(TerminalRequest::Repaint),
    }
}

/// Whether an action needs a run, and so is ignored until the first row of a live trace arrives.
fn requires_run(action: Action) -> bool {
    use Action::{
        Close, ExpandMessage, OpenHelp, Quit, Repaint, Rerun, ShowView, Suspend, ToggleMouse,
    };
    !matches!(
        action,
        Rerun
            | ShowView(_)
            | ExpandMessage
            | ToggleMouse
            | OpenHelp
            | Close
            | Quit
            | Suspend
            | Repaint
    )
}

fn toggle_loop(app: &mut App) {
    if app.playhead.playback.looping.take().is_some() {
        app.messages.show_info("no longer looping");
    } else if !app.playhead.start_loop() {
        app.messages
            .show_error("there is no range to loop; set a mark with m, then move to the other end");
    }
}

/// Moves the seat to the front, the middle and the back of the train in turn.
fn select_next_seat(app: &mut App) {
    let mut spec = app.current_spec();
    let settings = &app.track().settings;
    let cars = settings.cars;
    let current = spec.flags.seat.unwrap_or(settings.seat);
    let next = Seat::NAMED
        .into_iter()
        .find(|seat| seat.index(cars) > current.index(cars))
        .unwrap_or(Seat::Front);
    spec.flags.seat = Some(next);
    app.load_runs(
        spec,
        LoadReason::Change,
        format!("the seat is in {}", CarInTrain { index: next.index(cars), count: cars as usize }),
    );
}

fn orbit_camera(app: &mut App, turn: f64, tilt: f64) {
    let camera = &mut app.view_state.camera;
    camera.projection = Projection::ThreeD;
    camera.turn = (camera.turn + turn) % 360.0;
    camera.tilt = (camera.tilt + tilt).clamp(-85.0, 85.0);
}

/// Moves a scroll offset by `lines`, stopping at the top. Drawing clamps it at the bottom.
pub fn scroll_by(offset: &Cell<usize>, lines: isize) {
    offset.set(offset.get().saturating_add_signed(lines));
}

pub fn scroll_view(app: &mut App, down: bool) {
    match app.view_state.view {
        View::Ride => orbit_camera(app, 0.0, -direction_sign(down) as f64 * TILT_DEGREES),
        View::Step => scroll_by(&app.view_state.step.scroll, direction_sign(down)),
        View::Events if app.view_state.focus == Pane::Summary => {
            scroll_by(&app.view_state.summary_scroll, direction_sign(down))
        }
        View::Events => app.view_state.events.select_adjacent(&app.runs.first.summary, down),
        View::Energy | View::Limits | View::Rider => {}
    }
}
