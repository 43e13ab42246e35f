//! Tables of numbers as people and programs save them, read one row at a time.
//!
//! The `lines` of a text are either `named` (key-value) rows, in `json` or as `pairs`, or a
//! `preamble` with a `header` followed by `separated` rows of `fields` and `vectors`. A `log` has
//! messages among its rows. Callers keep the numbers in a `store`, track their precision with
//! `digits`, detect Unix timestamps with `epoch`, and label unknown columns with `names`.

mod digits;
pub mod epoch;
mod fields;
mod header;
mod json;
mod lines;
mod log;
mod named;
mod names;
mod pairs;
mod preamble;
mod separated;
mod store;
mod vectors;

use std::io::Read;

use super::{FileNotice, Problem};
pub use digits::Digits;
pub use header::{Header, Heading, POSITION_NAMES};
use lines::Lines;
pub use log::{Entry, LogFormat};
use named::{NamedRows, Syntax};
pub use names::Names;
pub use separated::Table;
pub use store::{Store, StoreWriter};

/// Bounds the size of a row that is kept.
const MAX_COLUMNS: usize = 1000;

pub struct Row<'t> {
    pub line: usize,
    pub cells: Vec<&'t str>,
    /// Whether the row is the last and has no line ending.
    pub is_cut_off: bool,
    /// The header so far. Key-value rows may add columns to it as they are read.
    pub header: Option<&'t Header>,
}

impl Row<'_> {
    /// The text of a cell, or an empty string if the row is too short to have it.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).copied().unwrap_or_default()
    }
}

/// A table of separated cells, or of rows that name their own values.
pub enum AnyTable<R> {
    Text(Box<Table<R>>),
    Named(Box<NamedRows<R>>),
}

impl<R: Read> AnyTable<R> {
    /// Opens a table in UTF-8 `text`. `is_known` recognises the header of the wanted table.
    pub fn open(text: R, is_known: &dyn Fn(&Header) -> bool) -> Result<Self, Problem> {
        Self::start(text, is_known, None).map(|(table, _)| table)
    }

    /// Opens a program's log, and also gives the messages that come before its first row.
    pub fn open_log(text: R, format: &LogFormat) -> Result<(Self, Vec<String>), Problem> {
        Self::start(text, format.is_header, Some(format))
    }

    fn start(
        text: R,
        is_known: &dyn Fn(&Header) -> bool,
        log: Option<&LogFormat>,
    ) -> Result<(Self, Vec<String>), Problem> {
        let mut lines = Lines::new(text);
        let preamble = match named::begin_with_json(&mut lines)? {
            true => preamble::Preamble { syntax: Some(Syntax::Json), ..Default::default() },
            false => preamble::read(&mut lines, is_known, log)?,
        };
        let messages = preamble.bare_titles().map(|(_, title)| title.into()).collect();
        let table = match preamble.syntax {
            Some(syntax) => Self::Named(Box::new(NamedRows::open(lines, syntax)?)),
            None => Self::Text(Box::new(Table::below(preamble, lines))),
        };
        match table.header() {
            Some(header) if header.headings.len() > MAX_COLUMNS => {
                Err(Problem::on_line(header.line, too_many_columns()))
            }
            _ => Ok((table, messages)),
        }
    }

    pub fn header(&self) -> Option<&Header> {
        match self {
            Self::Text(table) => table.preamble.header.as_ref(),
            Self::Named(rows) => Some(rows.header()),
        }
    }

    pub fn notices(&self) -> &[FileNotice] {
        if let Self::Text(table) = self { &table.notices } else { &[] }
    }

    /// Reads the next line as a row, whatever it contains.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, Problem> {
        Ok(self.next_entry(&[])?.and_then(Entry::into_row))
    }

    /// Reads the next row or message. A row is recognised by having numbers in the `required`
    /// columns.
    pub fn next_entry(&mut self, required: &[usize]) -> Result<Option<Entry<'_>>, Problem> {
        match self {
            Self::Text(table) => table.next_entry(required),
            Self::Named(rows) => rows.next_entry(required),
        }
    }
}

fn too_many_columns() -> String {
    format!("there are more than the limit of {MAX_COLUMNS} columns; print fewer")
}
