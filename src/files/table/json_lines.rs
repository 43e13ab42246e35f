//! JSON Lines as a table: an object to a line, whose fields are the columns.

use std::collections::HashMap;
use std::io::Read;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::header::{Header, Heading};
use super::lines::{Lines, is_comment};
use crate::files::{Problem, plain};

pub struct JsonLines<R> {
    pub lines: Lines<R>,
    /// The column of each field of the first line.
    columns: HashMap<String, usize>,
    /// Of the latest line.
    pub cells: Vec<String>,
}

impl<R: Read> JsonLines<R> {
    /// Gives the lines back if the first is not one whole object.
    pub fn open(mut lines: Lines<R>) -> Result<Result<(Self, Header), Lines<R>>, Problem> {
        let mut above = Vec::new();
        let fields = loop {
            let line =
                lines.next().map_err(|error| Problem::on_line(lines.number, plain(&error)))?;
            let Some(line) = line else { break None };
            let found = (!is_skipped(&line) || above.len() > 100).then(|| fields(&line).ok());
            above.push(line);
            if let Some(fields) = found {
                break fields;
            }
        };
        let line = lines.number;
        above.into_iter().rev().for_each(|line| lines.put_back(line));
        let Some(fields) = fields else { return Ok(Err(lines)) };
        let header =
            Header { headings: fields.iter().map(|(name, _)| Heading::new(name)).collect(), line };
        let columns =
            fields.into_iter().zip(0..).map(|((name, _), column)| (name, column)).collect();
        Ok(Ok((Self { lines, columns, cells: vec![String::new(); header.headings.len()] }, header)))
    }

    /// Reads the next line into the cells, and gives its number.
    pub fn next(&mut self) -> Result<Option<usize>, Problem> {
        loop {
            let line = self
                .lines
                .next()
                .map_err(|error| Problem::on_line(self.lines.number, plain(&error)))?;
            let Some(line) = line else { return Ok(None) };
            if is_skipped(&line) {
                continue;
            }
            self.cells.iter_mut().for_each(String::clear);
            match fields(&line) {
                Ok(fields) => {
                    let known = fields
                        .into_iter()
                        .filter_map(|(name, cell)| Some((*self.columns.get(&name)?, cell)));
                    known.for_each(|(column, cell)| self.cells[column] = cell);
                }
                // A line that was cut off has no cells.
                Err(error) if error.is_eof() => {}
                Err(error) => {
                    let place = format!("line {}, column {}", self.lines.number, error.column());
                    return Err(Problem::at(
                        place,
                        "the line is not one JSON object; print one whole object on each line",
                    ));
                }
            }
            return Ok(Some(self.lines.number));
        }
    }
}

fn is_skipped(line: &str) -> bool {
    line.trim().is_empty() || is_comment(line)
}

/// A line's names and cells, with every digit as it was written. A vector is three cells.
fn fields(line: &str) -> serde_json::Result<Vec<(String, String)>> {
    // JSON has no NaN, but programs print it all the same.
    let words = ["-Infinity", "Infinity", "-NaN", "NaN", "-nan", "nan", "-inf", "inf"];
    parse(line).or_else(|_| {
        parse(&words.iter().fold(line.to_owned(), |line, word| line.replace(word, "null")))
    })
}

fn parse(line: &str) -> serde_json::Result<Vec<(String, String)>> {
    let mut reader = serde_json::Deserializer::from_str(line.trim_end().trim_end_matches(','));
    let fields = reader.deserialize_map(Fields)?;
    reader.end().map(|()| fields)
}

struct Fields;

impl<'de> Visitor<'de> for Fields {
    type Value = Vec<(String, String)>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        #[derive(serde::Deserialize)]
        struct Vector<'a> {
            #[serde(borrow)]
            x: &'a RawValue,
            y: &'a RawValue,
            z: &'a RawValue,
        }
        let cell = |value: &RawValue| value.get().trim_matches('"').to_owned();
        let mut fields = Vec::new();
        while let Some((name, value)) = map.next_entry::<String, &RawValue>()? {
            let vector = value
                .get()
                .starts_with(['[', '{'])
                .then(|| serde_json::from_str::<Vector>(value.get()).ok());
            match vector.flatten() {
                Some(Vector { x, y, z }) => fields.extend(
                    [("x", x), ("y", y), ("z", z)]
                        .map(|(axis, it)| (format!("{name}_{axis}"), cell(it))),
                ),
                None => fields.push((name, cell(value))),
            }
        }
        Ok(fields)
    }
}
