//! Working out a table's separator and columns from its first lines.

use super::Line;
use crate::files::Problem;
use crate::files::cell::spelt;

/// A space stands for any run of blanks.
const SEPARATORS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];
/// The columns of a NoLimits 2 export: a count, then position, front, left and up.
const NL2_COLUMNS: usize = 13;

/// Splits lines into trimmed fields, minding quotes.
pub struct Splitter {
    separator: u8,
    /// Made when a line first has quotes, as it is slow to make and most files have none.
    reader: Option<csv_core::Reader>,
}

impl Splitter {
    pub fn new(separator: u8) -> Self {
        Self { separator, reader: None }
    }

    /// The fields of a line, without empty ones at its end.
    pub fn split<'a>(&mut self, line: &'a str) -> Vec<&'a str> {
        let bare = |field: &'a str| field.trim().trim_matches('"').trim();
        let mut fields: Vec<&str> = if self.separator == b' ' {
            line.split([' ', '\t']).map(bare).filter(|field| !field.is_empty()).collect()
        } else if line.contains('"') {
            self.quoted_fields(line).into_iter().map(bare).collect()
        } else {
            // Fields are too short for a vectorised search to pay for its setting up.
            let (mut fields, mut start) = (Vec::with_capacity(NL2_COLUMNS), 0);
            let separator = self.separator;
            while let Some(length) =
                line.as_bytes()[start..].iter().position(|&byte| byte == separator)
            {
                fields.push(line[start..start + length].trim_ascii());
                start += length + 1;
            }
            fields.push(line[start..].trim_ascii());
            fields
        };
        while fields.last().is_some_and(|field| field.is_empty()) {
            fields.pop();
        }
        fields
    }

    fn quoted_fields<'a>(&mut self, mut line: &'a str) -> Vec<&'a str> {
        let (mut fields, mut unquoted) = (Vec::new(), vec![0; line.len()]);
        let build = || csv_core::ReaderBuilder::new().delimiter(self.separator).build();
        let reader = self.reader.get_or_insert_with(build);
        reader.reset();
        while !line.is_empty() {
            let (_, read, _) = reader.read_field(line.as_bytes(), &mut unquoted);
            let (field, rest) = line.split_at_checked(read.max(1)).unwrap_or((line, ""));
            fields.push(field.strip_suffix(char::from(self.separator)).unwrap_or(field));
            line = rest;
        }
        fields
    }
}

#[derive(Clone)]
pub struct Layout {
    pub separator: u8,
    /// The most fields that a row may have.
    pub width: usize,
    pub position: [usize; 3],
    pub up: Option<[usize; 3]>,
    pub line: Line,
    /// What the header gives as the unit of x.
    pub unit: Option<String>,
}

/// A column's name and unit: `Pos X (m)` is `x` and `m`.
fn name_and_unit(field: &str) -> (String, String) {
    let letters = |text: &str| {
        text.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
    };
    let suffixed = || {
        field
            .rsplit_once(['_', ' ', '/'])
            .filter(|(_, unit)| ["m", "cm", "mm", "ft", "in"].contains(&letters(unit).as_str()))
    };
    let (name, unit) = field.split_once(['(', '[']).or_else(suffixed).unwrap_or((field, ""));
    (letters(name), letters(unit))
}

impl Layout {
    /// The layout that a line names, if it is a header with x, y and z.
    pub fn from_header(line: &str) -> Result<Option<Self>, String> {
        for separator in SEPARATORS {
            let fields = Splitter::new(separator).split(line);
            let (names, units): (Vec<_>, Vec<_>) =
                fields.iter().map(|field| name_and_unit(field)).unzip();
            let triple = |prefix: &str| -> Result<Option<[usize; 3]>, String> {
                let wanted = ["x", "y", "z"].map(|axis| format!("{prefix}{axis}"));
                let [Some(x), Some(y), Some(z)] =
                    wanted.each_ref().map(|name| names.iter().position(|n| n == name))
                else {
                    return Ok(None);
                };
                match wanted.iter().find(|name| names.iter().filter(|n| n == name).count() > 1) {
                    Some(name) => {
                        Err(format!("two columns are named `{name}`; rename or remove one"))
                    }
                    None => Ok(Some([x, y, z])),
                }
            };
            let exported = triple("pos")?;
            let Some(position) = exported.or(triple("position")?).or(triple("")?) else { continue };
            let up = triple("up")?;
            if up.is_none()
                && names.iter().any(|name| ["upx", "upy", "upz"].contains(&name.as_str()))
            {
                return Err(
                    "only some of the columns UpX, UpY and UpZ are there; give all three or none"
                        .into(),
                );
            }
            let line = if exported.is_some() && up.is_some() { Line::Rails } else { Line::Heart };
            let unit = Some(units[position[0]].clone()).filter(|unit| !unit.is_empty());
            return Ok(Some(Self { separator, width: fields.len(), position, up, line, unit }));
        }
        Ok(None)
    }

    /// Whether a line is meant as a row of this table, even a faulty one.
    pub fn claims(&self, line: &str) -> bool {
        let fields = Splitter::new(self.separator).split(line);
        self.position
            .iter()
            .any(|&column| fields.get(column).is_some_and(|field| spelt(field).is_some()))
    }

    /// The layout of a table with no header, if `line` is its first row.
    pub fn from_row(line: &str, number: usize) -> Result<Option<Self>, Problem> {
        let numeric = |field: &&str| spelt(field).is_some();
        let splits = [b';', b'|', b',', b' ']
            .map(|separator| (separator, Splitter::new(separator).split(line)));
        let clean =
            splits.iter().find(|(_, fields)| fields.len() >= 3 && fields.iter().all(numeric));
        // A row with one bad field must be reported as such, and not skipped as a title.
        let flawed = || {
            splits.iter().find(|(_, fields)| {
                fields.len() >= 2
                    && fields.iter().filter(|f| numeric(f)).count() >= 2.max(fields.len() - 1)
            })
        };
        let Some((separator, fields)) = clean.or_else(flawed) else { return Ok(None) };
        let counts = matches!(fields[0], "0" | "1");
        let (first, up, line) = match fields.len() {
            2 | 3 => (0, None, Line::Heart),
            NL2_COLUMNS if counts => (1, Some([10, 11, 12]), Line::Rails),
            columns => {
                let message = format!(
                    "there are {columns} columns and no header, so it is not clear which are x, y and z; add a header that names them, and separate numbers that have decimal commas with semicolons"
                );
                return Err(Problem::on_line(number, message));
            }
        };
        let (position, width) = ([first, first + 1, first + 2], fields.len().max(3));
        Ok(Some(Self { separator: *separator, width, position, up, line, unit: None }))
    }
}
