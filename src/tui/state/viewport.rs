//! The stretch of the ride that the charts show.

use super::{ShownRun, ShownRuns};
use crate::ride::{AxisWindow, RunCursor};
use crate::tick::Column;

/// The narrowest window, in ticks.
const MIN_WINDOW_TICKS: f64 = 12.0;
/// A stalled ride's initial window is this many times as wide as the part before the stall.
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

    pub fn shows_all(&self, runs: &ShownRuns) -> bool {
        self.zoomed.is_none() && self.width_to_stall(runs).is_none()
    }

    /// The width of a window that leaves out what follows a stall, unless the cursor is out there.
    fn width_to_stall(&self, runs: &ShownRuns) -> Option<f64> {
        if self.wants_all {
            return None;
        }
        let origin = self.axis_origin(runs);
        let width_of = |run: &ShownRun| match &run.summary.stall {
            Some(stall) if self.axis == Column::Time => STALL_WINDOW_FACTOR * (stall.at.t - origin),
            Some(stall) => {
                STALL_WINDOW_FACTOR
                    * (run.history.latest_cursor().chart_distance_after(stall.at.travelled)
                        - origin)
            }
            None => self.axis_position(run.history.latest_cursor()) - origin,
        };
        let width = runs.iter_runs().map(width_of).fold(0.0, f64::max);
        let stall = runs.first.summary.stall.as_ref()?;
        let unstalled_second = runs.second.as_ref().filter(|run| run.summary.stall.is_none());
        let second_end_time = unstalled_second.map_or(0.0, |run| run.history.latest_cursor().now.t);
        let contains_cursor =
            self.cursor_time <= second_end_time.max(STALL_WINDOW_FACTOR * stall.at.t);
        (contains_cursor && width > 0.0 && width < self.total_extent(runs)).then_some(width)
    }

    /// The length of both runs, as far as they are solved.
    fn total_extent(&self, runs: &ShownRuns) -> f64 {
        let ends = runs.iter_runs().map(|run| self.axis_position(run.history.latest_cursor()));
        let extent = ends.fold(f64::NEG_INFINITY, f64::max) - self.axis_origin(runs);
        let extent = if extent > 0.0 { extent } else { 1.0 };
        // A growing run's axis doubles when it is full. Rescaling would redraw it all for each row.
        if runs.first.history.is_growing() { libm::exp2(libm::log2(extent).ceil()) } else { extent }
    }

    /// Where the earlier run starts, which for a trace or a train need not be 0.
    fn axis_origin(&self, runs: &ShownRuns) -> f64 {
        let second = runs.opened.second.iter().map(|second| self.axis_position(second));
        second.fold(self.axis_position(&runs.opened.first), f64::min)
    }

    pub fn window(&self, runs: &ShownRuns) -> AxisWindow {
        let (from, width) = self.zoomed.unwrap_or_else(|| {
            (self.axis_origin(runs), self.width_to_stall(runs).unwrap_or(self.total_extent(runs)))
        });
        AxisWindow { axis: self.axis, from, to: from + width }
    }

    /// Narrows the window by `factor` around the cursor.
    pub fn zoom(&mut self, runs: &ShownRuns, cursor: &RunCursor, factor: f64) {
        let window = self.window(runs);
        let extent = self.total_extent(runs);
        let per_tick = extent / runs.first.history.last_index().max(1) as f64;
        self.centre_window(
            runs,
            cursor,
            ((window.to - window.from) / factor).max(MIN_WINDOW_TICKS * per_tick),
        );
    }

    /// Swaps time and distance, keeping the same fraction of the ride in view.
    pub fn switch_axis(&mut self, runs: &ShownRuns, cursor: &RunCursor) {
        let fraction = self.zoomed.map(|(_, width)| width / self.total_extent(runs));
        self.axis = if self.axis == Column::Time { Column::Distance } else { Column::Time };
        if let Some(fraction) = fraction {
            self.centre_window(runs, cursor, fraction * self.total_extent(runs));
        }
    }

    fn centre_window(&mut self, runs: &ShownRuns, cursor: &RunCursor, width: f64) {
        self.place_window(runs, cursor, width, 0.5);
    }

    /// Puts the cursor a `fraction` of the way across a window of this width.
    fn place_window(&mut self, runs: &ShownRuns, cursor: &RunCursor, width: f64, fraction: f64) {
        let here = self.axis_position(cursor);
        let extent = self.total_extent(runs);
        let from = (here - fraction * width)
            .min(self.axis_origin(runs) + extent - width)
            .max(self.axis_origin(runs));
        self.zoomed = (width < 0.999 * extent).then_some((from, width));
        self.wants_all |= self.zoomed.is_none();
    }

    /// Moves the window by a page when the cursor leaves it. Scrolling would redraw every chart on
    /// every frame.
    pub(super) fn keep_in_view(&mut self, runs: &ShownRuns, cursor: &RunCursor, is_playing: bool) {
        self.cursor_time = cursor.now.t;
        let window = self.window(runs);
        let here = self.axis_position(cursor);
        if let Some((_, width)) = self.zoomed.filter(|_| !window.contains(here)) {
            let fraction = match (is_playing, here > window.to) {
                (false, _) => 0.5,
                (true, true) => 0.05,
                (true, false) => 0.95,
            };
            self.place_window(runs, cursor, width, fraction);
        }
    }
}
