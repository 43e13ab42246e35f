//! A recording: the forces of a real ride against time, as a phone or a logger writes them.
//!
//! It has no positions, so it cannot be ridden or audited. It is laid over a ride's charts.

use std::sync::Arc;

use crate::curve::Vec3;
use crate::files::table::ACCELERATIONS;
use crate::solver::ONE_G;
use crate::tick::{Column, Row};
use crate::trace::Trace;

/// A table that has any of these columns says where the car is, and so is a trace.
const PLACING: [Column; 6] =
    [Column::ComX, Column::U, Column::S, Column::UpX, Column::Speed, Column::VX];

/// What a recording's three axes are fixed to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Axes {
    /// They are vertical, lateral and longitudinal.
    Rider,
    /// They say nothing of the rider's, so only the size of the force compares.
    Logger,
}

#[derive(Clone, Debug)]
pub struct Recording {
    /// The rows as they were read.
    pub table: Arc<Trace>,
    pub axes: Axes,
    /// The table's field for each axis, if it has one.
    fields: [Option<usize>; 3],
    /// How many g make one of the file's unit.
    pub factor: f64,
}

impl Recording {
    /// The recording that a table holds, if it has only a clock and accelerations.
    pub fn in_table(table: &Arc<Trace>) -> Option<Self> {
        let is_placed = PLACING.into_iter().any(|column| table.gives(&[column]));
        if is_placed || !table.gives(&[Column::Time]) {
            return None;
        }

        let named = Column::FORCES.map(|column| table.field_of(column));
        let axes = if named.iter().any(Option::is_some) { Axes::Rider } else { Axes::Logger };
        let (stem, fields) = match axes {
            Axes::Rider => ("g", named),
            Axes::Logger => {
                let stems = [&ACCELERATIONS[..], &[""]].concat();
                let (stem, fields) = table.header.vector(&stems).ok()??;
                (stem, fields.map(Some))
            }
        };

        let sizes = sorted_sizes(table, fields);
        let usual = sizes[sizes.len() / 2];
        let high = sizes[sizes.len() * 9 / 10];
        let first = fields.into_iter().flatten().next()?;
        let stated = table.factor_to(first, "g");
        // Bare x, y and z may be a position. A force stays near one g for much of any ride.
        let is_near =
            |one_g: f64| (0.8 * one_g..2.2 * one_g).contains(&usual) && high < 6.0 * one_g;
        if stem.is_empty() && stated.is_none() && !is_near(1.0) && !is_near(ONE_G) {
            return None;
        }
        let factor = stated.unwrap_or(if usual > 4.0 { 1.0 / ONE_G } else { 1.0 });
        Some(Self { table: table.clone(), axes, fields, factor })
    }

    pub fn samples(&self) -> u64 {
        self.table.rows()
    }

    /// The time of a sample by the recording's own clock, s.
    pub fn time(&self, index: u64) -> Option<f64> {
        let cells = self.table.cells(index)?;
        Some(cells[self.table.field_of(Column::Time)?])
    }

    /// The seconds from one sample to the next, on average.
    pub fn interval(&self) -> f64 {
        let last = self.samples() - 1;
        let seconds = self.time(last).unwrap_or(0.0) - self.time(0).unwrap_or(0.0);
        Some(seconds / last as f64).filter(|dt| (1e-9..1e9).contains(dt)).unwrap_or(1e-3)
    }

    /// A sample as a row: its time, the size of its force, and the force's parts if they are the
    /// rider's. Every other cell is empty.
    pub fn row(&self, index: u64) -> Option<Row> {
        let cells = self.table.as_written(index)?;
        let force = self.fields.map(|field| field.map_or(f64::NAN, |it| cells[it] * self.factor));

        let mut row = Row::EMPTY;
        row[Column::Tick] = index as f64;
        row[Column::Time] = self.time(index)?;
        row[Column::GTotal] = Vec3::from(force).norm();
        if self.axes == Axes::Rider {
            for (column, g) in Column::FORCES.into_iter().zip(force) {
                row[column] = g;
            }
        }
        Some(row)
    }
}

/// The size of the vector in `fields`, at 200 rows spread over the table, from the least.
fn sorted_sizes(table: &Trace, fields: [Option<usize>; 3]) -> Vec<f64> {
    let rows = (0..200).filter_map(|part| table.as_written(table.rows() * part / 200));
    let size = |row: Vec<f64>| Vec3::from(fields.map(|it| it.map_or(0.0, |it| row[it]))).norm();
    let mut sizes: Vec<f64> = rows.map(size).collect();
    sizes.sort_by(f64::total_cmp);
    sizes
}
