//! The stretch of the ride that the charts show.

use super::{ShownRun, ShownRuns};
use crate::ride::{AxisWindow, RunCursor};
use crate::tick::Column;

/// The narrowest window, in ticks.
const MIN_WINDOW_TICKS: f64 = 12.0;
/// The charts of a stalled ride open on this many times the stretch up to its stall.
const STALL_WINDOW_FACTOR: f64 = 1.1;

pub struct ChartViewport {
    /// The column on the x axis: time or distance.
    pub axis: Column,
    /// The start and width of the window, when the user has zoomed in.
    pub zoomed: Option<(f64, f64)>,
    /// Whether the user has asked for the whole ride, with all the rocking that follows a stall.
    wants_all: bool,
    /// The cursor's time, s.
    cursor_time: f64,
}

impl Default for ChartViewport {
    fn default() -> Self {
        Self { axis: Column::Time, zoomed: None, wants_all: false, cursor_time: 0.0 }
    }
}

impl ChartViewport {
    pub fn axis_position(&self, cursor: &RunCursor) -> f64 {
        match self.axis {
            Column::Time => cursor.now.t,
            _ => cursor.chart_distance_after(cursor.now.travelled),
        }
    }

    pub fn show_all(&mut self) {
        self.zoomed = None;
        self.wants_all = true;
    }

    /// Forgets the zoom, for a track that has just been opened.
    pub fn reset(&mut self) {
        *self = Self { axis: self.axis, ..Self::default() };
    }

    pub fn shows_all(&self, rides: &ShownRuns) -> bool {
        self.zoomed.is_none() && self.width_to_stall(rides).is_none()
    }

    /// The width of a window that leaves out what follows a stall, unless the cursor is out there.
    fn width_to_stall(&self, rides: &ShownRuns) -> Option<f64> {
        if self.wants_all {
            return None;
        }
        let origin = self.axis_origin(rides);
        let width_of = |run: &ShownRun| match &run.summary.stall {
            Some(stall) if self.axis == Column::Time => STALL_WINDOW_FACTOR * (stall.at.t - origin),
            Some(stall) => {
                STALL_WINDOW_FACTOR
                    * (run.history.latest_cursor().chart_distance_after(stall.at.travelled)
                        - origin)
            }
            None => self.axis_position(run.history.latest_cursor()) - origin,
        };
        let width = rides.iter_runs().map(width_of).fold(0.0, f64::max);
        let stall = rides.first.summary.stall.as_ref()?;
        let other_end = rides.second.as_ref().filter(|run| run.summary.stall.is_none());
        let other_end = other_end.map_or(0.0, |run| run.history.latest_cursor().now.t);
        let holds_cursor = self.cursor_time <= other_end.max(STALL_WINDOW_FACTOR * stall.at.t);
        (holds_cursor && width > 0.0 && width < self.total_extent(rides)).then_some(width)
    }

    /// The length of both runs, as far as they are solved.
    fn total_extent(&self, rides: &ShownRuns) -> f64 {
        let ends = rides.iter_runs().map(|run| self.axis_position(run.history.latest_cursor()));
        let extent = ends.fold(f64::NEG_INFINITY, f64::max) - self.axis_origin(rides);
        let extent = if extent > 0.0 { extent } else { 1.0 };
        // A growing run's axis doubles when it is full. Rescaling would redraw it all for each row.
        if rides.first.history.is_growing() {
            libm::exp2(libm::log2(extent).ceil())
        } else {
            extent
        }
    }

    /// Where the earlier run starts, which for a trace or a train need not be 0.
    fn axis_origin(&self, rides: &ShownRuns) -> f64 {
        let second = rides.runs.second.iter().map(|second| self.axis_position(second));
        second.fold(self.axis_position(&rides.runs.first), f64::min)
    }

    pub fn window(&self, rides: &ShownRuns) -> AxisWindow {
        let (from, width) = self.zoomed.unwrap_or_else(|| {
            (
                self.axis_origin(rides),
                self.width_to_stall(rides).unwrap_or(self.total_extent(rides)),
            )
        });
        AxisWindow { axis: self.axis, from, to: from + width }
    }

    /// Narrows the window by `factor` around the cursor.
    pub fn zoom(&mut self, rides: &ShownRuns, cursor: &RunCursor, factor: f64) {
        let window = self.window(rides);
        let extent = self.total_extent(rides);
        let per_tick = extent / rides.first.history.last_index().max(1) as f64;
        self.centre_window(
            rides,
            cursor,
            ((window.to - window.from) / factor).max(MIN_WINDOW_TICKS * per_tick),
        );
    }

    /// Swaps time and distance, keeping the same share of the ride in view.
    pub fn switch_axis(&mut self, rides: &ShownRuns, cursor: &RunCursor) {
        let share = self.zoomed.map(|(_, width)| width / self.total_extent(rides));
        self.axis = if self.axis == Column::Time { Column::Distance } else { Column::Time };
        if let Some(share) = share {
            self.centre_window(rides, cursor, share * self.total_extent(rides));
        }
    }

    fn centre_window(&mut self, rides: &ShownRuns, cursor: &RunCursor, width: f64) {
        self.place_window(rides, cursor, width, 0.5);
    }

    /// Puts the cursor a `share` of the way across a window of this width.
    fn place_window(&mut self, rides: &ShownRuns, cursor: &RunCursor, width: f64, share: f64) {
        let here = self.axis_position(cursor);
        let extent = self.total_extent(rides);
        let from = (here - share * width)
            .min(self.axis_origin(rides) + extent - width)
            .max(self.axis_origin(rides));
        self.zoomed = (width < 0.999 * extent).then_some((from, width));
        self.wants_all |= self.zoomed.is_none();
    }

    /// Moves the window by a page when the cursor leaves it. Scrolling would redraw every chart on
    /// every frame.
    pub(super) fn keep_in_view(&mut self, rides: &ShownRuns, cursor: &RunCursor, is_playing: bool) {
        self.cursor_time = cursor.now.t;
        let window = self.window(rides);
        let here = self.axis_position(cursor);
        if let Some((_, width)) = self.zoomed.filter(|_| !window.contains(here)) {
            let share = match (is_playing, here > window.to) {
                (false, _) => 0.5,
                (true, true) => 0.05,
                (true, false) => 0.95,
            };
            self.place_window(rides, cursor, width, share);
        }
    }
}
