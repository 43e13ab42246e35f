//! Tables of numbers as people and programs save them, read one row at a time.
//!
//! | File | What it holds |
//! |---|---|
//! | `lines` | Splitting text into lines |
//! | `preamble`, `header` | The lines above the first row, and the names and units of the columns |
//! | `delimited`, `fields`, `vectors` | CSV and similar rows, and splitting them into cells |
//! | `key_value`, `json`, `pairs` | Rows that name their own values, and their two syntaxes |
//! | `log` | Telling rows from the messages that a program prints between them |
//! | `store` | Keeping the parsed numbers |
//! | `precision` | How many digits each column was printed with |
//! | `epoch` | Detecting Unix timestamps |
//! | `unique_names` | Labelling unrecognised columns |

mod delimited;
pub mod epoch;
mod fields;
mod header;
mod json;
mod key_value;
mod lines;
mod log;
mod pairs;
mod preamble;
mod precision;
mod store;
mod unique_names;
mod vectors;

use std::io::Read;

use super::{FileNotice, FileProblem};
pub use delimited::DelimitedTable;
pub use header::{ColumnHeading, POSITION_NAMES, TableHeader};
use key_value::{KeyValueTable, RowSyntax};
use lines::LineReader;
pub use log::{LogEntry, LogFormat};
pub use precision::PrintedPrecision;
pub use store::{RowStore, RowStoreWriter};
pub use unique_names::UniqueColumnNames;

/// The most columns that a table may have, which bounds the memory that a row takes.
const MAX_COLUMNS: usize = 1000;

/// One row of a table, split into cells that have not been parsed yet.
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

/// A reader of a table of delimited cells, or of rows that name their own values.
pub enum TableReader<R> {
    Delimited(Box<DelimitedTable<R>>),
    KeyValue(Box<KeyValueTable<R>>),
}

impl<R: Read> TableReader<R> {
    /// Opens a table in UTF-8 `text`. `is_wanted_header` recognises the header of the wanted table.
    pub fn open(
        text: R,
        is_wanted_header: &dyn Fn(&TableHeader) -> bool,
    ) -> Result<Self, FileProblem> {
        Self::detect_and_open(text, is_wanted_header, None).map(|(table, _)| table)
    }

    /// Opens a program's log, and also gives the messages that come before its first row.
    pub fn open_log(text: R, format: &LogFormat) -> Result<(Self, Vec<String>), FileProblem> {
        Self::detect_and_open(text, format.is_header, Some(format))
    }

    fn detect_and_open(
        text: R,
        is_wanted_header: &dyn Fn(&TableHeader) -> bool,
        log: Option<&LogFormat>,
    ) -> Result<(Self, Vec<String>), FileProblem> {
        let mut lines = LineReader::new(text);
        let preamble = match key_value::starts_with_json_object(&mut lines)? {
            true => preamble::Preamble { syntax: Some(RowSyntax::Json), ..Default::default() },
            false => preamble::read_preamble(&mut lines, is_wanted_header, log)?,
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
            Self::KeyValue(table) => Some(table.header()),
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
            Self::KeyValue(table) => table.next_entry(required),
        }
    }
}

fn too_many_columns_error(line: usize) -> FileProblem {
    let message = format!("there are more than the limit of {MAX_COLUMNS} columns; print fewer");
    FileProblem::on_line(line, message)
}
