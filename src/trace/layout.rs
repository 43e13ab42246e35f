//! Which of a trace's columns are ours, by its header.

use std::fmt;
use std::str::FromStr;

use crate::files::table::{Header, letters};
use crate::text::{Unit, quoted};
use crate::tick::Column;

/// Other names that a column may have.
const ALIASES: [(Column, &str); 5] = [
    (Column::Tick, "i step"),
    (Column::Time, "time seconds secondselapsed"),
    (Column::GVert, "vertical vert"),
    (Column::GLat, "lateral"),
    (Column::GLong, "longitudinal"),
];

/// Bounds the size of a row.
const MAX_COLUMNS: usize = 1000;

/// What `--columns` gives: ours, each with the trace's name for it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ColumnMap(Vec<(Column, String)>);

impl FromStr for ColumnMap {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let pair = |pair: &str| match pair.split_once('=') {
            Some((ours, theirs)) => Ok((Column::named(ours.trim())?, theirs.trim().to_owned())),
            None => Err(format!(
                "{} names no column of ours; write pairs such as com_x=px",
                quoted(pair)
            )),
        };
        text.split(',')
            .filter(|pair| !pair.is_empty())
            .map(pair)
            .collect::<Result<_, _>>()
            .map(Self)
    }
}

impl fmt::Display for ColumnMap {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let pairs: Vec<_> =
            self.0.iter().map(|(ours, theirs)| format!("{}={theirs}", ours.name())).collect();
        f.write_str(&pairs.join(","))
    }
}

/// One column of the file.
#[derive(Clone, Debug)]
pub struct Field {
    /// As the header has it.
    pub heading: String,
    /// Ours, or else in lower case with `_` for anything that an expression cannot hold.
    pub name: String,
    pub column: Option<Column>,
    /// From the header's unit to ours, if it gives one.
    pub factor: Option<f64>,
}

impl ColumnMap {
    fn find(&self, header: &Header, column: Column) -> Result<Option<usize>, String> {
        let mapped = |(ours, theirs): &(Column, String)| {
            Some((*ours, header.column(&letters(theirs)).ok()??))
        };
        if let Some((_, index)) = self.0.iter().filter_map(mapped).find(|(ours, _)| *ours == column)
        {
            return Ok(Some(index));
        }
        let aliases =
            ALIASES.iter().find(|(ours, _)| *ours == column).map_or("", |(_, names)| names);
        let found = header.column(format!("{} {aliases}", letters(column.name())).trim_end())?;
        Ok(found.filter(|index| self.0.iter().filter_map(mapped).all(|(_, taken)| taken != *index)))
    }

    /// Whether a line's names are a trace's, and not a point list's or a title's.
    pub fn knows(&self, header: &Header) -> bool {
        let has = |columns: &[Column]| {
            columns.iter().any(|column| self.find(header, *column) != Ok(None))
        };
        let has_state = has(&[Column::U, Column::Speed, Column::VX, Column::GVert]);
        header.headings.len() > 1
            && (has(&[Column::Time, Column::ComX]) || (has(&[Column::Tick]) && has_state))
    }

    /// Ours that were mapped to a name that this header lacks.
    pub fn unmatched(&self, header: &Header) -> Option<String> {
        let (_, theirs) = self.0.iter().find(|(_, theirs)| !header.has(&letters(theirs)))?;
        Some(format!(
            "--columns names {}, which the header {} lacks",
            quoted(theirs),
            header.quoted()
        ))
    }

    pub fn fields(&self, header: &Header) -> Result<Vec<Field>, String> {
        if header.headings.len() > MAX_COLUMNS {
            return Err(format!(
                "there are more than the limit of {MAX_COLUMNS} columns; print fewer"
            ));
        }
        let plain = |text: &str| {
            let words = text
                .split(['(', '['])
                .next()
                .unwrap_or(text)
                .split(|c: char| !c.is_ascii_alphanumeric());
            words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").to_lowercase()
        };
        let field = |text: &str| Field {
            heading: text.into(),
            name: plain(text),
            column: None,
            factor: None,
        };
        let mut fields: Vec<Field> =
            header.headings.iter().map(|heading| field(&heading.text)).collect();
        for column in Column::ALL {
            if let Some(index) = self.find(header, column)? {
                let factor = factor(header, index, column.unit());
                fields[index] = Field {
                    name: column.name().into(),
                    column: Some(column),
                    factor,
                    ..fields[index].clone()
                };
            }
        }
        Ok(fields)
    }
}

/// From a heading's unit to the one `wanted`, if it has one of that kind.
pub fn factor(header: &Header, index: usize, wanted: &str) -> Option<f64> {
    let unit = Unit::named(&header.headings[index].unit)?;
    unit.in_unit(wanted).ok()
}
