//! A trace that has been read: its rows, and what is known of their columns and digits.

use std::path::PathBuf;

use super::digits::Digits;
use super::layout::{Field, factor};
use super::store::Store;
use crate::files::table::Header;
use crate::tick::{Column, Row};
use crate::track::Stamp;

#[derive(Debug)]
pub struct Trace {
    /// What the user called it.
    pub given: PathBuf,
    pub stamp: Option<Stamp>,
    pub header: Header,
    pub fields: Vec<Field>,
    /// Where each of our columns is among the fields.
    pub(super) places: [Option<usize>; Column::COUNT],
    pub(super) digits: Vec<Digits>,
    pub(super) store: Store,
    /// Why it ends early, if its solver seems to have crashed.
    pub broken: Option<Broken>,
    pub notices: Vec<String>,
}

#[derive(Debug)]
pub struct Broken {
    pub tick: Option<u64>,
    pub message: String,
}

impl Trace {
    pub fn rows(&self) -> u64 {
        self.store.rows
    }

    /// The field that holds one of our columns.
    pub fn field_of(&self, column: Column) -> Option<usize> {
        self.places[column as usize]
    }

    /// From the unit in a field's heading to the one `wanted`, if it has one of that kind.
    pub fn factor_to(&self, field: usize, wanted: &str) -> Option<f64> {
        factor(&self.header, field, wanted)
    }

    /// One row, field by field, in the file's own units.
    pub fn as_written(&self, index: u64) -> Option<Vec<f64>> {
        self.store.row(index)
    }

    /// The cell of a column that is none of ours, or NaN if there is no such column.
    pub fn extra(&self, cells: &[f64], name: &str) -> f64 {
        let is_named = |field: &Field| field.column.is_none() && field.name == name;
        self.fields.iter().position(is_named).map_or(f64::NAN, |field| cells[field])
    }

    /// What to call it on the screen, safe to print.
    pub fn name(&self) -> String {
        let name = self.given.file_name().unwrap_or_default().to_string_lossy();
        crate::text::harmless(&crate::text::shortened(&name, 40)).into_owned()
    }

    pub fn gives(&self, columns: &[Column]) -> bool {
        columns.iter().all(|column| self.places[*column as usize].is_some())
    }

    /// The names of the columns that are none of ours.
    pub fn extras(&self) -> impl Iterator<Item = &str> {
        let unknown = self.fields.iter().filter(|field| field.column.is_none());
        unknown.map(|field| field.name.as_str()).filter(|name| !name.is_empty())
    }

    /// One row as it was written, field by field, in our units.
    pub fn cells(&self, index: u64) -> Option<Vec<f64>> {
        let mut cells = self.store.row(index)?;
        cells
            .iter_mut()
            .zip(&self.fields)
            .for_each(|(cell, field)| *cell *= field.factor.unwrap_or(1.0));
        Some(cells)
    }

    /// Those cells in our columns. The rest are empty.
    pub fn row(&self, cells: &[f64]) -> Row {
        let mut row = Row::EMPTY;
        self.fields.iter().zip(cells).for_each(|(field, cell)| {
            field.column.into_iter().for_each(|column| row[column] = *cell)
        });
        row
    }

    /// The most that printing can have moved a value of the field at `place`.
    pub fn rounding_at(&self, place: usize, value: f64) -> f64 {
        let factor = self.fields[place].factor.unwrap_or(1.0);
        self.digits[place].rounding(value / factor) * factor
    }

    /// The same for some of our columns, as the length of their errors together.
    pub fn rounding(&self, columns: &[Column], row: &Row) -> f64 {
        let each = columns.iter().filter_map(|column| {
            Some(self.rounding_at(self.places[*column as usize]?, row[*column]))
        });
        each.map(|error| error * error).sum::<f64>().sqrt()
    }

    pub fn is_single(&self) -> bool {
        let place = |column: &Column| self.places[*column as usize];
        Column::COM.iter().filter_map(place).any(|place| self.digits[place].is_single())
    }
}
