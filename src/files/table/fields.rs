//! Cutting one line into fields, and guessing what separates them.

use crate::files::numbers::parse_number;

/// The field separators, in the order that they are tried. A space stands for any run of blanks.
pub const SEPARATORS: [u8; 5] = *b"\t;,| ";

pub fn csv_reader_builder(separator: u8) -> csv::ReaderBuilder {
    let mut builder = csv::ReaderBuilder::new();
    builder
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .terminator(csv::Terminator::Any(b'\n'));
    builder
}

/// A field without the blanks and stray quotes round it.
pub fn trim_field(field: &str) -> &str {
    field.trim().trim_matches('"').trim()
}

/// The fields of one line, without empty ones at its end.
pub fn split_fields(line: &str, separator: u8) -> Vec<String> {
    let line = if separator == b' ' { line.replace('\t', " ") } else { line.into() };
    // A CSV reader is slow to set up, and only quotes need one.
    let record: csv::StringRecord = if line.contains('"') {
        let records = csv_reader_builder(separator).from_reader(line.as_bytes()).into_records();
        records.flatten().next().unwrap_or_default()
    } else {
        line.split(char::from(separator)).collect()
    };
    let mut fields: Vec<String> = Vec::new();
    for field in
        record.iter().map(trim_field).filter(|field| separator != b' ' || !field.is_empty())
    {
        match fields.last_mut() {
            // A unit in brackets belongs to the name before it.
            Some(name) if separator == b' ' && field.starts_with(['(', '[']) => *name += field,
            _ => fields.push(field.into()),
        }
    }
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}

pub fn count_numbers(fields: &[String]) -> usize {
    fields.iter().filter(|field| parse_number(field).is_some()).count()
}

/// The separator and width of a line that has no header to go by, if it is a row at all.
pub fn guess_separator_and_width(line: &str) -> Option<(u8, usize)> {
    let line = line.split(" #").next().unwrap_or(line);
    let splits = b";|, ".map(|separator| (separator, split_fields(line, separator)));
    // `fits` takes the count of fields, and the count of those that are numbers.
    let first_split_where = |fits: fn(usize, usize) -> bool| {
        splits.iter().find(|(_, fields)| fits(fields.len(), count_numbers(fields)))
    };
    // A row with a bad field must be reported as such, and not skipped as a title.
    let (separator, fields) = first_split_where(|width, numbers| width >= 3 && numbers == width)
        .or(first_split_where(|width, numbers| width == 2 && numbers == 2))
        .or(first_split_where(|width, numbers| numbers >= 2 && numbers + 1 >= width))
        .or(first_split_where(|width, numbers| numbers >= 3 && 2 * numbers > width))?;
    Some((*separator, fields.len()))
}
