//! The lines above a table's first row: titles, a row count, a header and its units.

use std::cmp::Reverse;
use std::io::Read;

use super::MAX_COLUMNS;
use super::fields::{SEPARATORS, count_numbers, guess_separator_and_width, split_fields};
use super::header::{ColumnHeading, TableHeader};
use super::key_value::RowSyntax;
use super::lines::{LineReader, MAX_LINE_BYTES, is_blank, is_comment};
use super::log::{self, LogFormat};
use super::vectors::VectorColumns;
use crate::files::FileProblem;
use crate::text::Unit;

/// The most title lines that may precede the first row.
const MAX_TITLES: usize = 50;
/// The most messages that may precede a log's first row.
const MAX_MESSAGES: usize = 1000;

#[derive(Default)]
pub struct Preamble {
    pub header: Option<TableHeader>,
    pub separator: u8,
    /// The most fields that a row may have; 0 if there is no row.
    pub width: usize,
    /// The count of rows that the file begins with, as an `.sp` file does.
    pub declared_row_count: Option<usize>,
    /// The lines that were skipped, each with its number.
    pub titles: Vec<(usize, String)>,
    /// The syntax of a log's rows, if they name their own values.
    pub(super) syntax: Option<RowSyntax>,
    pub(super) vectors: Option<VectorColumns>,
}

fn parse_header(line: &str, line_number: usize, separator: u8) -> TableHeader {
    TableHeader {
        headings: split_fields(line, separator)
            .iter()
            .map(|field| ColumnHeading::new(field))
            .collect(),
        line: line_number,
    }
}

/// Parses a line as a header and returns it with its separator, if `is_wanted_header` accepts
/// its names.
fn recognise_header(
    line: &str,
    line_number: usize,
    is_wanted_header: &dyn Fn(&TableHeader) -> bool,
) -> Option<(u8, TableHeader)> {
    let try_separator = |separator: u8| {
        let mut names = split_fields(line, separator);
        // Matching names is slow, and a long line of prose has many.
        names.truncate(MAX_COLUMNS);
        let headings = names.iter().map(|name| ColumnHeading::new(name)).collect();
        is_wanted_header(&TableHeader { headings, line: line_number })
            .then_some((separator, names.len()))
    };
    // Names may have blanks in them, so blanks separate only where nothing else does.
    let candidates = SEPARATORS.into_iter().filter_map(try_separator);
    let (separator, _) =
        candidates.min_by_key(|&(separator, width)| (separator == b' ', Reverse(width)))?;
    Some((separator, parse_header(line, line_number, separator)))
}

/// The `header` with the units that a line below it gives, if that is a row of units.
fn apply_units_row(header: &TableHeader, line: &str) -> Option<TableHeader> {
    let line = line.replace(['(', ')', '[', ']'], "");
    let splits = SEPARATORS.into_iter().map(|separator| split_fields(&line, separator));
    let mut fitting = splits.filter(|fields| fields.len() <= header.headings.len());
    let fields = fitting.find(|fields| fields.len() > 1)?;
    let units: Vec<&str> = fields.iter().map(String::as_str).collect();
    let stated_count = units.iter().filter(|unit| !["", "-"].contains(unit)).count();
    let known_count = units.iter().filter(|unit| Unit::from_name(unit).is_some()).count();
    // The same word under every name is taken as a unit, even if `Unit` does not know it.
    let is_repeated =
        units.len() == header.headings.len() && units.iter().all(|unit| *unit == units[0]);
    let is_word = units[0].contains(char::is_alphabetic);
    if count_numbers(&fields) > 0 || !(2 * known_count > stated_count || (is_repeated && is_word)) {
        return None;
    }
    let units = units.into_iter().map(|unit| unit.trim_matches('-')).chain(std::iter::repeat(""));
    let headings = header.headings.iter().zip(units).map(|(heading, unit)| heading.with_unit(unit));
    Some(TableHeader { headings: headings.collect(), line: header.line })
}

/// Removes a leading comment marker, so that the rest can be tested as a header. Some programs
/// write a header as `# x y z`, and `#,x,y,z` has a column named `#`.
fn strip_comment_marker(line: &str) -> &str {
    line.trim_start().trim_start_matches(['#', '%', '/'])
}

