//! Delimited rows in which a cell may be a vector in brackets, which is three columns.

use super::fields::{SEPARATORS, trim_field};
use super::header::{ColumnHeading, TableHeader};
use super::pairs::{AXIS_SUFFIXES, parse_vector_cell};
use crate::files::numbers::is_number;

/// Where a table's vectors are, as its first row shows.
pub struct VectorColumns {
    pub separator: u8,
    /// The indices of the fields that hold a vector.
    vector_indices: Vec<usize>,
}

impl VectorColumns {
    /// Finds the vector cells in `line`. Returns `None` unless it has one, and is otherwise mostly
    /// numbers.
    pub fn detect(line: &str) -> Option<Self> {
        let has_numbers = |parts: [&str; 3]| parts.into_iter().all(is_number);
        SEPARATORS.into_iter().find_map(|separator| {
            let fields = split_outside_brackets(line, separator);
            let is_vector =
                |index: &usize| parse_vector_cell(fields[*index]).is_some_and(has_numbers);
            let vector_indices: Vec<usize> = (0..fields.len()).filter(is_vector).collect();
            let numbers = fields.iter().filter(|field| is_number(field)).count();
            let is_row = numbers > 0 && 2 * (numbers + vector_indices.len()) > fields.len();
            (is_row && !vector_indices.is_empty()).then_some(Self { separator, vector_indices })
        })
    }

    /// The cells of a line, three to each vector.
    pub fn split_row<'t>(&self, line: &'t str) -> Vec<&'t str> {
        let fields = split_outside_brackets(line, self.separator);
        // A bad vector keeps its three places in a row, but a message is not padded to look like
        // one.
        let is_row = fields.first().is_some_and(|first| is_number(first))
            || fields.iter().any(|field| parse_vector_cell(field).is_some());
        let mut cells = Vec::new();
        for (index, field) in fields.into_iter().enumerate() {
            match is_row && self.vector_indices.contains(&index) {
                true => cells.extend(parse_vector_cell(field).unwrap_or([field, "", ""])),
                false => cells.push(field),
            }
        }
        cells
    }

    /// The `header` with a heading for each cell of the first row, `line`, if it fits that row.
    /// A vector may have three headings already, or one, as in `t,pos,speed`.
    pub fn expand_header(&self, header: &TableHeader, line: &str) -> Option<TableHeader> {
        let cell_count = self.split_row(line).len();
        if header.headings.len() == cell_count {
            return Some(header.clone());
        }
        let mut headings = Vec::new();
        for (index, heading) in header.headings.iter().enumerate() {
            match self.vector_indices.contains(&index) {
                true => headings.extend(AXIS_SUFFIXES.map(|axis| heading_for_axis(heading, axis))),
                false => headings.push(heading.clone()),
            }
        }
        (headings.len() == cell_count).then_some(TableHeader { headings, line: header.line })
    }
}

/// `pos (ft)` becomes `pos_x (ft)`.
fn heading_for_axis(heading: &ColumnHeading, axis: &str) -> ColumnHeading {
    let text = heading.text.as_str();
    let name = text.split(['(', '[']).next().unwrap_or(text).trim_end();
    ColumnHeading::new(&format!("{name}{axis}{}", &text[name.len()..]))
}

/// Splits a line into fields, ignoring any `separator` inside brackets or quotes.
fn split_outside_brackets(line: &str, separator: u8) -> Vec<&str> {
    let mut depth = 0_usize;
    let mut is_quoted = false;
    let ends_field = |next: char| {
        match next {
            '"' => is_quoted ^= true,
            '(' | '[' | '{' if !is_quoted => depth += 1,
            ')' | ']' | '}' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        next == char::from(separator) && depth == 0 && !is_quoted
    };
    let fields = line.split(ends_field).map(trim_field);
    fields.filter(|field| separator != b' ' || !field.is_empty()).collect()
}
