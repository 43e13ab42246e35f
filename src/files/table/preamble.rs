//! The lines above a table's first row: titles, a row count, a header and its units.

use std::cmp::Reverse;
use std::io::Read;

use super::MAX_COLUMNS;
use super::fields::{SEPARATORS, count_numbers, guess_separator_and_width, split_fields};
use super::header::{ColumnHeading, TableHeader};
use super::lines::{LineReader, MAX_LINE, is_blank, is_comment};
use super::log::{self, LogFormat};
use super::named::RowSyntax;
use super::vectors::VectorColumns;
use crate::files::FileProblem;
use crate::text::Unit;

/// Lines above the first row that may be titles.
const MAX_TITLES: usize = 50;
/// Lines above a log's first row that may be messages.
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

fn parse_header(line: &str, number: usize, separator: u8) -> TableHeader {
    TableHeader {
        headings: split_fields(line, separator)
            .iter()
            .map(|field| ColumnHeading::new(field))
            .collect(),
        line: number,
    }
}

/// Parses a line as a header and returns it with its separator, if `is_known` accepts its names.
fn recognise_header(
    line: &str,
    number: usize,
    is_known: &dyn Fn(&TableHeader) -> bool,
) -> Option<(u8, TableHeader)> {
    let count = |separator: u8| {
        let mut names = split_fields(line, separator);
        // Matching names is slow, and a long line of prose has many.
        names.truncate(MAX_COLUMNS);
        let headings = names.iter().map(|name| ColumnHeading::new(name)).collect();
        is_known(&TableHeader { headings, line: number }).then_some((separator, names.len()))
    };
    // Names may have blanks in them, so blanks separate only where nothing else does.
    let known = SEPARATORS.into_iter().filter_map(count);
    let (separator, _) =
        known.min_by_key(|&(separator, names)| (separator == b' ', Reverse(names)))?;
    Some((separator, parse_header(line, number, separator)))
}

/// The `header` with the units that a line below it gives, if that is a row of units.
fn apply_units_row(header: &TableHeader, line: &str) -> Option<TableHeader> {
    let line = line.replace(['(', ')', '[', ']'], "");
    let splits = SEPARATORS.into_iter().map(|separator| split_fields(&line, separator));
    let mut fitting = splits.filter(|fields| fields.len() <= header.headings.len());
    let fields = fitting.find(|fields| fields.len() > 1)?;
    let units: Vec<&str> = fields.iter().map(String::as_str).collect();
    let given = units.iter().filter(|unit| !["", "-"].contains(unit)).count();
    let known = units.iter().filter(|unit| Unit::from_name(unit).is_some()).count();
    // One word under every name is a unit too, though it is not one of ours.
    let is_repeated =
        units.len() == header.headings.len() && units.iter().all(|unit| *unit == units[0]);
    let is_word = units[0].contains(char::is_alphabetic);
    if count_numbers(&fields) > 0 || !(2 * known > given || (is_repeated && is_word)) {
        return None;
    }
    let units = units.into_iter().map(|unit| unit.trim_matches('-')).chain(std::iter::repeat(""));
    let headings = header.headings.iter().zip(units).map(|(heading, unit)| heading.with_unit(unit));
    Some(TableHeader { headings: headings.collect(), line: header.line })
}

/// `# x y z` is how some programs write a header, and `#,x,y,z` has a column named `#`.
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

/// The separator and width of a line below a header that has its `own` separator, if it is a row.
///
/// A faulty row is still a row. And the rows may be separated otherwise than their header.
fn row_shape_under_header(header: &TableHeader, own: u8, line: &str) -> Option<(u8, usize)> {
    let fields = split_fields(line, own);
    if fields.len() > 1 && count_numbers(&fields) > 0 {
        return Some((own, header.headings.len()));
    }
    row_shape_matching_header(header, b";, ", line)
}

/// The first of the `separators` that gives a line a number and a field for each heading, with
/// that width.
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

