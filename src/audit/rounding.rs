//! Rounding errors: how far printing, and the solver's number type, may have moved a row.
//!
//! A printed number is within half of its last digit of the solver's own value. That value is in
//! turn accurate to a few units in the last place of its type.

use super::rows::{PROBE_COUNT, probe_row_indices, row_at};
use crate::curve::Curve;
use crate::tick::{Column, Row};
use crate::trace::Trace;

/// The largest error in each of a row's quantities, in the trace's own units.
#[derive(Clone, Copy, Debug, Default)]
pub struct RoundingError {
    pub position: f64,
    /// The error along the track that comes from the digits of `u` or `s`.
    pub along_track: f64,
    pub up: f64,
    pub speed: f64,
    pub rotation: f64,
}

impl RoundingError {
    /// `relative_error` is the error that the number type adds, as a fraction of each value.
    pub fn from_row(trace: &Trace, row: &Row, relative_error: f64, curve: Option<&Curve>) -> Self {
        let error_of = |columns: &[Column]| {
            let printed = columns.iter().map(|column| row[*column]).filter(|cell| !cell.is_nan());
            let magnitude = printed.map(|cell| cell * cell).sum::<f64>().sqrt();
            trace.rounding_error_norm(columns, row) + relative_error * magnitude
        };
        let has_speed = trace.has_columns(&[Column::Speed]);
        let error_along_curve = |curve: &Curve| {
            let u = row[Column::U];
            let error = error_of(&[Column::U]);
            let distance_to = |to: f64| (curve.position(to) - curve.position(u)).norm();
            distance_to(u - error).max(distance_to(u + error))
        };
        let error_from_u = curve.filter(|_| !row[Column::U].is_nan()).map(error_along_curve);
        Self {
            position: error_of(&Column::COM).max(error_of(&Column::HEART)),
            along_track: error_from_u.unwrap_or_else(|| error_of(&[Column::S])),
            up: error_of(&Column::UP),
            speed: if has_speed { error_of(&[Column::Speed]) } else { error_of(&Column::VELOCITY) },
            rotation: error_of(&Column::TURN_RATES).max(error_of(&Column::ANGULAR_VELOCITY)),
        }
    }

    /// The larger of two errors, quantity by quantity.
    pub fn max(self, other: Self) -> Self {
        Self {
            position: self.position.max(other.position),
            along_track: self.along_track.max(other.along_track),
            up: self.up.max(other.up),
            speed: self.speed.max(other.speed),
            rotation: self.rotation.max(other.rotation),
        }
    }
}

/// The machine epsilon of the solver's number type, as far as its positions in `columns` show it.
pub fn detect_machine_epsilon(trace: &Trace, columns: &[Column]) -> f64 {
    if trace.is_single_precision() || prints_f32(trace, columns) {
        f32::EPSILON.into()
    } else {
        f64::EPSILON
    }
}

/// Whether every probed value is an `f32`, with enough spare digits to rule out chance.
fn prints_f32(trace: &Trace, columns: &[Column]) -> bool {
    let mut with_spare_digits = 0;
    for row in probe_row_indices(trace.row_count()).filter_map(|index| row_at(trace, index)) {
        for &column in columns.iter().filter(|column| !row[**column].is_nan()) {
            let value = row[column];
            let printing_error = trace.rounding_error_norm(&[column], &row);
            if (value - f64::from(value as f32)).abs() > 1.01 * printing_error {
                return false;
            }
            // With a gap of 8 roundings between two `f32`s, one value in four matches by chance.
            let has_spare_digits = f64::from(f32::EPSILON) * value.abs() > 8.0 * printing_error;
            with_spare_digits += u64::from(value.fract() != 0.0 && has_spare_digits);
        }
    }
    with_spare_digits >= PROBE_COUNT / 10
}
