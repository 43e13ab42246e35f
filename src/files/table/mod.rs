//! Tables of numbers as people and programs save them, read one row at a time.

mod header;
mod json_lines;
mod lines;
mod preamble;

use std::io::{self, Read};

use super::cell::parse_number;
use super::{FileNotice, Problem, plain};
pub use header::{ACCELERATIONS, Header, letters};
use json_lines::JsonLines;
use lines::{Lines, is_blank, is_comment};
pub use preamble::Preamble;

pub struct Table<R> {
    pub preamble: Preamble,
    pub notices: Vec<FileNotice>,
    rows: csv::Reader<RowText<R>>,
    /// Lines above the first row.
    above: usize,
    record: csv::StringRecord,
}

pub struct Row<'t> {
    pub line: usize,
    pub cells: Vec<&'t str>,
    /// It is the last, and has no line ending.
    pub is_cut_off: bool,
}

/// The lines as the `csv` crate needs them: comments emptied, and each ended by `\n`.
struct RowText<R> {
    lines: Lines<R>,
    tabs_are_spaces: bool,
    line: io::Cursor<Vec<u8>>,
}

impl<R: Read> Read for RowText<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.position() as usize == self.line.get_ref().len() {
            let Some(mut line) = self.lines.next()? else { return Ok(0) };
            if is_comment(&line) || (is_blank(&line) && line.matches('"').count() % 2 == 0) {
                line.clear();
            } else if self.tabs_are_spaces {
                line = line.replace('\t', " ");
            }
            self.line = io::Cursor::new((line + "\n").into_bytes());
        }
        self.line.read(buffer)
    }
}

impl<R: Read> Table<R> {
    /// `text` is UTF-8. `is_known` says whether a line's names are those of the table that is wanted.
    pub fn open(text: R, is_known: &dyn Fn(&Header) -> bool) -> Result<Self, Problem> {
        Self::from_lines(Lines::new(text), is_known)
    }

    fn from_lines(
        mut lines: Lines<R>,
        is_known: &dyn Fn(&Header) -> bool,
    ) -> Result<Self, Problem> {
        let preamble = preamble::read(&mut lines, is_known)?;
        let skipped = |(line, text): (usize, &str)| FileNotice::Title { line, text: text.into() };
        let notices = preamble.bare_titles().map(skipped).take(3).collect();
        let (above, separator) = (lines.number, preamble.separator);
        let text = RowText { lines, tabs_are_spaces: separator == b' ', line: Default::default() };
        let rows = preamble::reader(separator).from_reader(text);
        Ok(Self { preamble, notices, rows, above, record: csv::StringRecord::new() })
    }

    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, Problem> {
        let Some(line) = self.next_record()? else { return Ok(None) };
        let Preamble { separator, width, .. } = self.preamble;
        let fields = self.record.iter().map(preamble::bare);
        let mut cells: Vec<&str> =
            fields.filter(|cell| separator != b' ' || !cell.is_empty()).collect();
        while cells.len() > width && cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if cells.get(width).is_some_and(|extra| !extra.starts_with('#')) {
            let message = format!(
                "the row has {} fields and the table {width}; remove the extra ones, and separate numbers that have decimal commas with semicolons",
                cells.len()
            );
            return Err(Problem::on_line(line, message));
        }
        Ok(Some(Row {
            line,
            cells,
            is_cut_off: self.rows.get_ref().lines.is_cut_off
                && self.rows.get_ref().lines.is_spent(),
        }))
    }

    /// Reads the next record that is a row, and gives the line that it begins on.
    fn next_record(&mut self) -> Result<Option<usize>, Problem> {
        loop {
            let read = self.rows.read_record(&mut self.record);
            let latest = self.rows.get_ref().lines.number;
            match read.map_err(csv::Error::into_kind) {
                Ok(true) => {}
                Ok(false) => return Ok(None),
                Err(csv::ErrorKind::Io(error)) => {
                    return Err(Problem::on_line(latest, plain(&error)));
                }
                Err(_) => {
                    return Err(Problem::on_line(
                        latest,
                        "the line is not text; save the table as UTF-8",
                    ));
                }
            }
            let (text, breaks) =
                (self.record.as_slice(), self.record.as_slice().matches('\n').count());
            let line =
                (self.above + self.rows.position().line() as usize).saturating_sub(1 + breaks);
            if breaks > 0 && text.lines().skip(1).any(looks_like_a_row) {
                let message =
                    "a quote is opened here, and takes in the rows below it; close it or remove it";
                return Err(Problem::on_line(line + usize::from(text.ends_with('\n')), message));
            } else if let Some(label) =
                self.record.get(0).map(preamble::bare).filter(|label| is_total(label))
            {
                self.notices.truncate(20);
                self.notices.push(FileNotice::Total { line, label: label.into() });
            } else {
                return Ok(Some(line));
            }
        }
    }
}

/// A table, or JSON Lines, which is one too.
pub enum AnyTable<R> {
    Text(Box<Table<R>>),
    Json(JsonLines<R>, Header),
}

impl<R: Read> AnyTable<R> {
    pub fn open(text: R, is_known: &dyn Fn(&Header) -> bool) -> Result<Self, Problem> {
        Ok(match JsonLines::open(Lines::new(text))? {
            Ok((json, header)) => Self::Json(json, header),
            Err(lines) => Self::Text(Box::new(Table::from_lines(lines, is_known)?)),
        })
    }

    pub fn header(&self) -> Option<&Header> {
        match self {
            Self::Text(table) => table.preamble.header.as_ref(),
            Self::Json(_, header) => Some(header),
        }
    }

    pub fn notices(&self) -> &[FileNotice] {
        if let Self::Text(table) = self { &table.notices } else { &[] }
    }

    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, Problem> {
        match self {
            Self::Text(table) => table.next_row(),
            Self::Json(json, _) => Ok(json.next()?.map(|line| {
                let is_empty = json.cells.iter().all(String::is_empty);
                let cells = json.cells.iter().map(String::as_str).filter(|_| !is_empty).collect();
                Row { line, cells, is_cut_off: json.lines.is_cut_off }
            })),
        }
    }
}

impl Row<'_> {
    /// Empty if the row is too short to have it.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).copied().unwrap_or_default()
    }
}

fn looks_like_a_row(line: &str) -> bool {
    let words: Vec<&str> =
        line.split([',', ';', '|', '\t', ' ']).filter(|word| !word.is_empty()).collect();
    let numbers = words.iter().filter(|word| parse_number(word).is_some()).count();
    numbers >= 2 && 2 * numbers > words.len()
}

/// A row of sums has numbers where any row has them, and is no row.
fn is_total(label: &str) -> bool {
    let labels = ["total", "totals", "subtotal", "grand total", "sum", "average", "mean"];
    labels.iter().any(|total| total.eq_ignore_ascii_case(label.trim_end_matches(':')))
}
