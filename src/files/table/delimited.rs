//! Rows whose fields have commas, semicolons, bars or blanks between them.

use std::io::{self, Read};

use super::fields::{self, trim_field};
use super::lines::{LineReader, MAX_LINE_BYTES, is_blank, is_comment};
use super::preamble::{self, Preamble};
use super::{LogEntry, TableHeader, TextRow, log};
use crate::files::numbers::parse_number;
use crate::files::{FileNotice, FileProblem, describe_io_error};

const UNCLOSED_QUOTE_MESSAGE: &str =
    "a quote opened here is not closed before the next rows; close it or remove it";
/// Only this many of the titles get a notice.
const MAX_TITLE_NOTICES: usize = 3;
/// Beyond this many notices, only the latest row of totals gets one.
const MAX_NOTICES: usize = 20;

pub struct DelimitedTable<R> {
    pub preamble: Preamble,
    pub notices: Vec<FileNotice>,
    /// The CSV reader owns the lines, but parses only those that contain a quote. The rest are
    /// simply split.
    csv_reader: csv::Reader<CsvLineSource<R>>,
    /// The latest line, and its record if it was parsed as one.
    latest_line: String,
    record: Option<csv::StringRecord>,
}

/// Supplies the `csv` crate with one line at a time, so that it never reads past the end of a
/// record.
struct CsvLineSource<R> {
    lines: LineReader<R>,
    separator: u8,
    line: io::Cursor<String>,
    /// Bytes of the record so far.
    record_bytes: usize,
}

impl<R: Read> CsvLineSource<R> {
    fn next_line(&mut self) -> io::Result<Option<String>> {
        let line = self.lines.next()?;
        Ok(if self.separator == b' ' { line.map(|line| line.replace('\t', " ")) } else { line })
    }
}

impl<R: Read> Read for CsvLineSource<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.position() as usize == self.line.get_ref().len() {
            if self.record_bytes > MAX_LINE_BYTES {
                return Err(io::Error::other(UNCLOSED_QUOTE_MESSAGE));
            }
            let Some(line) = self.next_line()? else { return Ok(0) };
            self.record_bytes += line.len() + 1;
            self.line = io::Cursor::new(line + "\n");
        }
        self.line.read(buffer)
    }
}

impl<R: Read> DelimitedTable<R> {
    /// Opens a table in UTF-8 `text`. `is_wanted_header` recognises the header of the wanted table.
    pub fn open(
        text: R,
        is_wanted_header: &dyn Fn(&TableHeader) -> bool,
    ) -> Result<Self, FileProblem> {
        let mut lines = LineReader::new(text);
        Ok(Self::from_preamble(preamble::read_preamble(&mut lines, is_wanted_header, None)?, lines))
    }

    /// Creates the table once its preamble has been read, so that the next line is the first row.
    pub(super) fn from_preamble(preamble: Preamble, lines: LineReader<R>) -> Self {
        let to_notice =
            |(line, text): (usize, &str)| FileNotice::SkippedTitle { line, text: text.into() };
        let notices = preamble.trimmed_titles().map(to_notice).take(MAX_TITLE_NOTICES).collect();
        let separator = preamble.separator;
        let source =
            CsvLineSource { lines, separator, line: io::Cursor::default(), record_bytes: 0 };
        let csv_reader = fields::csv_reader_builder(separator).from_reader(source);
        Self { preamble, notices, csv_reader, latest_line: String::new(), record: None }
    }