/// The count in an opening line such as `48 0` or `48`.
fn parse_row_count(line: &str) -> Option<usize> {
    let mut words = line.split([' ', '\t', ',', ';', '"']).filter(|word| !word.is_empty());
    let count = words.next()?.parse().ok()?;
    (words.next().is_none_or(|kind| kind.parse::<u8>().is_ok()) && words.next().is_none())
        .then_some(count)
}

/// The separator and width of a line below a header, if the line is a row.
///
/// A row with bad cells still counts. Rows may also use a different separator from their header.
fn row_shape_under_header(
    header: &TableHeader,
    header_separator: u8,
    line: &str,
) -> Option<(u8, usize)> {
    let fields = split_fields(line, header_separator);
    if fields.len() > 1 && count_numbers(&fields) > 0 {
        return Some((header_separator, header.headings.len()));
    }
    row_shape_matching_header(header, b";, ", line)
}

/// The first of the `separators` that splits a line into one field for each heading, at least one
/// of them a number. The header's width is returned with it.
fn row_shape_matching_header(
    header: &TableHeader,
    separators: &[u8],
    line: &str,
) -> Option<(u8, usize)> {
    let width = header.headings.len();
    let fits = |separator: &u8| {
        let fields = split_fields(line, *separator);
        fields.len() == width && count_numbers(&fields) > 0
    };
    Some((separators.iter().copied().find(fits)?, width))
}

/// Reads up to the first row, which is left unread. `is_wanted_header` distinguishes a header from
/// a title.
pub fn read_preamble<R: Read>(
    lines: &mut LineReader<R>,
    is_wanted_header: &dyn Fn(&TableHeader) -> bool,
    log: Option<&LogFormat>,
) -> Result<Preamble, FileProblem> {
    let max_titles = if log.is_some() { MAX_MESSAGES } else { MAX_TITLES };
    let user_header = log.and_then(LogFormat::header_from_names).map(|names| (b',', names));
    let as_header =
        |line: &str, line_number: usize| recognise_header(line, line_number, is_wanted_header);
    let mut preamble = Preamble::default();
    // Each possible header is kept with its separator.
    let mut header: Option<(u8, TableHeader)> = None;
    let mut commented_header: Option<(u8, TableHeader)> = None;
    // The number of lines so far that were neither blank nor a comment.
    let mut content_lines = 0;
    // Testing a line as a header is slow, so the bytes tested are limited, both for ordinary lines
    // and for comments.
    let mut tested_bytes = 0;
    let mut tested_comment_bytes = 0;
    // A line such as `48 0` is a count if wider rows follow it, and otherwise a row itself. The
    // lines from there on are kept, so that they can be put back in that case.
    let mut lines_from_count: Vec<String> = Vec::new();
    while let Some(line) = lines.next_with_located_error()? {
        let line_number = lines.number;
        if lines_from_count.len() > MAX_TITLES {
            lines_from_count.clear();
        } else if !lines_from_count.is_empty() {
            lines_from_count.push(line.clone());
        }
        if is_blank(&line) {
            continue;
        } else if is_comment(&line) {
            if line_number <= MAX_TITLES && tested_comment_bytes <= MAX_LINE_BYTES {
                tested_comment_bytes += line.len();
                commented_header =
                    as_header(strip_comment_marker(&line), line_number).or(commented_header);
            }
            continue;
        }
        content_lines += 1;
        tested_bytes += line.len();
        // A line that looks like a log's first row is a title after all, if a table begins below
        // it.
        let is_above_a_table = |has_header: bool| {
            let below = lines.peek_buffered_lines(MAX_TITLES);
            let first_row = below.iter().position(|line| log::is_numeric_row(line));
            let is_header = |line: &String| as_header(strip_comment_marker(line), 0).is_some();
            first_row.is_some_and(|row| has_header || below[..row].iter().any(is_header))
        };
        let has_header = header.is_some() || commented_header.is_some() || user_header.is_some();
        let syntax = log.and_then(|log| log.detect_row_syntax(&line));
        if content_lines > 2 * max_titles || tested_bytes > 3 * MAX_LINE_BYTES {
            break;
        } else if syntax.is_some() && !is_above_a_table(has_header) {
            preamble.syntax = syntax;
            lines.put_back(line);
            return Ok(preamble);
        } else if let Some((_, names)) = &mut header
            && let Some(names_with_units) = apply_units_row(names, &line)
        {
            *names = names_with_units;
            continue;
        } else if let Some(candidate) = as_header(&line, line_number)
            && !(log.is_some()
                && header
                    .as_ref()
                    .is_some_and(|current| log::is_message_after_header(&candidate, current)))
        {
            header = Some(candidate);
            continue;
        } else if header.is_none()
            && lines_from_count.is_empty()
            && parse_row_count(&line).is_some()
        {
            preamble.declared_row_count = parse_row_count(&line);
            lines_from_count = vec![line];
            continue;
        }

        let shape = if log.is_some()
            && let Some(vectors) = VectorColumns::detect(&line)
            && let Some((_, names)) =
                header.as_ref().or(user_header.as_ref()).or(commented_header.as_ref())
            && let Some(names) = vectors.expand_header(names, &line)
        {
            let shape = (vectors.separator, names.headings.len());
            header = Some((vectors.separator, names));
            preamble.vectors = Some(vectors);
            Some(shape)
        } else if let Some(current @ (header_separator, names)) = &header {
            let is_row = |shape: &(u8, _)| {
                log.is_none() || log::is_plausible_first_row(&line, shape.0, current)
            };
            row_shape_under_header(names, *header_separator, &line).filter(is_row)
        } else if let Some((_, names)) = &commented_header
            && let Some(shape) = row_shape_matching_header(names, b"\t;, ", &line)
        {
            header = commented_header.take();
            Some(shape)
        } else if log.is_some() {
            let is_row = |shape: &(u8, _)| {
                !log::starts_with_word(&line, shape.0) && !is_above_a_table(false)
            };
            let shape = guess_separator_and_width(&line).filter(is_row);
            header = user_header.clone().filter(|_| shape.is_some());
            let named_width = header.as_ref().map(|(_, names)| names.headings.len());
            shape.map(|(separator, width)| (separator, named_width.unwrap_or(width)))
        } else {
            guess_separator_and_width(&line)
        };
        let Some(shape) = shape else {
            preamble.titles.push((line_number, line));
            if preamble.titles.len() > max_titles {
                break;
            }
            continue;
        };
        (preamble.separator, preamble.width) = shape;
        if preamble.width == 2
            && lines_from_count.first().and_then(|first| guess_separator_and_width(first)).is_some()
        {
            preamble.declared_row_count = None;
            lines_from_count.into_iter().rev().for_each(|line| lines.put_back(line));
        } else {
            lines.put_back(line);
        }
        break;
    }
    preamble.header = header.map(|(_, header)| header).or_else(|| preamble.take_unknown_header());
    Ok(preamble)
}

