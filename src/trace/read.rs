//! Reading a trace's rows, once: from bytes, or from numbers in memory.

use std::io::Read;
use std::path::Path;

use super::column_map::ColumnMap;
use super::feed::{RowRejection, TraceFeed};
use super::input::{ProgressReader, TraceInput};
use super::notice::TraceReadNotice;

use super::table::Trace;
use crate::files::table::{LogEntry, TableHeader, TableReader, TextRow};
use crate::files::{FileError, FileNotice, FileProblem, FixHint, read_error, utf8_reader};
use crate::text::quote_for_message;

impl Trace {
    pub(super) fn read(
        path: &Path,
        input: TraceInput,
        map: &ColumnMap,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, FileError> {
        let stamp = input.stamp;
        let feed = TraceFeed::new(path, map);
        let result = feed.read_table(ProgressReader { input, bytes_read: 0, progress });
        result.map_err(|problem| problem.in_file(path))?;
        feed.close();
        Ok(Self { stamp, ..feed.snapshot()? })
    }

    /// Whether a file whose text begins with `head` is a trace.
    pub(super) fn is_recognised(head: &[u8], map: &ColumnMap) -> bool {
        map.open_log(head).is_ok_and(|(table, _)| require_trace_header(table.header(), map).is_ok())
    }

    /// A trace of these `rows`, with every digit. Errors count the `names` as line 1, as in a file.
    pub fn from_rows(
        path: &Path,
        names: &[&str],
        rows: impl IntoIterator<Item: AsRef<[f64]>>,
    ) -> Result<Self, FileError> {
        let feed = TraceFeed::new(path, &ColumnMap::default());
        feed.add_numeric_rows(names, rows).map_err(|problem| problem.in_file(path))?;
        feed.close();
        feed.snapshot()
    }
}

impl TraceFeed {
    pub(super) fn read_table(&self, bytes: impl Read) -> Result<(), FileProblem> {
        let mut encoding_notices = Vec::new();
        let text = utf8_reader(bytes, &mut encoding_notices).map_err(|error| read_error(&error))?;
        let (mut table, messages) = self.map.open_log(text)?;
        messages.iter().for_each(|line| self.add_message(line));
        let required = self.set_header(require_trace_header(table.header(), &self.map)?)?;
        self.update_notices(&table, &encoding_notices);
        let result = self.read_entries(&mut table, &required);
        self.update_notices(&table, &encoding_notices);
        result
    }

    /// Updates the feed's notices with those raised by the file so far.
    fn update_notices(&self, table: &TableReader<impl Read>, encoding_notices: &[FileNotice]) {
        let file_notices =
            encoding_notices.iter().chain(table.notices()).cloned().map(TraceReadNotice::File);
        let unmatched =
            table.header().into_iter().flat_map(|header| self.map.unmatched_names(header));
        let unmatched = unmatched.map(|name| TraceReadNotice::UnmatchedMapping(name.into()));
        self.set_notices(file_notices.chain(unmatched).collect());
    }

    fn read_entries(
        &self,
        table: &mut TableReader<impl Read>,
        required: &[usize],
    ) -> Result<(), FileProblem> {
        loop {
            let row = match table.next_entry(required)? {
                None => return Ok(()),
                Some(LogEntry::Message(_)) if self.is_closed() => return Ok(()),
                Some(LogEntry::Message(line)) => {
                    self.add_message(line);
                    continue;
                }
                Some(LogEntry::Row(row)) => row,
            };
            let line = row.line;
            match self.add_row(&row) {
                Ok(()) => {}
                Err(RowRejection::End) => return Ok(()),
                Err(RowRejection::BadRow { problem, is_short }) => {
                    let is_short_last_row =
                        is_short && matches!(table.next_entry(required), Ok(None));
                    if !is_short_last_row {
                        return Err(problem);
                    }
                    self.mark_truncated_at(line);
                    return Ok(());
                }
            }
        }
    }

    fn add_numeric_rows(
        &self,
        names: &[&str],
        rows: impl IntoIterator<Item: AsRef<[f64]>>,
    ) -> Result<(), FileProblem> {
        let header = TableHeader::from_names(names.iter().copied(), 1);
        self.set_header(require_trace_header(Some(&header), &self.map)?)?;
        for (line, numbers) in (2..).zip(rows) {
            let numbers = numbers.as_ref();
            if numbers.len() != names.len() {
                let [found, wanted] = [numbers.len(), names.len()];
                let message = format!("the row has {found} numbers for {wanted} names");
                return Err(FileProblem::on_line(line, message + "; give one for each"));
            }
            // Seventeen digits give back the same number, and show that nothing was rounded.
            let texts: Vec<String> =
                numbers.iter().map(|number| format!("{number:.16e}")).collect();
            let cells = texts.iter().map(String::as_str).collect();
            match self.add_row(&TextRow { line, cells, is_cut_off: false, header: None }) {
                Ok(()) => {}
                Err(RowRejection::End) => break,
                Err(RowRejection::BadRow { problem, .. }) => return Err(problem),
            }
        }
        Ok(())
    }
}

fn require_trace_header<'h>(
    header: Option<&'h TableHeader>,
    map: &ColumnMap,
) -> Result<&'h TableHeader, FileProblem> {
    let header = header.ok_or_else(|| {
        FileProblem::on_line(1, "a trace needs a header").with_fix_hint(FixHint::ListColumns)
    })?;
    if map.is_trace_header(header) {
        return Ok(header);
    }
    let fault = match map.unmatched_names(header).next() {
        Some(name) => format!("lacks {}", quote_for_message(name)),
        None => "names no column of a trace".into(),
    };
    let problem =
        FileProblem::on_line(header.line, format!("the header {} {fault}", header.quoted_text()));
    Err(problem.with_fix_hint(FixHint::NameColumns))
}
