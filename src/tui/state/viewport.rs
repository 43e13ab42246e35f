//! The stretch of the ride that the charts show.

use super::Rides;
use crate::ride::{Cursor, Window};
use crate::tick::Column;

/// The narrowest window, in ticks.
const CLOSEST: f64 = 12.0;

pub struct Viewport {
    /// It is time or distance.
    pub axis: Column,
    /// The start and width of the window, when it is not the whole ride.
    pub zoomed: Option<(f64, f64)>,
}

impl Default for Viewport {
    fn default() -> Self {
        Self { axis: Column::Time, zoomed: None }
    }
}

impl Viewport {
    pub fn place_of(&self, cursor: &Cursor) -> f64 {
        match self.axis {
            Column::Time => cursor.now.t,
            _ => cursor.distance_after(cursor.now.travelled),
        }
    }

    pub fn show_all(&mut self) {
        self.zoomed = None;
    }

    /// The length of both runs, as far as they are solved.
    fn extent(&self, rides: &Rides) -> f64 {
        let ends = rides.both().map(|run| self.place_of(run.history.latest()));
        let extent = ends.fold(f64::NEG_INFINITY, f64::max) - self.origin(rides);
        if extent > 0.0 { extent } else { 1.0 }
    }

    /// Where the earlier run starts, which for a trace or a train need not be 0.
    fn origin(&self, rides: &Rides) -> f64 {
        let second = rides.runs.second.iter().map(|second| self.place_of(second));
        second.fold(self.place_of(&rides.runs.first), f64::min)
    }

    pub fn window(&self, rides: &Rides) -> Window {
        let (from, width) = self.zoomed.unwrap_or((self.origin(rides), self.extent(rides)));
        Window { axis: self.axis, from, to: from + width }
    }

    /// Narrows the window by `factor` around the cursor.
    pub fn zoom(&mut self, rides: &Rides, cursor: &Cursor, factor: f64) {
        let window = self.window(rides);
        let extent = self.extent(rides);
        let per_tick = extent / rides.first.history.last_index().max(1) as f64;
        self.centre_window(
            rides,
            cursor,
            ((window.to - window.from) / factor).max(CLOSEST * per_tick),
        );
    }

    /// Swaps time and distance, keeping the same share of the ride in view.
    pub fn switch_axis(&mut self, rides: &Rides, cursor: &Cursor) {
        let share = self.zoomed.map_or(1.0, |(_, width)| width / self.extent(rides));
        self.axis = if self.axis == Column::Time { Column::Distance } else { Column::Time };
        self.centre_window(rides, cursor, share * self.extent(rides));
    }

    fn centre_window(&mut self, rides: &Rides, cursor: &Cursor, width: f64) {
        self.place_window(rides, cursor, width, 0.5);
    }

    /// Puts the cursor a `share` of the way across a window of this width.
    fn place_window(&mut self, rides: &Rides, cursor: &Cursor, width: f64, share: f64) {
        let here = self.place_of(cursor);
        let extent = self.extent(rides);
        let from =
            (here - share * width).min(self.origin(rides) + extent - width).max(self.origin(rides));
        self.zoomed = (width < 0.999 * extent).then_some((from, width));
    }

    /// Turns the page when the cursor leaves it. Scrolling would redraw every chart on every frame.
    pub(super) fn keep_in_view(&mut self, rides: &Rides, cursor: &Cursor, is_playing: bool) {
        let window = self.window(rides);
        let here = self.place_of(cursor);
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
