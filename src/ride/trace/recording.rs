//! A recording: a trace with only time and accelerations, as a phone or a logger writes.

use super::layout::{LOGGER_AXES, factor};
use super::read::Trace;
use crate::curve::Vec3;
use crate::files::table::Header;
use crate::ride::{Column, Cursor, Row};
use crate::solver::ONE_G;

/// Samples a second at which two runs are slid past each other, unless that makes too many.
const RATE: f64 = 20.0;
const MAX_SAMPLES: f64 = 8000.0;

#[derive(Debug)]
pub struct Recording {
    /// The fields of its three axes: if it names them for the rider, vertical, lateral and forward.
    axes: [Option<usize>; 3],
    pub is_of_the_rider: bool,
    /// From its unit to g.
    factor: f64,
    pub is_in_g: bool,
}

impl Recording {
    pub fn recognise(trace: &Trace, header: &Header) -> Option<Self> {
        let is_placed =
            [Column::ComX, Column::U, Column::S, Column::UpX, Column::Speed, Column::VX];
        if !trace.gives(&[Column::Time]) || is_placed.iter().any(|column| trace.gives(&[*column])) {
            return None;
        }
        let place =
            |column: Column| trace.fields.iter().position(|field| field.column == Some(column));
        let named = Column::FORCES.map(place);
        let is_of_the_rider = named.iter().any(Option::is_some);
        let (stem, axes) = match is_of_the_rider {
            true => ("g", named),
            false => {
                header.vector(&LOGGER_AXES).ok()?.map(|(stem, axes)| (stem, axes.map(Some)))?
            }
        };
        let rows = (0..200).filter_map(|part| trace.store.row(trace.rows() * part / 200));
        let mut sizes: Vec<f64> = rows
            .map(|row| Vec3::from(axes.map(|axis| axis.map_or(0.0, |it| row[it]))).norm())
            .collect();
        sizes.sort_by(f64::total_cmp);
        let (usual, first) = (sizes[sizes.len() / 2], axes.into_iter().flatten().next()?);
        let stated = factor(header, first, "g");
        // Bare x, y and z may be a position. A force stays near one g for much of any ride.
        let is_near = |size: f64| {
            (0.8 * size..2.2 * size).contains(&usual) && sizes[sizes.len() * 9 / 10] < 6.0 * size
        };
        if stem.is_empty() && stated.is_none() && !is_near(1.0) && !is_near(ONE_G) {
            return None;
        }
        let factor = stated.unwrap_or(if usual > 4.0 { 1.0 / ONE_G } else { 1.0 });
        Some(Self { axes, is_of_the_rider, factor, is_in_g: factor == 1.0 })
    }

    /// A row with only the time, the size of the force, and its parts if they are the rider's.
    pub fn row(&self, trace: &Trace, index: u64, t: f64) -> Row {
        let (mut row, cells) = (Row::EMPTY, trace.store.row(index).unwrap_or_default());
        let g = self.axes.map(|axis| {
            axis.and_then(|axis| cells.get(axis)).map_or(f64::NAN, |cell| cell * self.factor)
        });
        (row[Column::Tick], row[Column::Time], row[Column::GTotal]) =
            (index as f64, t, Vec3::from(g).norm());
        if self.is_of_the_rider {
            Column::FORCES.into_iter().zip(g).for_each(|(column, g)| row[column] = g);
        }
        row
    }
}

/// The seconds to add to a recording's clock that make it most like a ride. Both are at their start.
///
/// It is the shift with the greatest covariance of the vertical force, or if the recording's axes
/// are not the rider's, of the force's size.
pub fn best_shift(ride: &Cursor, recording: &Cursor) -> f64 {
    let column =
        if recording.row()[Column::GVert].is_nan() { Column::GTotal } else { Column::GVert };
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
