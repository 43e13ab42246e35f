//! The cells of one row of a trace, as numbers.

use super::digits::Digits;
use super::layout::Field;
use crate::files::Problem;
use crate::files::cell::{Numbers, parse_number};
use crate::files::table::Row as Cells;
use crate::text::quoted;
use crate::tick::Column;

/// No solver's number is larger than this, unless it has blown up.
const LARGEST: f64 = 1e100;

/// Why a row cannot be taken.
pub enum Fault {
    NotFinite(String),
    Unreadable(Problem),
}

/// Reads the cells of one row into `values`.
pub struct CellReader<'f> {
    fields: &'f [Field],
    numbers: Numbers,
    pub digits: Vec<Digits>,
    pub values: Vec<f64>,
}

impl<'f> CellReader<'f> {
    pub fn new(fields: &'f [Field]) -> Self {
        Self {
            fields,
            numbers: Numbers::default(),
            digits: vec![Digits::NONE; fields.len()],
            values: vec![0.0; fields.len()],
        }
    }

    pub fn read(&mut self, row: &Cells) -> Result<(), Fault> {
        self.values.fill(f64::NAN);
        for (index, field) in self.fields.iter().enumerate() {
            let (text, name) = (row.cell(index), &field.heading);
            let bad = |message: String| {
                Fault::Unreadable(Problem::at(
                    format!("line {}, column {}", row.line, index + 1),
                    message,
                ))
            };
            // Only ours must be numbers, and of those, a step's working may be left empty.
            let is_needed = field.column.is_some_and(|column| !may_be_empty(column));
            match parse_number(text) {
                Some((value, mark)) if value.abs() <= LARGEST => {
                    self.numbers.check_mark(mark, text, name, row.line).or_else(|why| {
                        if field.column.is_some() { Err(bad(why)) } else { Ok(()) }
                    })?;
                    self.digits[index].see(text, value);
                    self.values[index] = value;
                }
                _ if !is_needed
                    && (field.column.is_none() || text.is_empty() || is_not_finite(text)) => {}
                _ if is_not_finite(text) => {
                    return Err(Fault::NotFinite(format!(
                        "{} is {} on line {}",
                        field.name,
                        quoted(text),
                        row.line
                    )));
                }
                _ if text.is_empty() => {
                    return Err(bad(format!("{} is missing; print it in every row", quoted(name))));
                }
                _ => {
                    return Err(bad(format!(
                        "{} is {}, which is not a number; correct it",
                        quoted(name),
                        quoted(text)
                    )));
                }
            }
        }
        Ok(())
    }
}

fn may_be_empty(column: Column) -> bool {
    (column.is_of_one_step() && column != Column::Tick)
        || matches!(column, Column::Radius | Column::Bank)
}

/// As Rust, C, Windows or JSON prints a number that has blown up.
fn is_not_finite(text: &str) -> bool {
    let text = text.to_lowercase();
    parse_number(&text).is_some()
        || ["nan", "#inf", "#ind", "null"].iter().any(|word| text.contains(word))
}
