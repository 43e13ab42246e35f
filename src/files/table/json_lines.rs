//! JSON Lines as a table: an object to a line, whose fields are the columns.
//!
//! A field becomes a column on the first line that gives it a value.

use std::collections::HashMap;
use std::io::Read;

use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::header::{Header, Heading};
use super::lines::{Lines, is_comment};
use super::{MAX_COLUMNS, Row, too_many_columns};
use crate::files::Problem;
use crate::text::quoted;

const AXES: [&str; 3] = ["_x", "_y", "_z"];
/// An array that is longer than this, or a value whose name has more bytes, is not taken apart.
const MAX_ITEMS: usize = 16;
const MAX_NAME: usize = 60;
/// Blank lines and comments that may stand above the first object.
const MAX_SKIPPED: usize = 100;

pub struct JsonLines<R> {
    lines: Lines<R>,
    columns: Columns,
}

struct Columns {
    header: Header,
    places: HashMap<String, usize>,
    /// The cells of the latest line, with every digit as it was written.
    cells: Vec<String>,
}

/// Whether the lines begin with one whole object. They are left to be read from there, or else
/// from their start.
pub fn begin<R: Read>(lines: &mut Lines<R>) -> Result<bool, Problem> {
    let mut seen = Vec::new();
    while seen.len() <= MAX_SKIPPED && seen.last().is_none_or(|line: &String| is_skipped(line)) {
        let Some(line) = lines.next_or_problem()? else { break };
        seen.push(line);
    }
    let is_object = |line: &mut String| {
        line.trim_start().starts_with('{')
            && serde_json::from_str::<IgnoredAny>(&mended(without_comma(line))).is_ok()
    };
    if let Some(first) = seen.pop_if(is_object) {
        lines.put_back(first);
        return Ok(true);
    }
    seen.into_iter().rev().for_each(|line| lines.put_back(line));
    Ok(false)
}

impl<R: Read> JsonLines<R> {
    /// The next of the `lines` is an object, whose fields are the first columns.
    pub fn open(mut lines: Lines<R>) -> Result<Self, Problem> {
        let first = lines.next_or_problem()?.unwrap_or_default();
        let header = Header { headings: Vec::new(), line: lines.number };
        let mut columns = Columns { header, places: HashMap::new(), cells: Vec::new() };
        columns.read(&first, lines.number)?;
        lines.put_back(first);
        Ok(Self { lines, columns })
    }

    pub fn header(&self) -> &Header {
        &self.columns.header
    }

    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, Problem> {
        let text = loop {
            match self.lines.next_or_problem()? {
                None => return Ok(None),
                Some(text) if is_skipped(&text) => {}
                Some(text) => break text,
            }
        };
        let line = self.lines.number;
        self.columns.read(&text, line)?;
        let mut cells: Vec<&str> = self.columns.cells.iter().map(String::as_str).collect();
        if cells.iter().all(|cell| cell.is_empty()) {
            cells.clear();
        }
        let is_cut_off = self.lines.is_at_a_cut() && cells.is_empty();
        Ok(Some(Row { line, cells, is_cut_off, header: Some(&self.columns.header) }))
    }
}

impl Columns {
    /// Fills the cells from a line. One that was cut off leaves them empty.
    fn read(&mut self, text: &str, line: usize) -> Result<(), Problem> {
        self.cells.iter_mut().for_each(String::clear);
        let text = without_comma(text);
        let second_try;
        let parsed = match fields(text) {
            Err(error) if !error.is_eof() => {
                second_try = mended(text);
                fields(&second_try)
            }
            parsed => parsed,
        };
        match parsed {
            Ok(fields) => fields
                .into_iter()
                .try_for_each(|(name, value)| self.take(&name, value.get()))
                .map_err(|why| Problem::on_line(line, why)),
            Err(error) if error.is_eof() => Ok(()),
            Err(error) => Err(Problem::in_column(
                line,
                error.column(),
                "the line is not one JSON object; print one whole object on each line",
            )),
        }
    }

    /// Takes one value, which is a cell or is made of cells.
    fn take(&mut self, name: &str, value: &str) -> Result<(), String> {
        if let Some(parts) = parts(value).filter(|_| name.len() <= MAX_NAME) {
            let mut parts = parts.into_iter();
            return parts.try_for_each(|(end, it)| self.take(&(name.to_owned() + &end), it.get()));
        }
        if value != "null" || self.places.contains_key(name) {
            return self.set(name, value.trim_matches('"'));
        }
        // A null does not say whether it stands for a number or a vector, so it makes no column.
        for axis in AXES {
            if let Some(&place) = self.places.get(&format!("{name}{axis}")) {
                self.cells[place] = value.into();
            }
        }
        Ok(())
    }

    fn set(&mut self, name: &str, cell: &str) -> Result<(), String> {
        let place = match self.places.get(name) {
            Some(&place) => place,
            None if self.cells.len() == MAX_COLUMNS => return Err(too_many_columns()),
            None => {
                self.places.insert(name.into(), self.cells.len());
                self.header.headings.push(Heading::new(name));
                self.cells.push(String::new());
                self.cells.len() - 1
            }
        };
        if !["", cell].contains(&self.cells[place].as_str()) {
            return Err(format!("two fields are named {}; rename or remove one", quoted(name)));
        }
        cell.clone_into(&mut self.cells[place]);
        Ok(())
    }
}

/// What an object or a short array holds, each with the ending that it adds to the name.
fn parts(value: &str) -> Option<Vec<(String, &RawValue)>> {
    if value.starts_with('{') {
        let fields = fields(value).ok()?.into_iter();
        return Some(fields.map(|(name, it)| (format!("_{name}"), it)).collect());
    }
    let items: Vec<&RawValue> =
        serde_json::from_str(value.starts_with('[').then_some(value)?).ok()?;
    match items.len() {
        3 => Some(AXES.map(String::from).into_iter().zip(items).collect()),
        ..=MAX_ITEMS => Some((0..).map(|index| format!("[{index}]")).zip(items).collect()),
        _ => None,
    }
}

fn is_skipped(line: &str) -> bool {
    line.trim().is_empty() || is_comment(line)
}

fn without_comma(line: &str) -> &str {
    line.trim_end().trim_end_matches(',')
}

/// JSON has no NaN or infinity, but programs print them all the same. This puts each in quotes,
/// and leaves alone all that is in quotes already.
fn mended(line: &str) -> String {
    let mut mended = String::with_capacity(line.len());
    let mut is_in_string = false;
    let mut is_escaped = false;
    let is_mark = |c: char| "\"\\,:[]{}".contains(c);
    for piece in line.split_inclusive(is_mark) {
        let word = piece.strip_suffix(is_mark).unwrap_or(piece);
        let mark = &piece[word.len()..];
        let letters = word.trim().trim_start_matches(['-', '+']).to_lowercase();
        if !is_in_string && ["nan", "nan(ind)", "inf", "infinity"].contains(&letters.as_str()) {
            mended += &format!("\"{}\"{mark}", word.trim());
        } else {
            mended += piece;
        }
        let is_literal = is_escaped && word.is_empty();
        is_in_string ^= mark == "\"" && !is_literal;
        is_escaped = mark == "\\" && !is_literal;
    }
    mended
}

/// An object's names and values, in order.
fn fields(object: &str) -> serde_json::Result<Vec<(String, &RawValue)>> {
    let mut reader = serde_json::Deserializer::from_str(object);
    let fields = reader.deserialize_map(Fields)?;
    reader.end().map(|()| fields)
}

struct Fields;

impl<'de> Visitor<'de> for Fields {
    type Value = Vec<(String, &'de RawValue)>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
