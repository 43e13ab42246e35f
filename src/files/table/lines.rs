//! Reading text line by line, with any style of line ending.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};

use crate::files::{FileProblem, describe_io_error};

/// A line may have this many bytes. A real row has a few hundred.
pub const MAX_LINE_BYTES: usize = 100_000;

pub struct LineReader<R> {
    reader: BufReader<R>,
    /// Lines that were looked at and put back.
    pushed_back: VecDeque<String>,
    /// The number of the line last returned, counted from 1.
    pub number: usize,
    /// Whether the text ended in the middle of a line, as it does if its writer crashed.
    is_cut_off: bool,
    /// The bytes that may yet follow as part of the last line's ending. They are skipped before
    /// the next line, as looking for them sooner would wait on a pipe.
    rest_of_ending: &'static [u8],
}

impl<R: Read> LineReader<R> {
    pub fn new(text: R) -> Self {
        Self {
            reader: BufReader::with_capacity(1 << 16, text),
            pushed_back: VecDeque::new(),
            number: 0,
            is_cut_off: false,
            rest_of_ending: b"",
        }
    }

    /// Whether the line last returned is the final one and has no line ending.
    pub fn is_at_unterminated_line(&self) -> bool {
        self.is_cut_off && self.pushed_back.is_empty()
    }

    /// Whether another line follows. On a pipe, the answer waits for it.
    pub fn has_next(&mut self) -> Result<bool, FileProblem> {
        Ok(self.next_with_located_error()?.map(|line| self.put_back(line)).is_some())
    }

    /// Up to `count` upcoming lines, from those that are available without blocking.
    pub fn peek_buffered_lines(&self, count: usize) -> Vec<String> {
        let buffered = String::from_utf8_lossy(self.reader.buffer());
        let lines = buffered.split(['\n', '\r']).filter(|line| !line.is_empty());
        self.pushed_back.iter().cloned().chain(lines.map(String::from)).take(count).collect()
    }

    pub fn put_back(&mut self, line: String) {
        self.pushed_back.push_front(line);
        self.number -= 1;
    }

    pub fn next(&mut self) -> io::Result<Option<String>> {
        self.number += 1;
        let line =
            self.pushed_back.pop_front().map_or_else(|| self.read_line(), |line| Ok(Some(line)))?;
        self.number -= usize::from(line.is_none());
        Ok(line)
    }

    /// Like [`Self::next`], but an error carries its line number.
    pub fn next_with_located_error(&mut self) -> Result<Option<String>, FileProblem> {
        self.next().map_err(|error| FileProblem::on_line(self.number, describe_io_error(&error)))
    }

    fn read_line(&mut self) -> io::Result<Option<String>> {
        for ending in std::mem::take(&mut self.rest_of_ending) {
            let is_next = self.reader.fill_buf()?.first() == Some(ending);
            self.reader.consume(usize::from(is_next));
        }
        let mut bytes = Vec::new();
        let is_terminated = loop {
            let buffer = self.reader.fill_buf()?;
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let available = buffer.len();
            bytes.extend_from_slice(&buffer[..end.unwrap_or(available)]);
            self.reader.consume(end.unwrap_or(available));
            if bytes.len() > MAX_LINE_BYTES {
                return Err(io::Error::other(
                    "the line is far too long for a table; put one row on each line",
                ));
            } else if end.is_some() || available == 0 {
                break end.is_some();
            }
        };
        if is_terminated {
            let is_carriage_return = self.reader.buffer().first() == Some(&b'\r');
            self.rest_of_ending = if is_carriage_return { b"\r\n" } else { b"" };
            self.reader.consume(1);
        }
        // Some editors leave padding, an end-of-file mark, or a second byte-order mark.
        let mut line = String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        line.truncate(line.trim_end_matches(['\0', '\u{1a}']).len());
        line.drain(..line.len() - line.trim_start_matches('\u{feff}').len());
        self.is_cut_off |= !is_terminated && !line.is_empty();
        Ok((is_terminated || !line.is_empty()).then_some(line))
    }
}

/// Whether a line is a comment or a Markdown code fence. A spreadsheet's `#N/A` is a bad value, not
/// a comment.
pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start().trim_start_matches('"');
    let spreadsheet_errors = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NAME?"];
    ["#", "%", "//", "```"].iter().any(|mark| line.starts_with(mark))
        && !spreadsheet_errors.iter().any(|error| line.starts_with(error))
}

/// Whether a line has only blanks and separators, which is how a spreadsheet saves an empty row.
pub fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '|' | '"'))
}
