//! A measured ride laid over a computed one.
//!
//! A recording's clock is moved to match the ride's: `fit` finds how far, and how alike the two
//! then are. A log of `telemetry` has no clock, and is matched by distance.

mod fit;
mod telemetry;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::bisect::partition_point;
use super::expression::EvalContext;
use super::{Expression, RunCursor};
use crate::files::{FileError, FileProblem};
use crate::recording::{ForceAxes, Recording, Telemetry};
use crate::tick::{Column, EventKind, Row};
use fit::ResampledForces;
pub use fit::{MatchQuality, RecordingMatch};
pub use telemetry::{LocatedTelemetry, LoggedSpeeds};

#[derive(Clone, Debug)]
pub struct MeasuredOverlay {
    pub measured: MeasuredData,
    /// Seconds that are added to a recording's clock.
    pub shift: f64,
    /// The ride's plotted expressions, and the mass of its car (kg), which they may need.
    plots: Arc<[Expression]>,
    mass: f64,
}

#[derive(Clone, Debug)]
pub enum MeasuredData {
    Forces {
        recording: Arc<Recording>,
        /// Whether the shift is the one that fits best, and not one that the user gave.
        is_fitted: bool,
        fit: RecordingMatch,
    },
    Speeds(Arc<LoggedSpeeds>),
}

impl MeasuredData {
    fn sample_count(&self) -> u64 {
        match self {
            Self::Forces { recording, .. } => recording.sample_count(),
            Self::Speeds(speeds) => speeds.times.len() as u64,
        }
    }

    /// A sample's time before any shift, s.
    fn sample_time(&self, index: u64) -> Option<f64> {
        match self {
            Self::Forces { recording, .. } => recording.time_at(index),
            Self::Speeds(speeds) => speeds.times.get(index as usize).copied(),
        }
    }

    /// The seconds from one sample to the next, on average.
    fn mean_interval(&self) -> f64 {
        match self {
            Self::Forces { recording, .. } => recording.mean_sample_interval(),
            Self::Speeds(speeds) => match speeds.times[..] {
                [first, .., last] => (last - first) / (speeds.times.len() - 1) as f64,
                _ => 0.0,
            },
        }
    }

    fn sample_row(&self, index: u64) -> Option<Row> {
        match self {
            Self::Forces { recording, .. } => recording_row(recording, index),
            Self::Speeds(speeds) => speeds.sample_row(index as usize),
        }
    }
}

/// One sample of an overlay, on the ride's clock.
pub struct OverlaySample<'o> {
    overlay: &'o MeasuredOverlay,
    index: u64,
    pub row: Row,
}

impl MeasuredOverlay {
    /// Lays a recording over `ride`, which must be at its start. With no `shift`, the best one is
    /// fitted.
    pub fn new(
        recording: Arc<Recording>,
        ride: &RunCursor,
        shift: Option<f64>,
    ) -> Result<Self, FileError> {
        if let Err(problem) = &recording.scale {
            return Err(problem.clone().in_file(&recording.path));
        }
        let signals = ResampledForces::new(ride, &recording);
        let is_fitted = shift.is_none();
        let shift = shift.unwrap_or_else(|| signals.best_shift());
        let fit = signals.match_at_shift(shift);
        let measured = MeasuredData::Forces { recording, is_fitted, fit };
        Ok(Self { measured, shift, plots: ride.plots.clone(), mass: ride.mass })
    }

    /// Lays a telemetry log over `ride`, which must be at its start. A `shift` is refused, as there
    /// is no clock to move.
    pub fn from_telemetry(
        telemetry: Arc<Telemetry>,
        ride: &RunCursor,
        shift: Option<f64>,
    ) -> Result<Self, FileError> {
        if shift.is_some() {
            let problem = FileProblem::new("it has no clock to shift, and is matched by distance");
            return Err(problem.in_file(&telemetry.path));
        }
        let measured = MeasuredData::Speeds(Arc::new(LoggedSpeeds::new(telemetry, ride)));
        Ok(Self { measured, shift: 0.0, plots: ride.plots.clone(), mass: ride.mass })
    }

    pub fn recording(&self) -> Option<&Arc<Recording>> {
        match &self.measured {
            MeasuredData::Forces { recording, .. } => Some(recording),
            MeasuredData::Speeds(_) => None,
        }
    }

    pub fn telemetry(&self) -> Option<&Arc<Telemetry>> {
        match &self.measured {
            MeasuredData::Forces { .. } => None,
            MeasuredData::Speeds(speeds) => Some(&speeds.log.telemetry),
        }
    }

    /// Whether only the magnitude of the recorded force can be compared with the ride's.
    pub fn has_unknown_axes(&self) -> bool {
        self.recording().is_some_and(|recording| recording.columns.axes == ForceAxes::Logger)
    }

    /// The samples from the first at or after `seconds`.
    pub fn samples_from(&self, seconds: f64) -> impl Iterator<Item = OverlaySample<'_>> {
        (self.first_index_from(seconds)..).map_while(|index| self.sample(index))
    }

    /// The sample nearest a time of the ride, if the recording covers that time.
    pub fn sample_at_time(&self, seconds: f64) -> Option<OverlaySample<'_>> {
        let interval = self.measured.mean_interval();
        let index = self.first_index_from(seconds - 0.5 * interval);
        let sample = self.sample(index.min(self.measured.sample_count().checked_sub(1)?))?;
        ((sample.row[Column::Time] - seconds).abs() <= interval).then_some(sample)
    }

    fn first_index_from(&self, seconds: f64) -> u64 {
        let is_early =
            |index| self.measured.sample_time(index).is_some_and(|t| t + self.shift < seconds);
        partition_point(self.measured.sample_count(), is_early)
    }

    fn sample(&self, index: u64) -> Option<OverlaySample<'_>> {
        let mut sample =
            OverlaySample { overlay: self, index, row: self.measured.sample_row(index)? };
        sample.row[Column::Time] += self.shift;
        for (column, plot) in Column::PLOTS.into_iter().zip(self.plots.iter()) {
            sample.row[column] = plot.evaluate(&sample, &sample.row);
        }
        Some(sample)
    }
}

/// A sample as a row: its time, the magnitude of its force, and the force's components if they are
/// along the rider's axes. Every other cell is empty.
fn recording_row(recording: &Recording, index: u64) -> Option<Row> {
    let force = recording.force_at(index)?;
    let mut row = Row::EMPTY;
    row[Column::Tick] = index as f64;
    row[Column::Time] = recording.time_at(index)?;
    row[Column::GTotal] = force.norm();
    if recording.columns.axes == ForceAxes::Rider {
        for (column, g) in Column::FORCES.into_iter().zip(&force) {
            row[column] = *g;
        }
    }
    Some(row)
}

impl EvalContext for OverlaySample<'_> {
    fn mass(&self) -> f64 {
        self.overlay.mass
    }

    fn extra_column(&self, name: &str) -> f64 {
        self.overlay
            .recording()
            .map_or(f64::NAN, |recording| recording.channel_value(self.index, name))
    }

    fn has_event(&self, _: EventKind) -> bool {
        false
    }
}
