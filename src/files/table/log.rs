//! Distinguishing rows from messages in a program's log, where the two are mixed.

use super::fields::{SEPARATORS, count_numbers, guess_separator_and_width, split_fields};
use super::header::{ColumnHeading, TableHeader};
use super::key_value::{self, RowSyntax};
use super::pairs::KeyValuePairs;
use super::{MAX_COLUMNS, TextRow};
use crate::files::numbers::is_number;

/// What the rows of the wanted table look like.
pub struct LogFormat<'f> {
    /// Whether a line's names are those of the table.
    pub is_header: &'f dyn Fn(&TableHeader) -> bool,
    /// Whether a key-value line has every field that a row needs. A line of settings, such as
    /// `time=10 dt=0.01`, does not.
    pub is_whole_row: &'f dyn Fn(&TableHeader) -> bool,
    /// The names of the columns, in case the log has no header.
    pub names: &'f [String],
}

/// One line of a log.
pub enum LogEntry<'t> {
    Row(TextRow<'t>),
    Message(&'t str),
}

impl<'t> LogEntry<'t> {
    pub(super) fn into_row(self) -> Option<TextRow<'t>> {
        if let Self::Row(row) = self { Some(row) } else { None }
    }
}

impl LogFormat<'_> {
    pub(super) fn header_from_names(&self) -> Option<TableHeader> {
        (!self.names.is_empty())
            .then(|| TableHeader::from_names(self.names.iter().map(String::as_str), 1))
    }

    /// The syntax of a `line` that names its own values, if it can be the first row.
    pub(super) fn detect_row_syntax(&self, line: &str) -> Option<RowSyntax> {
        let numbers =
            KeyValuePairs::parse(line).fields.into_iter().filter(|(_, value)| is_number(value));
        let headings =
            numbers.take(MAX_COLUMNS).map(|(name, _)| ColumnHeading::new(&name)).collect();
        let header = TableHeader { headings, line: 0 };
        let is_row = (self.is_header)(&header) && (self.is_whole_row)(&header);
        is_row.then(|| if key_value::is_object(line) { RowSyntax::Json } else { RowSyntax::Pairs })
    }
}

/// Whether a line may be a row of bare numbers, with or without cells of text beside them.
pub fn is_numeric_row(line: &str) -> bool {
    let has_numbers = |separator| count_numbers(&split_fields(line, separator)) >= 3;
    (guess_separator_and_width(line).is_some() || SEPARATORS.into_iter().any(has_numbers))
        && KeyValuePairs::parse(line).fields.is_empty()
}

/// Whether a line that has numbers enough for a row begins with a word, as `gravity 0 -9.8 0` does.
pub fn starts_with_word(line: &str, separator: u8) -> bool {
    let fields = split_fields(line, separator);
    fields
        .first()
        .is_some_and(|first| !is_number(first) && (separator == b' ' || first.contains(' ')))
}

/// Whether a line with a known name in it, such as `start time is 0`, is only a message that
/// follows the real header. Each of the two comes with its separator.
pub fn is_message_after_header(
    (separator, line): &(u8, TableHeader),
    (header_separator, header): &(u8, TableHeader),
) -> bool {
    let is_surely_a_header = *header_separator != b' ' && header.headings.len() > 2;
    *separator == b' ' && (is_surely_a_header || line.has_numbers())
}

/// Whether a `line`, split at `separator`, is a row under the header, which comes with its own
/// separator. Any sentence can be split at blanks, so in that case one number is not enough
/// evidence.
pub fn is_plausible_first_row(
    line: &str,
    separator: u8,
    (header_separator, header): &(u8, TableHeader),
) -> bool {
    let fields = split_fields(line, separator);
    let fits_exactly = fields.len() == header.headings.len() && !header.has_numbers();
    let numbers = count_numbers(&fields);
    separator != b' '
        || 2 * numbers >= fields.len()
        || (fits_exactly && (separator == *header_separator || numbers >= 3))
}

/// Whether a line's cells have the shape of a row, though some may be bad or missing. `required`
/// are the columns that have a number in every row.
pub fn has_row_shape(row: &TextRow, width: usize, separator: u8, required: &[usize]) -> bool {
    let required_cells = || required.iter().filter_map(|column| row.cells.get(*column));
    // Fast path: nearly every line is a valid row, so avoid parsing its numbers twice.
    let ends_in_digit = |cell: &&str| cell.ends_with(|last: char| last.is_ascii_digit());
    if row.cells.len() == width && required_cells().all(ends_in_digit) {
        return true;
    }
    let number_count = required_cells().filter(|cell| is_number(cell)).count();
    let present_count = required_cells().count();
    let starts_with_number = required_cells().next().is_some_and(|cell| is_number(cell));
    if row.cells.len() == width {
        // Exactly the right number of commas implies a row, unless the line is a sentence. The
        // right number of blanks may be a coincidence.
        let is_sentence =
            required_cells().next().is_some_and(|cell| cell.split_whitespace().count() > 2);
        2 * number_count > present_count || (separator != b' ' && number_count > 0 && !is_sentence)
    } else if present_count == required.len() && number_count == present_count {
        true
    } else if row.is_cut_off {
        // Truncation can have damaged only the last cell.
        let is_valid_so_far = starts_with_number && number_count + 1 >= present_count;
        is_valid_so_far || !row.cells.iter().any(|cell| cell.contains(char::is_alphabetic))
    } else {
        starts_with_number && 2 * number_count > present_count
    }
}
