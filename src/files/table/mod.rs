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

use super::{FileNotice, FileProblem};
pub use digits::PrintedPrecision;
pub use header::{ColumnHeading, POSITION_NAMES, TableHeader};
use lines::LineReader;
pub use log::{LogEntry, LogFormat};
use named::{KeyValueTable, RowSyntax};
pub use names::UniqueColumnNames;
pub use separated::DelimitedTable;
pub use store::{RowStore, RowStoreWriter};

/// Bounds the size of a row that is kept.
const MAX_COLUMNS: usize = 1000;

pub struct TextRow<'t> {
    pub line: usize,
    pub cells: Vec<&'t str>,
    /// Whether the row is the last and has no line ending.
    pub is_cut_off: bool,
    /// The header so far. Key-value rows may add columns to it as they are read.
    pub header: Option<&'t TableHeader>,
}

impl TextRow<'_> {
    /// The text of a cell, or an empty string if the row is too short to have it.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).copied().unwrap_or_default()
    }
}

/// A table of separated cells, or of rows that name their own values.
pub enum TableReader<R> {
    Delimited(Box<DelimitedTable<R>>),
    KeyValue(Box<KeyValueTable<R>>),
}

impl<R: Read> TableReader<R> {
    /// Opens a table in UTF-8 `text`. `is_known` recognises the header of the wanted table.
    pub fn open(text: R, is_known: &dyn Fn(&TableHeader) -> bool) -> Result<Self, FileProblem> {
        Self::detect_and_open(text, is_known, None).map(|(table, _)| table)
    }

    /// Opens a program's log, and also gives the messages that come before its first row.
    pub fn open_log(text: R, format: &LogFormat) -> Result<(Self, Vec<String>), FileProblem> {
        Self::detect_and_open(text, format.is_header, Some(format))
    }

    fn detect_and_open(
        text: R,
        is_known: &dyn Fn(&TableHeader) -> bool,
        log: Option<&LogFormat>,
    ) -> Result<(Self, Vec<String>), FileProblem> {
        let mut lines = LineReader::new(text);
        let preamble = match named::starts_with_json_object(&mut lines)? {
            true => preamble::Preamble { syntax: Some(RowSyntax::Json), ..Default::default() },
            false => preamble::read_preamble(&mut lines, is_known, log)?,
        };
        let messages = preamble.trimmed_titles().map(|(_, title)| title.into()).collect();
        let table = match preamble.syntax {
            Some(syntax) => Self::KeyValue(Box::new(KeyValueTable::open(lines, syntax)?)),
            None => Self::Delimited(Box::new(DelimitedTable::from_preamble(preamble, lines))),
        };
        match table.header() {
            Some(header) if header.headings.len() > MAX_COLUMNS => {
                Err(too_many_columns_error(header.line))
            }
            _ => Ok((table, messages)),
        }
    }

    pub fn header(&self) -> Option<&TableHeader> {
        match self {
            Self::Delimited(table) => table.preamble.header.as_ref(),
            Self::KeyValue(rows) => Some(rows.header()),
        }
    }

    pub fn notices(&self) -> &[FileNotice] {
        if let Self::Delimited(table) = self { &table.notices } else { &[] }
    }

    /// Reads the next line as a row, whatever it contains.
    pub fn next_row(&mut self) -> Result<Option<TextRow<'_>>, FileProblem> {
        Ok(self.next_entry(&[])?.and_then(LogEntry::into_row))
    }

    /// Reads the next row or message. A row is recognised by having numbers in the `required`
    /// columns.
    pub fn next_entry(&mut self, required: &[usize]) -> Result<Option<LogEntry<'_>>, FileProblem> {
        match self {
            Self::Delimited(table) => table.next_entry(required),
            Self::KeyValue(rows) => rows.next_entry(required),
        }
    }
}

fn too_many_columns_error(line: usize) -> FileProblem {
    let message = format!("there are more than the limit of {MAX_COLUMNS} columns; print fewer");
    FileProblem::on_line(line, message)
}
