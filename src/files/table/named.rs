//! Rows that name their own values, one row to a line: JSON Lines, `t=0.1 x=2`, or Rust's `{:?}`.
//!
//! A field becomes a column on the first line that gives it a value.

use std::collections::HashMap;
use std::io::Read;

use super::header::{Header, Heading};
pub use super::json::is_object;
use super::lines::{Lines, is_comment};
use super::pairs::{AXES, Pairs};
use super::{Entry, MAX_COLUMNS, Row, json, too_many_columns};
use crate::files::Problem;
use crate::text::quote_for_message;

/// Blank lines and comments that may stand above the first object.
const MAX_SKIPPED: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    Json,
    Pairs,
}

pub struct NamedRows<R> {
    lines: Lines<R>,
    syntax: Syntax,
    columns: Columns,
    /// The first row's count of words that name nothing, such as a logger's prefix.
    stray_words: usize,
    latest: String,
}

struct Columns {
    header: Header,
    places: HashMap<String, usize>,
    /// The cells of the latest line, with every digit as it was written.
    cells: Vec<String>,
}

/// Whether the first line of content is a complete JSON object. If so, the reader is left at that
/// line, and otherwise it is rewound to the start.
pub fn begin_with_json<R: Read>(lines: &mut Lines<R>) -> Result<bool, Problem> {
    let mut seen = Vec::new();
    while seen.len() <= MAX_SKIPPED && seen.last().is_none_or(|line: &String| is_skipped(line)) {
        let Some(line) = lines.next_or_problem()? else { break };
        seen.push(line);
    }
    if let Some(first) = seen.pop_if(|line| is_object(line)) {
        lines.put_back(first);
        return Ok(true);
    }
    seen.into_iter().rev().for_each(|line| lines.put_back(line));
    Ok(false)
}

impl<R: Read> NamedRows<R> {
    /// Opens the table at its first row, whose fields become the initial columns.
    pub fn open(mut lines: Lines<R>, syntax: Syntax) -> Result<Self, Problem> {
        let first = lines.next_or_problem()?.unwrap_or_default();
        let header = Header { headings: Vec::new(), line: lines.number };
        let mut columns = Columns { header, places: HashMap::new(), cells: Vec::new() };
        let pairs = syntax.parse(&first, lines.number)?;
        columns.fill(&pairs, lines.number)?;
        let stray_words = pairs.stray_words;
        lines.put_back(first);
        Ok(Self { lines, syntax, columns, stray_words, latest: String::new() })
    }

    pub fn header(&self) -> &Header {
        &self.columns.header
    }

    /// Reads the next row or message. With no `required` columns, every line counts as a row.
    pub fn next_entry(&mut self, required: &[usize]) -> Result<Option<Entry<'_>>, Problem> {
        self.latest = loop {
            match self.lines.next_or_problem()? {
                None => return Ok(None),
                Some(text) if is_skipped(&text) => {}
                Some(text) => break text,
            }
        };
        let text = self.latest.as_str();
        let line = self.lines.number;
        let is_json = self.syntax == Syntax::Json;
        if is_json && !required.is_empty() && !text.trim_start().starts_with('{') {
            return Ok(Some(Entry::Message(text)));
        }
        let pairs = self.syntax.parse(text, line)?;
        let is_unended = self.lines.is_at_a_cut();
        let given = required.iter().filter(|column| self.columns.is_in(**column, &pairs)).count();
        let is_row = match self.syntax {
            _ if given == required.len() => true,
            // An object that was cut off has no fields.
            Syntax::Json => given > 0 || pairs.fields.is_empty(),
            // A line that is cut off may end in a name with no value.
            Syntax::Pairs if pairs.stray_words > self.stray_words + usize::from(is_unended) => {
                false
            }
            Syntax::Pairs => 2 * given > required.len() || (is_unended && given > 0),
        };
        if !is_row {
            return Ok(Some(Entry::Message(text)));
        }

        self.columns.fill(&pairs, line)?;
        let mut cells: Vec<&str> = self.columns.cells.iter().map(String::as_str).collect();
        if cells.iter().all(|cell| cell.is_empty()) {
            cells.clear();
        }
        let is_cut_off = is_unended && (cells.is_empty() || !is_json);
        Ok(Some(Entry::Row(Row { line, cells, is_cut_off, header: Some(&self.columns.header) })))
    }
}

impl Syntax {
    fn parse(self, text: &str, line: usize) -> Result<Pairs<'_>, Problem> {
        match self {
            Self::Json => json::pairs(text, line),
            Self::Pairs => Ok(Pairs::of(text)),
        }
    }
}

impl Columns {
    /// Whether a line's `pairs` name the `column`.
    fn is_in(&self, column: usize, pairs: &Pairs) -> bool {
        let heading = &self.header.headings[column].text;
        pairs.fields.iter().any(|(name, _)| name == heading)
    }

    fn fill(&mut self, pairs: &Pairs, line: usize) -> Result<(), Problem> {
        self.cells.iter_mut().for_each(String::clear);
        let mut fields = pairs.fields.iter();
        let filled = fields.try_for_each(|(name, value)| self.take(name, value));
        filled.map_err(|why| Problem::on_line(line, why))
    }

    fn take(&mut self, name: &str, value: &str) -> Result<(), String> {
        if value != "null" || self.places.contains_key(name) {
            return self.set(name, value.trim_matches('"'));
        }
        // A null does not say whether it stands for a number or a vector, so it makes no column.
        for axis in AXES {
            if let Some(&place) = self.places.get(&format!("{name}{axis}")) {
                self.cells[place] = value.into();
            }
        }
        Ok(())
    }

    fn set(&mut self, name: &str, cell: &str) -> Result<(), String> {
        let place = match self.places.get(name) {
            Some(&place) => place,
            None if self.cells.len() == MAX_COLUMNS => return Err(too_many_columns()),
            None => {
                self.places.insert(name.into(), self.cells.len());
                self.header.headings.push(Heading::new(name));
                self.cells.push(String::new());
                self.cells.len() - 1
            }
        };
        if !["", cell].contains(&self.cells[place].as_str()) {
            return Err(format!("two fields are named {}; rename or remove one", quote_for_message(name)));
        }
        cell.clone_into(&mut self.cells[place]);
        Ok(())
    }
}

fn is_skipped(line: &str) -> bool {
    line.trim().is_empty() || is_comment(line)
}
