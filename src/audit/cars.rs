//! Traces that interleave the rows of several cars.

use crate::tick::Column;
use crate::trace::Trace;

/// The largest number of interleaved cars that can be detected.
const MAX_CARS: u64 = 1000;

/// A column that tells several cars apart.
#[derive(Clone, Debug, PartialEq)]
pub struct CarColumn {
    /// The column's name, which is safe to print.
    pub name: String,
    /// The column's index among the trace's fields.
    pub field: usize,
    pub cars: usize,
    /// The column's value for the first car.
    pub first_car_value: f64,
}

impl CarColumn {
    /// Finds a column whose values differ among the rows of the first instant, and come again in
    /// the same order among those of the second.
    pub fn detect(trace: &Trace) -> Option<Self> {
        let time_field = trace.field_index(Column::Time).or(trace.field_index(Column::Tick))?;
        let rows: Vec<Vec<f64>> =
            (0..2 * MAX_CARS).map_while(|row| trace.row_values(row)).collect();
        let mut instants = rows.chunk_by(|a, b| a[time_field] == b[time_field]);
        let first = instants.next().filter(|cars| cars.len() > 1)?;
        let second = instants.next().filter(|cars| cars.len() == first.len())?;

        let identifies_car = |field: usize| {
            let is_new =
                |car: usize| first[..car].iter().all(|row| row[field] != first[car][field]);
            (0..first.len()).all(|car| is_new(car) && first[car][field] == second[car][field])
        };
        let is_extra = |field: &usize| trace.fields[*field].column.is_none();
        let field =
            (0..trace.fields.len()).filter(is_extra).find(|field| identifies_car(*field))?;
        let name = trace.fields[field].label.clone();
        Some(Self { name, field, cars: first.len(), first_car_value: first[0][field] })
    }
}
