//! Looking up what a trace printed.

use crate::tick::{Column, Row};
use crate::trace::Trace;

/// The number of rows that are probed to learn what is typical of a trace.
pub const PROBE_COUNT: u64 = 200;

/// The indices of the probed rows, spread evenly over `rows`.
pub fn probe_row_indices(rows: u64) -> impl Iterator<Item = u64> {
    (0..PROBE_COUNT).map(move |probe| rows * probe / PROBE_COUNT)
}

pub fn row_at(trace: &Trace, index: u64) -> Option<Row> {
    Some(trace.to_standard_row(&trace.row_values(index)?))
}

/// A row's number in this column, unless the cell is empty.
pub fn cell_value(row: &Row, column: Column) -> Option<f64> {
    Some(row[column]).filter(|cell| !cell.is_nan())
}

/// A row's numbers in three columns, with the `derived` one for each cell that is empty.
pub fn cell_values_or(row: &Row, columns: [Column; 3], derived: [f64; 3]) -> [f64; 3] {
    std::array::from_fn(|axis| cell_value(row, columns[axis]).unwrap_or(derived[axis]))
}
