//! Aligns a recording with a ride by cross-correlation, and measures how well the two match.

use crate::recording::{ForceAxes, Recording};
use crate::ride::RunCursor;
use crate::tick::{Column, Row};

/// The signals are correlated at this many samples a second, unless that makes too many.
const CORRELATION_RATE: f64 = 20.0;
const MAX_SAMPLES: f64 = 20_000.0;
/// The least agreement for a close match, and for a rough one.
const CLOSE_AGREEMENT: f64 = 0.9;
const ROUGH_AGREEMENT: f64 = 0.7;
/// The least overlap for a close and for a rough match, as a share of the shorter signal.
const CLOSE_OVERLAP: f64 = 0.8;
const ROUGH_OVERLAP: f64 = 0.5;
/// Forces that vary by less than this (g), or overlap for fewer samples, cannot show a match.
const MIN_VARIATION_G: f64 = 0.02;
const MIN_SAMPLES: usize = 10;

/// How well a recording matches a ride, over the time that both cover.
#[derive(Clone, Copy, Debug)]
pub struct RecordingMatch {
    /// Lin's concordance: 1 if the forces are equal, and 0 if they are unrelated. Unlike a
    /// correlation, it falls with a wrong unit or level. NaN if there is too little to go by.
    pub agreement: f64,
    /// The root mean square difference between the two forces, g.
    pub rms: f64,
    pub seconds: f64,
    /// The time that both cover, as a share of the shorter of the two.
    overlap: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MatchQuality {
    Close,
    Rough,
    Poor,
    /// There is too little data to tell.
    Unknown,
}

impl RecordingMatch {
    pub fn quality(&self) -> MatchQuality {
        match self.agreement {
            agreement if agreement.is_nan() => MatchQuality::Unknown,
            // The end of one ride is often like the start of another.
            agreement if agreement >= CLOSE_AGREEMENT && self.overlap >= CLOSE_OVERLAP => {
                MatchQuality::Close
            }
            agreement if agreement >= ROUGH_AGREEMENT && self.overlap >= ROUGH_OVERLAP => {
                MatchQuality::Rough
            }
            _ => MatchQuality::Poor,
        }
    }
}

/// One force of a ride and of a recording, at the same even rate.
pub struct ResampledForces {
    ride: Vec<f64>,
    recording: Vec<f64>,
    rate: f64,
    /// The shift that would make the two begin together, s.
    start_shift: f64,
}

impl ResampledForces {
    /// Resamples both forces. `ride` must be at its start. The force is that along the first of the
    /// rider's axes that the recording has. If the recording uses the logger's axes, it is the
    /// force's magnitude.
    pub fn new(ride: &RunCursor, recording: &Recording) -> Self {
        let axis = recording.columns.force.iter().position(Option::is_some).unwrap_or(0);
        let column = match recording.columns.axes {
            ForceAxes::Rider => Column::FORCES[axis],
            ForceAxes::Logger => Column::GTotal,
        };
        let rate = CORRELATION_RATE.min(MAX_SAMPLES / recording.duration());
        let mut cursor = ride.clone();
        let later_ticks =
            std::iter::from_fn(|| cursor.advance().ok().map(|()| cursor.current_row()));
        let samples = (0..).map_while(|index| super::recording_row(recording, index));
        Self {
            ride: resample_column(
                [ride.current_row()].into_iter().chain(later_ticks),
                column,
                rate,
            ),
            recording: resample_column(samples, column, rate),
            rate,
            start_shift: ride.now.t - recording.time_at(0).unwrap_or(0.0),
        }
    }

    /// The seconds to add to the recording's clock that give the two the greatest covariance.
    pub fn best_shift(&self) -> f64 {
        let computed = subtract_mean(&self.ride);
        let recorded = subtract_mean(&self.recording);
        let covariance =
            |lag: isize| pairs_at_lag(&computed, &recorded, lag).map(|(a, b)| a * b).sum::<f64>();
        let lags = (1 - recorded.len() as isize..computed.len() as isize)
            .map(|lag| (lag, covariance(lag)));
        let lag = lags.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(lag, _)| lag);
        ((self.start_shift + lag as f64 / self.rate) * 1000.0).round() / 1000.0
    }

    pub fn match_at_shift(&self, shift: f64) -> RecordingMatch {
        let lag = ((shift - self.start_shift) * self.rate).round() as isize;
        let (computed, recorded): (Vec<f64>, Vec<f64>) =
            pairs_at_lag(&self.ride, &self.recording, lag).unzip();
        let count = computed.len() as f64;
        let mean_product =
            |a: &[f64], b: &[f64]| pairs_at_lag(a, b, 0).map(|(a, b)| a * b).sum::<f64>() / count;
        let mean_square_error =
            pairs_at_lag(&computed, &recorded, 0).map(|(a, b)| (a - b) * (a - b)).sum::<f64>()
                / count;
        let [computed, recorded] = [subtract_mean(&computed), subtract_mean(&recorded)];
        let covariance = mean_product(&computed, &recorded);
        // The mean square difference that there would be if the two were unrelated.
        let error_if_unrelated = mean_square_error + 2.0 * covariance;
        let has_enough_data =
            computed.len() >= MIN_SAMPLES && error_if_unrelated > MIN_VARIATION_G * MIN_VARIATION_G;
        RecordingMatch {
            agreement: if has_enough_data {
                1.0 - mean_square_error / error_if_unrelated
            } else {
                f64::NAN
            },
            rms: mean_square_error.sqrt(),
            seconds: count / self.rate,
            overlap: count / self.ride.len().min(self.recording.len()) as f64,
        }
    }
}

/// The pairs of simultaneous samples when `second` begins `lag` samples after `first`.
fn pairs_at_lag(first: &[f64], second: &[f64], lag: isize) -> impl Iterator<Item = (f64, f64)> {
    let first = first.get(lag.max(0).unsigned_abs()..).unwrap_or_default();
    let second = second.get(lag.min(0).unsigned_abs()..).unwrap_or_default();
    first.iter().copied().zip(second.iter().copied())
}

fn subtract_mean(samples: &[f64]) -> Vec<f64> {
    let mean = samples.iter().sum::<f64>() / samples.len() as f64;
    samples.iter().map(|sample| sample - mean).collect()
}

/// Resamples a column at `rate` samples a second, by averaging the rows in each sample's period. A
/// sample with no row repeats the one before.
fn resample_column(rows: impl Iterator<Item = Row>, column: Column, rate: f64) -> Vec<f64> {
    let mut start = None;
    let mut samples: Vec<f64> = Vec::new();
    let mut rows_in_sample = 0.0;
    for row in rows {
        let elapsed = row[Column::Time] - *start.get_or_insert(row[Column::Time]);
        // A row on the edge of a sample must not fall short of it by the clock's round-off.
        let sample_position = elapsed * rate + 1e-4;
        if sample_position > MAX_SAMPLES + 1.0 {
            break;
        }
        if sample_position as usize >= samples.len() {
            samples.resize(sample_position as usize + 1, samples.last().copied().unwrap_or(0.0));
            rows_in_sample = 0.0;
        }
        if let Some(mean) = samples.last_mut().filter(|_| row[column].is_finite()) {
            rows_in_sample += 1.0;
            *mean += (row[column] - *mean) / rows_in_sample;
        }
    }
    samples
}
