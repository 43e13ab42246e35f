//! The stretch of the ride that the charts show.

use super::App;
use crate::ride::{Cursor, Window};
use crate::tick::Column;

/// The narrowest window, in ticks.
const CLOSEST: f64 = 12.0;

pub struct Viewport {
    /// Time, or distance travelled.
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
        if self.axis == Column::Time { cursor.now.t } else { cursor.now.travelled }
    }

    pub fn show_all(&mut self) {
        self.zoomed = None;
    }
}

impl App {
    /// The length of both runs, as far as they are solved.
    fn extent(&self) -> f64 {
        let runs = std::iter::once(&self.run).chain(&self.other);
        let end = runs
            .map(|run| self.viewport.place_of(run.history.latest()))
            .fold(self.origin(), f64::max);
        (end - self.origin()).max(0.0) + f64::from(end <= self.origin())
    }

    /// Where the first run starts, which for a trace need not be 0.
    fn origin(&self) -> f64 {
        self.viewport.place_of(&self.runs.first)
    }

    pub fn window(&self) -> Window {
        let (from, width) = self.viewport.zoomed.unwrap_or((self.origin(), self.extent()));
        Window { axis: self.viewport.axis, from, to: from + width }
    }

    /// Narrows the window by `factor` around the cursor.
    pub fn zoom(&mut self, factor: f64) {
        self.catch_up();
        let (window, extent) = (self.window(), self.extent());
        let per_tick = extent / self.run.history.last_index().max(1) as f64;
        self.centre_window(((window.to - window.from) / factor).max(CLOSEST * per_tick));
    }

    /// Swaps time and distance, keeping the same share of the ride in view.
    pub fn switch_axis(&mut self) {
        let share = self.viewport.zoomed.map_or(1.0, |(_, width)| width / self.extent());
        self.viewport.axis =
            if self.viewport.axis == Column::Time { Column::Travelled } else { Column::Time };
        self.centre_window(share * self.extent());
    }

    fn centre_window(&mut self, width: f64) {
        self.place_window(width, 0.5);
    }

    /// Puts the cursor a `share` of the way across a window of this width.
    fn place_window(&mut self, width: f64, share: f64) {
        let (here, extent) = (self.viewport.place_of(&self.cursor), self.extent());
        let from = (here - share * width).min(self.origin() + extent - width).max(self.origin());
        self.viewport.zoomed = (width < 0.999 * extent).then_some((from, width));
    }

    /// Turns the page when the cursor leaves it. Scrolling would redraw every chart on every frame.
    pub(super) fn keep_cursor_in_view(&mut self) {
        let (window, here) = (self.window(), self.viewport.place_of(&self.cursor));
        if let Some((_, width)) = self.viewport.zoomed.filter(|_| !window.contains(here)) {
            let share = match (self.playback.playing, here > window.to) {
                (false, _) => 0.5,
                (true, true) => 0.05,
                (true, false) => 0.95,
            };
            self.place_window(width, share);
        }
    }
}
