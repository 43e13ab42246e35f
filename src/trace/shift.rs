//! Sliding a recording along a ride until the two fit.

use crate::ride::Cursor;
use crate::tick::Column;

/// Samples a second at which two runs are slid past each other, unless that makes too many.
const RATE: f64 = 20.0;
const MAX_SAMPLES: f64 = 8000.0;

/// The seconds to add to a recording's clock that make it most like a ride. Both are at their start.
///
/// It is the shift with the greatest covariance of the vertical force, or if the recording's axes
/// are not the rider's, of the force's size.
pub fn best_shift(ride: &Cursor, recording: &Cursor) -> f64 {
    let column = if recording.is_unoriented() { Column::GTotal } else { Column::GVert };
    let seconds = recording.trace().map_or(0.0, |trace| trace.rows() as f64 * recording.dt);
    let rate = RATE.min(MAX_SAMPLES / seconds);
    let [ours, theirs] = [ride, recording].map(|start| resampled(start.clone(), column, rate));
    let covariance = |lag: isize| {
        let (ours, theirs) = (&ours[lag.max(0) as usize..], &theirs[(-lag).max(0) as usize..]);
        ours.iter().zip(theirs).map(|(a, b)| a * b).sum::<f64>()
    };
    let lags = (1 - theirs.len() as isize..ours.len() as isize).map(|lag| (lag, covariance(lag)));
    let lag = lags.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(lag, _)| lag);
    ((ride.now.t - recording.now.t + lag as f64 / rate) * 1000.0).round() / 1000.0
}

/// A column's mean over each of `rate` samples a second, less its mean over all. It is never empty.
fn resampled(mut cursor: Cursor, column: Column, rate: f64) -> Vec<f64> {
    let (start, mut sums) = (cursor.now.t, Vec::<[f64; 2]>::new());
    loop {
        let (sample, value) =
            (((cursor.now.t - start) * rate).min(MAX_SAMPLES) as usize, cursor.row()[column]);
        let held = sums.last().map_or([0.0, 1e-9], |[sum, count]| [1e-9 * sum / count, 1e-9]);
        sums.resize(sums.len().max(sample + 1), held);
        if value.is_finite() {
            sums[sample] = [sums[sample][0] + value, sums[sample][1] + 1.0];
        }
        if sample as f64 >= MAX_SAMPLES || cursor.advance().is_err() {
            break;
        }
    }
    let samples = sums.iter().map(|[sum, count]| sum / count);
    let mean = samples.clone().sum::<f64>() / sums.len() as f64;
    samples.map(|sample| sample - mean).collect()
}
