//! A trace that has been read: its rows, and what is known of their columns and digits.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::messages::MessageLog;
use super::notice::{TraceCrash, TraceReadNotice};
#[cfg(feature = "cli")]
use super::row_parser::MAX_MAGNITUDE;
use crate::files::table::{PrintedPrecision, RowStore, RowStoreWriter};
use crate::files::{FileError, FileProblem, FileStamp};
#[cfg(feature = "cli")]
use crate::text::file_label;
use crate::tick::{Column, Row};

/// A row's derived values may depend on up to this many later rows.
#[cfg(feature = "cli")]
const LOOK_AHEAD_ROWS: u64 = 512;

#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct Trace {
    /// The path as the user gave it.
    pub path: PathBuf,
    pub stamp: Option<FileStamp>,
    /// The file's columns, in its own order.
    pub fields: Vec<TraceColumn>,
    /// The index in `fields` of each standard column.
    pub(super) field_indices: [Option<usize>; Column::CSV_COUNT],
    pub(super) store: RowStore,
    /// The count of rows, which only [`Self::grow_to`] changes. The store may hold more.
    pub(super) rows: AtomicU64,
    pub(super) is_growing: AtomicBool,
    /// The lines that the solver printed besides rows.
    pub messages: Arc<MessageLog>,
    /// Why the trace ends early, if its solver seems to have crashed.
    pub crash: Option<TraceCrash>,
    pub notices: Vec<TraceReadNotice>,
}

/// One column of the file.
#[derive(Clone, Debug)]
pub struct TraceColumn {
    /// The standard name, or else the heading. Labels are unique and safe to print.
    pub label: String,
    /// The label as an identifier for expressions.
    pub name: String,
    /// The standard column that this one supplies, or `None` for an extra column.
    pub column: Option<Column>,
    /// The factor from the file's unit to the standard one, if the file gives a unit.
    pub factor: Option<f64>,
    /// The first reading if the column is a Unix timestamp, and otherwise 0.
    pub(super) origin: f64,
    pub(super) precision: PrintedPrecision,
}

impl TraceColumn {
    fn to_standard_unit(&self, written: f64) -> f64 {
        self.precision.subtract_origin(self.origin, written) * self.factor.unwrap_or(1.0)
    }
}

impl Trace {
    pub fn row_count(&self) -> u64 {
        self.rows.load(Ordering::Relaxed)
    }

    /// Whether the solver may still add rows.
    pub fn is_growing(&self) -> bool {
        self.is_growing.load(Ordering::Relaxed)
    }

    /// Extends the trace to this many rows, which its feed must already have stored.
    #[cfg(feature = "cli")]
    pub fn grow_to(&self, rows: u64) {
        if self.is_growing() {
            self.rows.fetch_max(rows, Ordering::Relaxed);
        }
    }

    #[cfg(feature = "cli")]
    pub fn stop_growing(&self) {
        self.is_growing.store(false, Ordering::Relaxed);
    }

    /// Whether the derived values of the row at `index` may change as more rows arrive.
    #[cfg(feature = "cli")]
    pub fn is_provisional(&self, index: u64) -> bool {
        self.is_growing() && index + LOOK_AHEAD_ROWS >= self.row_count()
    }

    /// The same rows, which stay as they are however this trace grows.
    pub fn snapshot(&self) -> Self {
        Self {
            path: self.path.clone(),
            fields: self.fields.clone(),
            store: self.store.clone(),
            rows: self.row_count().into(),
            is_growing: self.is_growing().into(),
            messages: self.messages.clone(),
            crash: self.crash.clone(),
            notices: self.notices.clone(),
            ..*self
        }
    }

    /// A copy with only the rows whose values satisfy `keep`.
    pub fn filtered(&self, keep: impl Fn(&[f64]) -> bool) -> Result<Self, FileError> {
        let to_file_error = |problem: FileProblem| problem.in_file(&self.path);
        let mut writer = RowStoreWriter::new();
        let messages = MessageLog::default();
        for index in 0..self.row_count() {
            let is_kept = self.row_values(index).is_some_and(|cells| keep(&cells));
            if let Some(written) = self.store.row(index).filter(|_| is_kept) {
                writer.push(&written, index as usize).map_err(to_file_error)?;
            }
            self.messages
                .messages_at_row(index)
                .iter()
                .for_each(|line| messages.add(writer.row_count(), line));
        }
        let store = writer.finish(self.fields.len()).map_err(to_file_error)?;
        Ok(Self {
            rows: store.row_count.into(),
            store,
            is_growing: false.into(),
            messages: Arc::new(messages),
            ..self.snapshot()
        })
    }

    /// The index of the field that holds a standard column.
    pub fn field_index(&self, column: Column) -> Option<usize> {
        self.field_indices[column as usize]
    }

    /// The value in an extra (non-standard) column, or NaN if there is no such column or number.
    #[cfg(feature = "cli")]
    pub fn extra_column_value(&self, cells: &[f64], name: &str) -> f64 {
        let is_named = |field: &TraceColumn| field.column.is_none() && field.name == name;
        let cell = self.fields.iter().position(is_named).map(|field| cells[field]);
        cell.filter(|cell| cell.abs() <= MAX_MAGNITUDE).unwrap_or(f64::NAN)
    }

    /// The trace's display name, safe to print.
    #[cfg(feature = "cli")]
    pub fn name(&self) -> String {
        file_label(&self.path)
    }

    pub fn has_columns(&self, columns: &[Column]) -> bool {
        columns.iter().all(|column| self.field_index(*column).is_some())
    }

    /// The names of the extra (non-standard) columns.
    pub fn extra_column_names(&self) -> impl Iterator<Item = &str> {
        let extra = self.fields.iter().filter(|field| field.column.is_none());
        extra.map(|field| field.name.as_str()).filter(|name| Column::from_name(name).is_err())
    }

    /// One row as it was written, field by field, converted to the standard units.
    pub fn row_values(&self, index: u64) -> Option<Vec<f64>> {
        if index >= self.row_count() {
            return None;
        }
        let mut cells = self.store.row(index)?;
        for (cell, field) in cells.iter_mut().zip(&self.fields) {
            *cell = field.to_standard_unit(*cell);
        }
        Some(cells)
    }

    /// A row's `cells` arranged in the standard columns. Those that the trace lacks are empty.
    pub fn to_standard_row(&self, cells: &[f64]) -> Row {
        let mut row = Row::EMPTY;
        for (field, cell) in self.fields.iter().zip(cells) {
            if let Some(column) = field.column {
                row[column] = *cell;
            }
        }
        row
    }

    /// The largest rounding error in a printed value of the field at `index`.
    pub fn field_rounding_error(&self, index: usize, value: f64) -> f64 {
        let field = &self.fields[index];
        field.precision.max_converted_rounding_error(
            value,
            field.origin,
            field.factor.unwrap_or(1.0),
        )
    }

    /// The Euclidean norm of the largest rounding errors in the given columns.
    pub fn rounding_error_norm(&self, columns: &[Column], row: &Row) -> f64 {
        let errors = columns.iter().filter_map(|column| {
            Some(self.field_rounding_error(self.field_index(*column)?, row[*column]))
        });
        errors.map(|error| error * error).sum::<f64>().sqrt()
    }

    pub fn is_single_precision(&self) -> bool {
        let indices = Column::COM.into_iter().filter_map(|column| self.field_index(column));
        indices
            .map(|index| self.fields[index].precision)
            .any(|precision| precision.is_single_precision())
    }
}
