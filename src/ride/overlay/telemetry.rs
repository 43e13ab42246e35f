//! A telemetry log has no clock, so it is paired with a ride by distance along the track.

use std::sync::Arc;

use crate::audit::{nearest_curve_point, project_onto_curve};
use crate::curve::Curve;
use crate::recording::Telemetry;
use crate::ride::RunCursor;
use crate::tick::{Column, Row};

/// A log's positions may be a camera's or the rails', up to this many metres from the heartline.
const MAX_TRACK_DISTANCE: f64 = 3.0;

/// A log whose rows have been given distances.
#[derive(Debug)]
pub struct LocatedTelemetry {
    pub telemetry: Arc<Telemetry>,
    /// The index and distance (m) of the first row, and of each row that is farther on than all
    /// before it.
    pub row_distances: Vec<(usize, f64)>,
    /// Whether the distances are the track's, and not measured along the log's own path.
    pub is_on_track: bool,
}

impl LocatedTelemetry {
    pub fn new(telemetry: Arc<Telemetry>, curve: Option<&Curve>) -> Self {
        let on_track = curve.and_then(|curve| distances_along_track(&telemetry, curve));
        let is_on_track = on_track.is_some();
        let distances = on_track.unwrap_or_else(|| distances_along_own_path(&telemetry));
        let mut row_distances: Vec<(usize, f64)> = Vec::new();
        for (index, s) in distances.into_iter().enumerate() {
            if row_distances.last().is_none_or(|(_, farthest)| s > *farthest) {
                row_distances.push((index, s));
            }
        }
        Self { telemetry, row_distances, is_on_track }
    }

    /// The distance from the log's first row to its farthest, m.
    pub fn length(&self) -> f64 {
        self.row_distances[self.row_distances.len() - 1].1 - self.row_distances[0].1
    }
}

/// Each row's `s` on the curve, or `None` if any row is too far from the curve.
fn distances_along_track(telemetry: &Telemetry, curve: &Curve) -> Option<Vec<f64>> {
    let mut nearest = nearest_curve_point(curve, &telemetry.position(0));
    let distance = |index: usize| {
        let position = telemetry.position(index);
        nearest = project_onto_curve(curve, &position, nearest);
        ((nearest.position - position).norm() <= MAX_TRACK_DISTANCE).then_some(nearest.location.s)
    };
    (0..telemetry.rows.len()).map(distance).collect()
}

fn distances_along_own_path(telemetry: &Telemetry) -> Vec<f64> {
    let mut travelled = 0.0;
    let distance = |index: usize| {
        let before = telemetry.position(index.saturating_sub(1));
        travelled += (telemetry.position(index) - before).norm();
        travelled
    };
    (0..telemetry.rows.len()).map(distance).collect()
}

/// A log's speeds, each at the time when a ride first reaches its place.
#[derive(Debug)]
pub struct LoggedSpeeds {
    pub log: LocatedTelemetry,
    /// The ride's time (s) at each of the log's places, as far as the ride gets.
    pub times: Vec<f64>,
    /// The root mean square and the largest of the ride's speed minus the log's, m/s.
    pub rms: f64,
    pub largest_difference: f64,
    /// Where the difference is largest, m.
    pub largest_difference_at: f64,
}

impl LoggedSpeeds {
    /// Compares the log's speeds with those of `ride`, which must be at its start.
    pub fn new(telemetry: Arc<Telemetry>, ride: &RunCursor) -> Self {
        let log = LocatedTelemetry::new(telemetry, Some(&ride.track.curve));
        let mut cursor = ride.clone();
        let mut before = cursor.now;
        let mut times = Vec::new();
        let mut differences = Vec::new();
        for &(index, s) in &log.row_distances {
            while cursor.now.location.s < s {
                before = cursor.now;
                if cursor.advance().is_err() {
                    break;
                }
            }
            let after = &cursor.now;
            if after.location.s < s {
                break;
            }
            let step = after.location.s - before.location.s;
            let fraction = if step > 0.0 { (s - before.location.s) / step } else { 1.0 };
            let speed = before.speed + fraction * (after.speed - before.speed);
            times.push(before.t + fraction * (after.t - before.t));
            differences.push((speed - log.telemetry.speed(index), s));
        }
        let sum_of_squares: f64 =
            differences.iter().map(|(difference, _)| difference * difference).sum();
        let rms = (sum_of_squares / differences.len() as f64).sqrt();
        let worst = differences.into_iter().max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        let (largest_difference, largest_difference_at) = worst.unwrap_or((f64::NAN, f64::NAN));
        Self { log, times, rms, largest_difference, largest_difference_at }
    }

    /// The metres of the log that the ride covers.
    pub fn covered_distance(&self) -> f64 {
        self.log.row_distances[self.times.len().saturating_sub(1)].1 - self.log.row_distances[0].1
    }

    /// A sample's row number, time, distance and speed. Every other cell is empty.
    pub(super) fn sample_row(&self, sample: usize) -> Option<Row> {
        let mut row = Row::EMPTY;
        row[Column::Time] = *self.times.get(sample)?;
        let (index, s) = self.log.row_distances[sample];
        row[Column::Tick] = index as f64;
        row[Column::S] = s;
        row[Column::Distance] = s;
        row[Column::Speed] = self.log.telemetry.speed(index);
        Some(row)
    }
}