impl Preamble {
    /// Takes the last title that has a word for each column as the header, although its names are
    /// not recognised. If those words are units, the names come from the previous such title.
    fn take_unknown_header(&mut self) -> Option<TableHeader> {
        let (title, last) = self.take_last_header()?;
        if apply_units_row(&last, &title).is_none() {
            return Some(last);
        }
        self.take_last_header()
            .and_then(|(_, names)| apply_units_row(&names, &title))
            .or(Some(last))
    }

    /// Removes the last title that has a word for each column, and returns it as text and as a
    /// header.
    fn take_last_header(&mut self) -> Option<(String, TableHeader)> {
        let as_header = |(line_number, title): &(usize, String)| {
            let mut headers = SEPARATORS
                .into_iter()
                .map(|separator| parse_header(title, *line_number, separator));
            headers.find(|header| header.headings.len() == self.width)
        };
        let mut from_last = self.titles.iter().enumerate().rev();
        let (index, header) =
            from_last.find_map(|(index, title)| Some((index, as_header(title)?)))?;
        let (_, title) = self.titles.remove(index);
        Some((title, header))
    }

    /// The titles, each with its line, and without the separators that a spreadsheet pads it with.
    pub fn trimmed_titles(&self) -> impl Iterator<Item = (usize, &str)> {
        let padding = [',', ';', '\t', ' '];
        self.titles.iter().map(move |(line, title)| (*line, title.trim_end_matches(padding)))
    }
}
