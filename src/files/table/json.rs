//! One line of JSON Lines as named values.

use std::borrow::Cow;

use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::pairs::{AXIS_SUFFIXES, KeyValuePairs, MAX_ITEMS};
use crate::files::FileProblem;

/// A value whose name is longer than this many bytes is not expanded into columns.
const MAX_NAME_BYTES: usize = 60;

/// Whether the line is one whole object.
pub fn is_object(line: &str) -> bool {
    line.trim_start().starts_with('{')
        && serde_json::from_str::<IgnoredAny>(&quote_non_finite_numbers(strip_trailing_comma(line)))
            .is_ok()
}

/// Parses `text`, which is line number `line` of a file. A truncated line has no values.
pub fn parse_json_line(text: &str, line: usize) -> Result<KeyValuePairs<'_>, FileProblem> {
    let text = strip_trailing_comma(text);
    let parsed = match flatten_object(text) {
        Err(error) if !error.is_eof() => {
            flatten_object(&quote_non_finite_numbers(text)).map(|fields| {
                fields.into_iter().map(|(name, value)| (name, value.into_owned().into())).collect()
            })
        }
        parsed => parsed,
    };
    match parsed {
        Ok(fields) => Ok(KeyValuePairs { fields, stray_words: 0 }),
        Err(error) if error.is_eof() => Ok(KeyValuePairs::default()),
        Err(error) => Err(FileProblem::at_line_and_column(
            line,
            error.column(),
            "the line is not one JSON object; print one whole object on each line",
        )),
    }
}

fn flatten_object(object: &str) -> serde_json::Result<Vec<(String, Cow<'_, str>)>> {
    let mut cells = Vec::new();
    for (name, value) in parse_object_fields(object)? {
        add_flattened_value(&mut cells, name, value.get());
    }
    Ok(cells)
}

/// Adds a value as one cell, or as several if it is an object or a short array.
fn add_flattened_value<'t>(cells: &mut Vec<(String, Cow<'t, str>)>, name: String, value: &'t str) {
    let Some(children) = child_values(value).filter(|_| name.len() <= MAX_NAME_BYTES) else {
        return cells.push((name, value.into()));
    };
    for (suffix, child) in children {
        add_flattened_value(cells, format!("{name}{suffix}"), child.get());
    }
}

/// The members of an object or a short array, each with the suffix that it adds to the name.
fn child_values(value: &str) -> Option<Vec<(String, &RawValue)>> {
    if value.starts_with('{') {
        let fields = parse_object_fields(value).ok()?.into_iter();
        return Some(fields.map(|(name, member)| (format!("_{name}"), member)).collect());
    }
    let items: Vec<&RawValue> =
        serde_json::from_str(value.starts_with('[').then_some(value)?).ok()?;
    match items.len() {
        3 => Some(AXIS_SUFFIXES.map(String::from).into_iter().zip(items).collect()),
        ..=MAX_ITEMS => Some((0..).map(|index| format!("[{index}]")).zip(items).collect()),
        _ => None,
    }
}

fn strip_trailing_comma(line: &str) -> &str {
    line.trim_end().trim_end_matches(',')
}

/// Puts quotes round each bare NaN or infinity, which JSON forbids but programs print anyway.
/// Strings are left unchanged.
fn quote_non_finite_numbers(line: &str) -> String {
    let mut repaired = String::with_capacity(line.len());
    let mut is_in_string = false;
    let mut is_escaped = false;
    let is_delimiter = |c: char| "\"\\,:[]{}".contains(c);
    for piece in line.split_inclusive(is_delimiter) {
        let word = piece.strip_suffix(is_delimiter).unwrap_or(piece);
        let delimiter = &piece[word.len()..];
        let letters = word.trim().trim_start_matches(['-', '+']).to_lowercase();
        if !is_in_string && ["nan", "nan(ind)", "inf", "infinity"].contains(&letters.as_str()) {
            repaired += &format!("\"{}\"{delimiter}", word.trim());
        } else {
            repaired += piece;
        }
        let is_literal = is_escaped && word.is_empty();
        is_in_string ^= delimiter == "\"" && !is_literal;
        is_escaped = delimiter == "\\" && !is_literal;
    }
    repaired
}

/// An object's names and values, in order.
fn parse_object_fields(object: &str) -> serde_json::Result<Vec<(String, &RawValue)>> {
    let mut reader = serde_json::Deserializer::from_str(object);
    let fields = reader.deserialize_map(OrderedFieldsVisitor)?;
    reader.end().map(|()| fields)
}

struct OrderedFieldsVisitor;

impl<'de> Visitor<'de> for OrderedFieldsVisitor {
    type Value = Vec<(String, &'de RawValue)>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
