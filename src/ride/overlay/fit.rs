//! Aligns a recording with a ride by cross-correlation, and measures how well the two match.

use crate::recording::{ForceAxes, Recording};
use crate::ride::RunCursor;
use crate::tick::{Column, Row};

/// The signals are correlated at this many samples a second, unless that makes too many.
const RATE: f64 = 20.0;
const MAX_SAMPLES: f64 = 20_000.0;
/// The least agreement for a close match, and for a rough one.
const CLOSE_AGREEMENT: f64 = 0.9;
const ROUGH_AGREEMENT: f64 = 0.7;
/// The least overlap for a close and for a rough match, as a share of the shorter signal.
const CLOSE_OVERLAP: f64 = 0.8;
const ROUGH_OVERLAP: f64 = 0.5;
/// Forces that vary by less than this (g), or meet for fewer samples, cannot show a fit.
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
    /// Resamples both forces. `ride` must be at its start. The force is the first of the rider's
    /// that the recording has, or if its axes are not the rider's, the force's size.
    pub fn new(ride: &RunCursor, recording: &Recording) -> Self {
        let axis = recording.columns.force.iter().position(Option::is_some).unwrap_or(0);
        let column = match recording.columns.axes {
            ForceAxes::Rider => Column::FORCES[axis],
            ForceAxes::Logger => Column::GTotal,
        };
        let rate = RATE.min(MAX_SAMPLES / recording.duration());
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
        let ours = subtract_mean(&self.ride);
        let theirs = subtract_mean(&self.recording);
        let covariance =
            |lag: isize| pairs_at_lag(&ours, &theirs, lag).map(|(a, b)| a * b).sum::<f64>();
        let lags =
            (1 - theirs.len() as isize..ours.len() as isize).map(|lag| (lag, covariance(lag)));
        let lag = lags.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(lag, _)| lag);
        ((self.start_shift + lag as f64 / self.rate) * 1000.0).round() / 1000.0
    }

    pub fn match_at_shift(&self, shift: f64) -> RecordingMatch {
        let lag = ((shift - self.start_shift) * self.rate).round() as isize;
        let (ours, theirs): (Vec<f64>, Vec<f64>) =
            pairs_at_lag(&self.ride, &self.recording, lag).unzip();
        let count = ours.len() as f64;
        let mean_product =
            |a: &[f64], b: &[f64]| pairs_at_lag(a, b, 0).map(|(a, b)| a * b).sum::<f64>() / count;
        let squared =
            pairs_at_lag(&ours, &theirs, 0).map(|(a, b)| (a - b) * (a - b)).sum::<f64>() / count;
        let [ours, theirs] = [subtract_mean(&ours), subtract_mean(&theirs)];
        let covariance = mean_product(&ours, &theirs);
        // The mean square difference that there would be if the two were unrelated.
        let unrelated = squared + 2.0 * covariance;
        let has_enough_data =
            ours.len() >= MIN_SAMPLES && unrelated > MIN_VARIATION_G * MIN_VARIATION_G;
        RecordingMatch {
            agreement: if has_enough_data { 1.0 - squared / unrelated } else { f64::NAN },
            rms: squared.sqrt(),
            seconds: count / self.rate,
            overlap: count / self.ride.len().min(self.recording.len()) as f64,
        }
    }
}

/// The samples that meet when `theirs` begins `lag` samples after `ours`.
fn pairs_at_lag(ours: &[f64], theirs: &[f64], lag: isize) -> impl Iterator<Item = (f64, f64)> {
    let ours = ours.get(lag.max(0).unsigned_abs()..).unwrap_or_default();
    let theirs = theirs.get(lag.min(0).unsigned_abs()..).unwrap_or_default();
    ours.iter().copied().zip(theirs.iter().copied())
}

fn subtract_mean(samples: &[f64]) -> Vec<f64> {
    let mean = samples.iter().sum::<f64>() / samples.len() as f64;
    samples.iter().map(|sample| sample - mean).collect()
}

/// A column's mean over each of `rate` samples a second. A sample with no row holds the one before.
fn resample_column(rows: impl Iterator<Item = Row>, column: Column, rate: f64) -> Vec<f64> {
    let mut start = None;
    let mut samples: Vec<f64> = Vec::new();
    let mut count = 0.0;
    for row in rows {
        let elapsed = row[Column::Time] - *start.get_or_insert(row[Column::Time]);
        // A row on the edge of a sample must not fall short of it by the clock's round-off.
        let place = elapsed * rate + 1e-4;
        if place > MAX_SAMPLES + 1.0 {
            break;
        }
        if place as usize >= samples.len() {
            samples.resize(place as usize + 1, samples.last().copied().unwrap_or(0.0));
            count = 0.0;
        }
        if let Some(mean) = samples.last_mut().filter(|_| row[column].is_finite()) {
            count += 1.0;
            *mean += (row[column] - *mean) / count;
        }
    }
    samples
}
