//! Sliding a recording along a ride until the two fit.

use crate::recording::{Axes, Recording};
use crate::ride::Cursor;
use crate::tick::{Column, Row};

/// The two are slid past each other at this many samples a second, unless that makes too many.
const RATE: f64 = 20.0;
const MAX_SAMPLES: f64 = 8000.0;

/// The seconds to add to a recording's clock that make it most like a ride, which is at its start.
///
/// It is the shift with the greatest covariance of the vertical force, or if the recording's axes
/// are not the rider's, of the force's size.
pub fn best(ride: &Cursor, recording: &Recording) -> f64 {
    let column = match recording.axes {
        Axes::Rider => Column::GVert,
        Axes::Logger => Column::GTotal,
    };
    let seconds = recording.samples() as f64 * recording.interval();
    let rate = RATE.min(MAX_SAMPLES / seconds);

    let mut cursor = ride.clone();
    let later_ticks = std::iter::from_fn(|| cursor.advance().ok().map(|()| cursor.row()));
    let ours = resampled([ride.row()].into_iter().chain(later_ticks), column, rate);
    let theirs = resampled((0..).map_while(|index| recording.row(index)), column, rate);

    let covariance = |lag: isize| {
        let ours = &ours[lag.max(0) as usize..];
        let theirs = &theirs[(-lag).max(0) as usize..];
        ours.iter().zip(theirs).map(|(a, b)| a * b).sum::<f64>()
    };
    let lags = (1 - theirs.len() as isize..ours.len() as isize).map(|lag| (lag, covariance(lag)));
    let lag = lags.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(lag, _)| lag);
    let shift = ride.now.t - recording.time(0).unwrap_or(0.0) + lag as f64 / rate;
    (shift * 1000.0).round() / 1000.0
}

/// A column's mean over each of `rate` samples a second, less its mean over all.
fn resampled(rows: impl Iterator<Item = Row>, column: Column, rate: f64) -> Vec<f64> {
    let mut start = None;
    let mut sums: Vec<[f64; 2]> = Vec::new();
    for row in rows {
        let elapsed = row[Column::Time] - *start.get_or_insert(row[Column::Time]);
        let sample = (elapsed * rate).min(MAX_SAMPLES) as usize;
        // A sample that no row falls in holds the one before, by a weight too small to count.
        let held = sums.last().map_or([0.0, 1e-9], |[sum, count]| [1e-9 * sum / count, 1e-9]);
        sums.resize(sums.len().max(sample + 1), held);
        if row[column].is_finite() {
            sums[sample] = [sums[sample][0] + row[column], sums[sample][1] + 1.0];
        }
        if sample as f64 >= MAX_SAMPLES {
            break;
        }
    }
    let samples = sums.iter().map(|[sum, count]| sum / count);
    let mean = samples.clone().sum::<f64>() / sums.len() as f64;
    samples.map(|sample| sample - mean).collect()
}
