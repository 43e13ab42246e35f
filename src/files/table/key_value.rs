//! Rows that name their own values, one row to a line: JSON Lines, `t=0.1 x=2`, or Rust's `{:?}`.
//!
//! A field becomes a column on the first line that gives it a value.

use std::collections::HashMap;
use std::io::Read;

use super::header::{ColumnHeading, TableHeader};
pub use super::json::is_object;
use super::lines::{LineReader, is_comment};
use super::pairs::{AXIS_SUFFIXES, KeyValuePairs};
use super::{LogEntry, MAX_COLUMNS, TextRow, json, too_many_columns_error};
use crate::files::FileProblem;
use crate::text::quote_for_message;

/// The most blank lines and comments that may precede the first JSON object.
const MAX_LEADING_LINES: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum RowSyntax {
    Json,
    Pairs,
}

pub struct KeyValueTable<R> {
    lines: LineReader<R>,
    syntax: RowSyntax,
    columns: KeyedColumns,
    /// The first row's count of words that name nothing, such as a logger's prefix.
    stray_words: usize,
    latest_line: String,
}

/// The columns found so far, looked up by name.
struct KeyedColumns {
    header: TableHeader,
    index_by_name: HashMap<String, usize>,
    /// The cells of the latest line, with every digit as it was written.
    cells: Vec<String>,
}

/// Whether the first line of content is a complete JSON object. If so, the reader is left at that
/// line, and otherwise it is rewound to the start.
pub fn starts_with_json_object<R: Read>(lines: &mut LineReader<R>) -> Result<bool, FileProblem> {
    let mut leading_lines = Vec::new();
    while leading_lines.len() <= MAX_LEADING_LINES
        && leading_lines.last().is_none_or(|line: &String| is_blank_or_comment(line))
    {
        let Some(line) = lines.next_with_located_error()? else { break };
        leading_lines.push(line);
    }
    if let Some(first) = leading_lines.pop_if(|line| is_object(line)) {
        lines.put_back(first);
        return Ok(true);
    }
    leading_lines.into_iter().rev().for_each(|line| lines.put_back(line));
    Ok(false)
}

impl<R: Read> KeyValueTable<R> {
    /// Opens the table at its first row, whose fields become the initial columns.
    pub fn open(mut lines: LineReader<R>, syntax: RowSyntax) -> Result<Self, FileProblem> {
        let first = lines.next_with_located_error()?.unwrap_or_default();
        let header = TableHeader { headings: Vec::new(), line: lines.number };
        let mut columns = KeyedColumns { header, index_by_name: HashMap::new(), cells: Vec::new() };
        let pairs = syntax.parse(&first, lines.number)?;
        columns.fill_from_pairs(&pairs, lines.number)?;
        let stray_words = pairs.stray_words;
        lines.put_back(first);
        Ok(Self { lines, syntax, columns, stray_words, latest_line: String::new() })
    }

    pub fn header(&self) -> &TableHeader {
        &self.columns.header
    }

    /// Reads the next row or message. With no `required` columns, every line counts as a row.
    pub fn next_entry(&mut self, required: &[usize]) -> Result<Option<LogEntry<'_>>, FileProblem> {
        self.latest_line = loop {
            match self.lines.next_with_located_error()? {
                None => return Ok(None),
                Some(text) if is_blank_or_comment(&text) => {}
                Some(text) => break text,
            }
        };
        let text = self.latest_line.as_str();
        let line = self.lines.number;
        let is_json = self.syntax == RowSyntax::Json;
        if is_json && !required.is_empty() && !text.trim_start().starts_with('{') {
            return Ok(Some(LogEntry::Message(text)));
        }
        let pairs = self.syntax.parse(text, line)?;
        let is_unterminated = self.lines.is_at_unterminated_line();
        let present_count = required
            .iter()
            .filter(|column| self.columns.is_column_present(**column, &pairs))
            .count();
        let is_row = match self.syntax {
            _ if present_count == required.len() => true,
            // An object that was cut off has no fields.
            RowSyntax::Json => present_count > 0 || pairs.fields.is_empty(),
            // A line that is cut off may end in a name with no value.
            RowSyntax::Pairs
                if pairs.stray_words > self.stray_words + usize::from(is_unterminated) =>
            {
                false
            }
            RowSyntax::Pairs => {
                2 * present_count > required.len() || (is_unterminated && present_count > 0)
            }
        };
        if !is_row {
            return Ok(Some(LogEntry::Message(text)));
        }

        self.columns.fill_from_pairs(&pairs, line)?;
        let mut cells: Vec<&str> = self.columns.cells.iter().map(String::as_str).collect();
        if cells.iter().all(|cell| cell.is_empty()) {
            cells.clear();
        }
        let is_cut_off = is_unterminated && (cells.is_empty() || !is_json);
        Ok(Some(LogEntry::Row(TextRow {
            line,
            cells,
            is_cut_off,
            header: Some(&self.columns.header),
        })))
    }
}

impl RowSyntax {
    fn parse(self, text: &str, line: usize) -> Result<KeyValuePairs<'_>, FileProblem> {
        match self {
            Self::Json => json::parse_json_line(text, line),
            Self::Pairs => Ok(KeyValuePairs::parse(text)),
        }
    }
}

impl KeyedColumns {
    /// Whether a line's `pairs` name the `column`.
    fn is_column_present(&self, column: usize, pairs: &KeyValuePairs) -> bool {
        let heading = &self.header.headings[column].text;
        pairs.fields.iter().any(|(name, _)| name == heading)
    }

    fn fill_from_pairs(&mut self, pairs: &KeyValuePairs, line: usize) -> Result<(), FileProblem> {
        self.cells.iter_mut().for_each(String::clear);
        for (name, value) in &pairs.fields {
            self.store_field(name, value, line)?;
        }
        Ok(())
    }

    fn store_field(&mut self, name: &str, value: &str, line: usize) -> Result<(), FileProblem> {
        if value != "null" || self.index_by_name.contains_key(name) {
            return self.set_cell(name, value.trim_matches('"'), line);
        }
        // A null does not say whether it stands for a number or a vector, so it makes no column.
        for axis in AXIS_SUFFIXES {
            if let Some(&index) = self.index_by_name.get(&format!("{name}{axis}")) {
                self.cells[index] = value.into();
            }
        }
        Ok(())
    }

    fn set_cell(&mut self, name: &str, cell: &str, line: usize) -> Result<(), FileProblem> {
        let index = match self.index_by_name.get(name) {
            Some(&index) => index,
            None if self.cells.len() == MAX_COLUMNS => return Err(too_many_columns_error(line)),
            None => {
                self.index_by_name.insert(name.into(), self.cells.len());
                self.header.headings.push(ColumnHeading::new(name));
                self.cells.push(String::new());
                self.cells.len() - 1
            }
        };
        if !["", cell].contains(&self.cells[index].as_str()) {
            let message =
                format!("two fields are named {}; rename or remove one", quote_for_message(name));
            return Err(FileProblem::on_line(line, message));
        }
        cell.clone_into(&mut self.cells[index]);
        Ok(())
    }
}

fn is_blank_or_comment(line: &str) -> bool {
    line.trim().is_empty() || is_comment(line)
}
