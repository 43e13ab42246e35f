//! The one model of rounding: how far printing, and the solver's number type, may have moved a row.
//!
//! A printed number is within half of its last digit of the solver's own. That one is in turn
//! within a few units in the last place of its type.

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
    /// `relative` is the error that the number type adds, as a share of each value.
    pub fn from_row(trace: &Trace, row: &Row, relative: f64, curve: Option<&Curve>) -> Self {
        let of = |columns: &[Column]| {
            let printed = columns.iter().map(|column| row[*column]).filter(|cell| !cell.is_nan());
            let size = printed.map(|cell| cell * cell).sum::<f64>().sqrt();
            trace.rounding_error_norm(columns, row) + relative * size
        };
        let has_speed = trace.has_columns(&[Column::Speed]);
        let along_u = |curve: &Curve| {
            let u = row[Column::U];
            let error = of(&[Column::U]);
            let moved = |to: f64| (curve.position(to) - curve.position(u)).norm();
            moved(u - error).max(moved(u + error))
        };
        let by_u = curve.filter(|_| !row[Column::U].is_nan()).map(along_u);
        Self {
            position: of(&Column::COM).max(of(&Column::HEART)),
            along_track: by_u.unwrap_or_else(|| of(&[Column::S])),
            up: of(&Column::UP),
            speed: if has_speed { of(&[Column::Speed]) } else { of(&Column::VELOCITY) },
            rotation: of(&Column::TURN_RATES).max(of(&Column::ANGULAR_VELOCITY)),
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
            let printing = trace.rounding_error_norm(&[column], &row);
            if (value - f64::from(value as f32)).abs() > 1.01 * printing {
                return false;
            }
            // With a gap of 8 roundings between two `f32`s, one value in four matches by chance.
            let has_spare_digits = f64::from(f32::EPSILON) * value.abs() > 8.0 * printing;
            with_spare_digits += u64::from(value.fract() != 0.0 && has_spare_digits);
        }
    }
    with_spare_digits >= PROBE_COUNT / 10
}
