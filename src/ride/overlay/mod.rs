//! A recording laid over a ride, with its clock moved to match the ride's.
//!
//! `fit` finds how far to move it, and how alike the two then are.

mod fit;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::bisect::partition_point;
use super::expression::Context;
use super::{Cursor, Expression};
use crate::files::FileError;
use crate::recording::{Axes, Recording};
use crate::tick::{Column, EventKind, Row};
use fit::Signals;
pub use fit::{Fit, Likeness};

#[derive(Clone, Debug)]
pub struct Overlay {
    pub recording: Arc<Recording>,
    /// Seconds that are added to the recording's clock.
    pub shift: f64,
    /// Whether the shift is the one that fits best, and not one that the user gave.
    pub is_fitted: bool,
    pub fit: Fit,
    /// The ride's plotted expressions, and the mass of its car (kg), which they may need.
    plots: Arc<[Expression]>,
    mass: f64,
}

/// One sample of an overlay, on the ride's clock.
pub struct Sample<'o> {
    overlay: &'o Overlay,
    index: u64,
    pub row: Row,
}

impl Overlay {
    /// `ride` is at its start. With no `shift`, it takes the one that fits best.
    pub fn new(
        recording: Arc<Recording>,
        ride: &Cursor,
        shift: Option<f64>,
    ) -> Result<Self, FileError> {
        if let Err(problem) = &recording.scale {
            return Err(problem.clone().in_file(&recording.given));
        }
        let signals = Signals::new(ride, &recording);
        let is_fitted = shift.is_none();
        let shift = shift.unwrap_or_else(|| signals.best_shift());
        let fit = signals.fit_at(shift);
        Ok(Self { recording, shift, is_fitted, fit, plots: ride.plots.clone(), mass: ride.mass })
    }

    /// Whether only the size of its force can be compared with the ride's.
    pub fn is_unoriented(&self) -> bool {
        self.recording.columns.axes == Axes::Logger
    }

    /// The samples from the first at or after `seconds`.
    pub fn samples_from(&self, seconds: f64) -> impl Iterator<Item = Sample<'_>> {
        (self.first_index_from(seconds)..).map_while(|index| self.sample(index))
    }

    /// The sample nearest a time of the ride, if the recording covers that time.
    pub fn at(&self, seconds: f64) -> Option<Sample<'_>> {
        let interval = self.recording.interval();
        let index = self.first_index_from(seconds - 0.5 * interval);
        let sample = self.sample(index.min(self.recording.samples() - 1))?;
        ((sample.row[Column::Time] - seconds).abs() <= interval).then_some(sample)
    }

    fn first_index_from(&self, seconds: f64) -> u64 {
        let is_early = |index| self.recording.time(index).is_some_and(|t| t + self.shift < seconds);
        partition_point(self.recording.samples(), is_early)
    }

    fn sample(&self, index: u64) -> Option<Sample<'_>> {
        let mut sample = Sample { overlay: self, index, row: row(&self.recording, index)? };
        sample.row[Column::Time] += self.shift;
        for (column, plot) in Column::PLOTS.into_iter().zip(self.plots.iter()) {
            sample.row[column] = plot.value(&sample, &sample.row);
        }
        Some(sample)
    }
}

/// A sample as a row: its time, the size of its force, and the force's parts if they are the
/// rider's. Every other cell is empty.
fn row(recording: &Recording, index: u64) -> Option<Row> {
    let force = recording.force(index)?;
    let mut row = Row::EMPTY;
    row[Column::Tick] = index as f64;
    row[Column::Time] = recording.time(index)?;
    row[Column::GTotal] = force.norm();
    if recording.columns.axes == Axes::Rider {
        for (column, g) in Column::FORCES.into_iter().zip(&force) {
            row[column] = *g;
        }
    }
    Some(row)
}

impl Context for Sample<'_> {
    fn mass(&self) -> f64 {
        self.overlay.mass
    }

    fn extra(&self, name: &str) -> f64 {
        self.overlay.recording.extra(self.index, name)
    }

    fn shows(&self, _: EventKind) -> bool {
        false
    }
}