/// Reads up to the first row, which is left unread. `is_known` distinguishes a header from a title.
pub fn read_preamble<R: Read>(
    lines: &mut LineReader<R>,
    is_known: &dyn Fn(&TableHeader) -> bool,
    log: Option<&LogFormat>,
) -> Result<Preamble, FileProblem> {
    let max_titles = if log.is_some() { MAX_MESSAGES } else { MAX_TITLES };
    let given = log.and_then(LogFormat::header_from_names).map(|names| (b',', names));
    let known = |line: &str, number: usize| recognise_header(line, number, is_known);
    let mut found = Preamble::default();
    let mut header: Option<(u8, TableHeader)> = None;
    let mut commented: Option<(u8, TableHeader)> = None;
    // The number of lines so far that were neither blank nor a comment.
    let mut content_lines = 0;
    // Testing a line as a header is slow, so the bytes tested are limited, both for ordinary lines
    // and for comments.
    let mut tested_bytes = 0;
    let mut tested_comment_bytes = 0;
    // A line such as `48 0` is a count if wider rows follow it, and otherwise a row itself.
    let mut since_count: Vec<String> = Vec::new();
    while let Some(line) = lines.next_with_located_error()? {
        let number = lines.number;
        if since_count.len() > MAX_TITLES {
            since_count.clear();
        } else if !since_count.is_empty() {
            since_count.push(line.clone());
        }
        if is_blank(&line) {
            continue;
        } else if is_comment(&line) {
            if number <= MAX_TITLES && tested_comment_bytes <= MAX_LINE {
                tested_comment_bytes += line.len();
                commented = known(strip_comment_marker(&line), number).or(commented);
            }
            continue;
        }
        content_lines += 1;
        tested_bytes += line.len();
        // A line that looks like a log's first row is a title after all, if a table begins below it.
        let is_above_a_table = |has_header: bool| {
            let below = lines.peek_buffered_lines(MAX_TITLES);
            let first_row = below.iter().position(|line| log::is_numeric_row(line));
            let is_header = |line: &String| known(strip_comment_marker(line), 0).is_some();
            first_row.is_some_and(|row| has_header || below[..row].iter().any(is_header))
        };
        let has_header = header.is_some() || commented.is_some() || given.is_some();
        let syntax = log.and_then(|log| log.detect_row_syntax(&line));
        if content_lines > 2 * max_titles || tested_bytes > 3 * MAX_LINE {
            break;
        } else if syntax.is_some() && !is_above_a_table(has_header) {
            found.syntax = syntax;
            lines.put_back(line);
            return Ok(found);
        } else if let Some((_, names)) = &mut header
            && let Some(names_with_units) = apply_units_row(names, &line)
        {
            *names = names_with_units;
            continue;
        } else if let Some(named) = known(&line, number)
            && !(log.is_some()
                && header.as_ref().is_some_and(|real| log::is_message_after_header(&named, real)))
        {
            header = Some(named);
            continue;
        } else if header.is_none() && since_count.is_empty() && parse_row_count(&line).is_some() {
            found.declared_row_count = parse_row_count(&line);
            since_count = vec![line];
            continue;
        }

        let shape = if log.is_some()
            && let Some(vectors) = VectorColumns::detect(&line)
            && let Some((_, names)) = header.as_ref().or(given.as_ref()).or(commented.as_ref())
            && let Some(names) = vectors.expand_header(names, &line)
        {
            let shape = (vectors.separator, names.headings.len());
            header = Some((vectors.separator, names));
            found.vectors = Some(vectors);
            Some(shape)
        } else if let Some(named @ (own, names)) = &header {
            let is_row = |shape: &(u8, _)| {
                log.is_none() || log::is_plausible_first_row(&line, shape.0, named)
            };
            row_shape_under_header(names, *own, &line).filter(is_row)
        } else if let Some((_, names)) = &commented
            && let Some(shape) = row_shape_matching_header(names, b"\t;, ", &line)
        {
            header = commented.take();
            Some(shape)
        } else if log.is_some() {
            let is_row = |shape: &(u8, _)| {
                !log::starts_with_word(&line, shape.0) && !is_above_a_table(false)
            };
            let shape = guess_separator_and_width(&line).filter(is_row);
            header = given.clone().filter(|_| shape.is_some());
            let named_width = header.as_ref().map(|(_, names)| names.headings.len());
            shape.map(|(separator, width)| (separator, named_width.unwrap_or(width)))
        } else {
            guess_separator_and_width(&line)
        };
        let Some(shape) = shape else {
            found.titles.push((number, line));
            if found.titles.len() > max_titles {
                break;
            }
            continue;
        };
        (found.separator, found.width) = shape;
        if found.width == 2
            && since_count.first().and_then(|first| guess_separator_and_width(first)).is_some()
        {
            found.declared_row_count = None;
            since_count.into_iter().rev().for_each(|line| lines.put_back(line));
        } else {
            lines.put_back(line);
        }
        break;
    }
    found.header = header.map(|(_, header)| header).or_else(|| found.take_unknown_header());
    Ok(found)
}

impl Preamble {
    /// The last title with a word for each column is a header, though its names are not known.
    /// If those words are units, the names are in the one before.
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
        let as_header = |(number, title): &(usize, String)| {
            let mut headers =
                SEPARATORS.into_iter().map(|separator| parse_header(title, *number, separator));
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