    /// Reads the next line as a row, whatever it contains.
    pub fn next_row(&mut self) -> Result<Option<TextRow<'_>>, FileProblem> {
        Ok(self.next_entry(&[])?.and_then(LogEntry::into_row))
    }

    /// Reads the next row or message. With no `required` columns, every line counts as a row.
    pub(super) fn next_entry(
        &mut self,
        required: &[usize],
    ) -> Result<Option<LogEntry<'_>>, FileProblem> {
        let Preamble { separator, width, .. } = self.preamble;
        if width == 0 {
            return Ok(None);
        }
        let Some(line) = self.next_record()? else { return Ok(None) };
        let mut cells = Vec::with_capacity(width);
        match (&self.record, &self.preamble.vectors) {
            (Some(record), _) => cells.extend(record.iter().map(trim_field)),
            (None, Some(vectors)) => cells = vectors.split_row(&self.latest_line),
            (None, None) => split_cells_into(&mut cells, &self.latest_line, separator),
        }
        if separator == b' ' && self.preamble.vectors.is_none() {
            cells.retain(|cell| !cell.is_empty());
        }
        while cells.len() > width && cells.pop_if(|cell| cell.is_empty()).is_some() {}
        let lines = &mut self.csv_reader.get_mut().lines;
        let header = self.preamble.header.as_ref();
        let row = TextRow { line, cells, is_cut_off: lines.is_at_unterminated_line(), header };
        // A lone number is the start of a row only if the log ends there.
        let is_message = !required.is_empty()
            && (!log::has_row_shape(&row, width, separator, required)
                || (row.cells.len() == 1 && required != [0] && lines.has_next()?));
        if is_message {
            return Ok(Some(LogEntry::Message(&self.latest_line)));
        } else if row.cells.get(width).is_some_and(|extra| !extra.starts_with('#')) {
            let message = format!(
                "the row has {} fields and the table {width}; remove the extra ones, and separate \
                 numbers that have decimal commas with semicolons",
                row.cells.len()
            );
            return Err(FileProblem::on_line(line, message));
        }
        Ok(Some(LogEntry::Row(row)))
    }

    /// Reads the next data record, and returns the number of its first line.
    fn next_record(&mut self) -> Result<Option<usize>, FileProblem> {
        loop {
            let source = self.csv_reader.get_mut();
            let text = source.next_line();
            let line = source.lines.number;
            let text =
                text.map_err(|error| FileProblem::on_line(line, describe_io_error(&error)))?;
            let Some(text) = text else { return Ok(None) };
            if is_comment(&text) || (is_blank(&text) && text.matches('"').count() % 2 == 0) {
                continue;
            }
            let is_quoted = text.contains('"') && self.preamble.vectors.is_none();
            self.record =
                is_quoted.then(|| self.read_quoted_record(text.clone(), line)).transpose()?;
            self.latest_line = text;
            let first_cell = match &self.record {
                None => self.latest_line.split(char::from(self.preamble.separator)).next(),
                Some(record) => record.get(0),
            };
            let Some(label) = first_cell.map(trim_field).filter(|label| is_total_label(label))
            else {
                return Ok(Some(line));
            };
            self.notices.truncate(MAX_NOTICES);
            self.notices.push(FileNotice::SkippedTotal { line, label: label.into() });
        }
    }

    /// The record that begins with `first_line`, and goes on for as long as a quote is open.
    fn read_quoted_record(
        &mut self,
        first_line: String,
        line: usize,
    ) -> Result<csv::StringRecord, FileProblem> {
        let source = self.csv_reader.get_mut();
        source.lines.put_back(first_line);
        source.record_bytes = 0;
        let mut record = csv::StringRecord::new();
        self.csv_reader.read_record(&mut record).map_err(|error| match error.kind() {
            csv::ErrorKind::Io(error) => FileProblem::on_line(line, describe_io_error(error)),
            _ => FileProblem::on_line(line, "the line is not text; save the table as UTF-8"),
        })?;
        if record.as_slice().lines().skip(1).any(looks_like_a_row) {
            return Err(FileProblem::on_line(line, UNCLOSED_QUOTE_MESSAGE));
        }
        Ok(record)
    }
}

/// Splits `text` at an ASCII `separator`. Cells are so short that a plain scan is quicker than
/// `str::split`, and trimming every one would take a tenth of the time.
fn split_cells_into<'t>(cells: &mut Vec<&'t str>, text: &'t str, separator: u8) {
    let mut start = 0;
    for cell in text.as_bytes().split(|&byte| byte == separator) {
        let is_trimmed =
            [cell.first(), cell.last()].into_iter().flatten().all(u8::is_ascii_graphic);
        let cell_text = &text[start..start + cell.len()];
        cells.push(if is_trimmed { cell_text } else { cell_text.trim() });
        start += cell.len() + 1;
    }
}

fn looks_like_a_row(line: &str) -> bool {
    let words: Vec<&str> =
        line.split([',', ';', '|', '\t', ' ']).filter(|word| !word.is_empty()).collect();
    let numbers = words.iter().filter(|word| parse_number(word).is_some()).count();
    numbers >= 2 && 2 * numbers > words.len()
}

/// Whether `label` marks a spreadsheet's row of totals, which looks like data but must be skipped.
fn is_total_label(label: &str) -> bool {
    let labels = ["total", "totals", "subtotal", "grand total", "sum", "average", "mean"];
    labels.iter().any(|known| known.eq_ignore_ascii_case(label.trim_end_matches(':')))
}
