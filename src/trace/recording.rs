//! A recording: a trace with only time and accelerations, as a phone or a logger writes.

use super::layout::{Field, factor};
use super::store::Store;
use crate::curve::Vec3;
use crate::files::table::{ACCELERATIONS, Header};
use crate::solver::ONE_G;
use crate::tick::{Column, Row};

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
    pub fn recognise(fields: &[Field], store: &Store, header: &Header) -> Option<Self> {
        let place = |column: Column| fields.iter().position(|field| field.column == Some(column));
        let is_placed =
            [Column::ComX, Column::U, Column::S, Column::UpX, Column::Speed, Column::VX];
        if place(Column::Time).is_none()
            || is_placed.into_iter().any(|column| place(column).is_some())
        {
            return None;
        }

        let named = Column::FORCES.map(place);
        let is_of_the_rider = named.iter().any(Option::is_some);
        let (stem, axes) = match is_of_the_rider {
            true => ("g", named),
            false => header
                .vector(&[&ACCELERATIONS[..], &[""]].concat())
                .ok()?
                .map(|(stem, axes)| (stem, axes.map(Some)))?,
        };
        let rows = (0..200).filter_map(|part| store.row(store.rows * part / 200));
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
    pub fn row(&self, store: &Store, index: u64, t: f64) -> Row {
        let (mut row, cells) = (Row::EMPTY, store.row(index).unwrap_or_default());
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
