//! The one place that turns a table's header into named columns.

use crate::files::FileProblem;
use crate::files::numbers::is_number;
use crate::text::{Unit, quote_for_message};

/// What a position may be called, as in `pos_x` or `position.x`.
pub const POSITION_NAMES: [&str; 14] = [
    "pos",
    "position",
    "",
    "p",
    "point",
    "loc",
    "location",
    "coord",
    "coordinate",
    "heart",
    "heartline",
    "centre",
    "center",
    "track",
];
/// Units that may end a name with nothing between, as in `xMeters`.
const UNSEPARATED_UNITS: [&str; 10] =
    ["metres", "meters", "feet", "degrees", "radians", "deg", "rad", "mm", "cm", "ft"];

#[derive(Clone, Debug)]
pub struct ColumnHeading {
    /// The whole heading, as written.
    pub text: String,
    /// The heading's letters and digits in lower case, with and without any trailing unit.
    normalised_names: [String; 2],
    /// The unit as written, or empty if there is none.
    pub unit: String,
}

/// Normalises a name for comparison: `Pos X`, `pos_x` and `posX` all become `posx`.
fn normalise_name(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
}

impl ColumnHeading {
    pub fn new(text: &str) -> Self {
        let (name, unit) = match text.split_once(['(', '[']) {
            // `pos[x]` names an axis, and no unit.
            Some((name, unit)) if !["x", "y", "z"].contains(&normalise_name(unit).as_str()) => {
                (name, unit.trim_end_matches([')', ']']).trim())
            }
            _ => (text, ""),
        };
        let full_name = normalise_name(name);
        let separated_unit =
            name.rsplit_once(['_', ' ', '/']).filter(|(_, unit)| Unit::from_name(unit).is_some());
        let unseparated_unit = || {
            UNSEPARATED_UNITS.iter().find_map(|unit| Some((full_name.strip_suffix(unit)?, *unit)))
        };
        let (name_without_unit, suffix) =
            separated_unit.or_else(unseparated_unit).unwrap_or((name, ""));
        let name_without_unit = normalise_name(name_without_unit);
        let unit = if unit.is_empty() { suffix } else { unit }.to_owned();
        Self { text: text.into(), normalised_names: [full_name, name_without_unit], unit }
    }

    /// The same heading with a unit in brackets, unless it has one there already.
    pub fn with_unit(&self, unit: &str) -> Self {
        let has_bracketed_unit = !self.unit.is_empty() && self.text.ends_with([')', ']']);
        if has_bracketed_unit || unit.is_empty() {
            return self.clone();
        }
        Self { text: format!("{} ({unit})", self.text), unit: unit.into(), ..self.clone() }
    }

    /// Whether the heading equals `name`, ignoring case and punctuation.
    pub fn matches_loosely(&self, name: &str) -> bool {
        self.has_normalised_name(&normalise_name(name))
    }

    /// Whether the heading matches `name`, which must hold only lower-case letters and digits.
    pub fn has_normalised_name(&self, name: &str) -> bool {
        self.normalised_names.iter().any(|candidate| candidate == name)
    }
}

#[derive(Clone, Debug)]
pub struct TableHeader {
    pub headings: Vec<ColumnHeading>,
    pub line: usize,
}

impl TableHeader {
    pub fn from_names<'n>(names: impl IntoIterator<Item = &'n str>, line: usize) -> Self {
        Self { headings: names.into_iter().map(ColumnHeading::new).collect(), line }
    }

    /// Whether any heading is a number, which suggests that the line is a message and not a header.
    pub(super) fn has_numbers(&self) -> bool {
        self.headings.iter().any(|heading| is_number(&heading.text))
    }

    /// The index of the column that matches the earliest of the space-separated `names`.
    pub fn find_column(&self, names: &str) -> Result<Option<usize>, FileProblem> {
        for name in names.split(' ') {
            let mut matches = (0..self.headings.len())
                .filter(|&index| self.headings[index].has_normalised_name(name));
            match (matches.next(), matches.next()) {
                (Some(_), Some(second)) => {
                    let name = quote_for_message(&self.headings[second].text);
                    let message = format!("two columns are named {name}; rename or remove one");
                    return Err(FileProblem::on_line(self.line, message));
                }
                (Some(index), None) => return Ok(Some(index)),
                _ => {}
            }
        }
        Ok(None)
    }

    pub fn has_column(&self, names: &str) -> bool {
        !matches!(self.find_column(names), Ok(None))
    }

    /// The columns of a vector's x, y and z, whose axis may come before or after its `stem`.
    pub fn find_axis_columns(&self, stem: &str) -> Result<[Option<usize>; 3], FileProblem> {
        let [x, y, z] =
            ["x", "y", "z"].map(|axis| self.find_column(&format!("{stem}{axis} {axis}{stem}")));
        Ok([x?, y?, z?])
    }

    /// The first of `stems` that has all three axes, and their columns.
    pub fn find_vector_columns<'s>(
        &self,
        stems: &[&'s str],
    ) -> Result<Option<(&'s str, [usize; 3])>, FileProblem> {
        for stem in stems {
            if let [Some(x), Some(y), Some(z)] = self.find_axis_columns(stem)? {
                return Ok(Some((stem, [x, y, z])));
            }
        }
        Ok(None)
    }

    /// The headings, with commas between them.
    pub fn comma_separated_text(&self) -> String {
        let texts: Vec<&str> = self.headings.iter().map(|heading| heading.text.as_str()).collect();
        texts.join(",")
    }

    /// The headings, shortened and quoted for an error message.
    pub fn quoted_text(&self) -> String {
        format!("`{}`", crate::text::truncate_with_ellipsis(&self.comma_separated_text(), 160))
    }
}
