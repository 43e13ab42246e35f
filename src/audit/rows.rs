//! Looking up what a trace printed.

use crate::tick::{Column, Row};
use crate::trace::Trace;

/// The number of rows that are probed to learn what is typical of a trace.
pub const PROBES: u64 = 200;

/// The indices of the probed rows, spread evenly over `rows`.
pub fn probes(rows: u64) -> impl Iterator<Item = u64> {
    (0..PROBES).map(move |probe| rows * probe / PROBES)
}

pub fn row_at(trace: &Trace, index: u64) -> Option<Row> {
    Some(trace.to_standard_row(&trace.row_values(index)?))
}

/// A row's number in this column, unless the cell is empty.
pub fn printed(row: &Row, column: Column) -> Option<f64> {
    Some(row[column]).filter(|cell| !cell.is_nan())
}

/// A row's numbers in three columns, with the `derived` one for each cell that is empty.
pub fn printed_or(row: &Row, columns: [Column; 3], derived: [f64; 3]) -> [f64; 3] {
    std::array::from_fn(|axis| printed(row, columns[axis]).unwrap_or(derived[axis]))
}
