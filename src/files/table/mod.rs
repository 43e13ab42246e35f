//! Tables of numbers as people and programs save them, read one row at a time.
//!
//! The `lines` of a text are `json_lines`, or else a `preamble` with a `header` and then `separated`
//! rows of `fields`. A reader keeps their numbers in a `store`, notes their `digits` and any `epoch`,
//! and gives `names` to the columns that it does not know.

mod digits;
pub mod epoch;
mod fields;
mod header;
mod json_lines;
mod lines;
mod names;
mod preamble;
mod separated;
mod store;

use std::io::Read;

use super::{FileNotice, Problem};
pub use digits::Digits;
pub use header::{Header, Heading};
use json_lines::JsonLines;
use lines::Lines;
pub use names::Names;
pub use separated::Table;
pub use store::{Store, StoreWriter};

/// Bounds the size of a row that is kept.
const MAX_COLUMNS: usize = 1000;

pub struct Row<'t> {
    pub line: usize,
    pub cells: Vec<&'t str>,
    /// It is the last, and has no line ending.
    pub is_cut_off: bool,
    /// JSON Lines may add to this as they go.
    pub header: Option<&'t Header>,
}

impl Row<'_> {
    /// A cell is empty if the row is too short to have it.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).copied().unwrap_or_default()
    }
}

/// A table, or JSON Lines, which is one too.
pub enum AnyTable<R> {
    Text(Box<Table<R>>),
    Json(Box<JsonLines<R>>),
}

impl<R: Read> AnyTable<R> {
    /// `text` is UTF-8. `is_known` says whether a line's names are those of the table that is wanted.
    pub fn open(text: R, is_known: &dyn Fn(&Header) -> bool) -> Result<Self, Problem> {
        let mut lines = Lines::new(text);
        let table = match json_lines::begin(&mut lines)? {
            true => Self::Json(Box::new(JsonLines::open(lines)?)),
            false => Self::Text(Box::new(Table::from_lines(lines, is_known)?)),
        };
        match table.header() {
            Some(header) if header.headings.len() > MAX_COLUMNS => {
                Err(Problem::on_line(header.line, too_many_columns()))
            }
            _ => Ok(table),
        }
    }

    pub fn header(&self) -> Option<&Header> {
        match self {
            Self::Text(table) => table.preamble.header.as_ref(),
            Self::Json(json) => Some(json.header()),
        }
    }

    pub fn notices(&self) -> &[FileNotice] {
        if let Self::Text(table) = self { &table.notices } else { &[] }
    }

    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, Problem> {
        match self {
            Self::Text(table) => table.next_row(),
            Self::Json(json) => json.next_row(),
        }
    }
}

fn too_many_columns() -> String {
    format!("there are more than the limit of {MAX_COLUMNS} columns; print fewer")
}
