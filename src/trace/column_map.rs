//! Matching a trace's headings to the standard columns.
//!
//! Traces are printed by programs, so names are matched strictly. A looser spelling counts only if
//! no heading has the exact name, and a suffix is a unit only if it suits the column's quantity.

use std::fmt;
use std::io::Read;
use std::str::FromStr;

use super::fallback;
use super::notice::TraceReadNotice;
use crate::files::FileProblem;
use crate::files::table::{ColumnHeading, LogFormat, TableHeader, TableReader};
use crate::text::{Unit, quote_for_message};
use crate::tick::{Column, UnknownColumn};

/// Other names that a column may have.
const ALIASES: [(Column, &[&str]); 5] = [
    (Column::Tick, &["i", "step"]),
    (Column::Time, &["time", "seconds", "seconds_elapsed", "timestamp"]),
    (Column::GVert, &["vertical", "vert"]),
    (Column::GLat, &["lateral"]),
    (Column::GLong, &["longitudinal"]),
];

/// The user's mapping of a trace's column names to the standard ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ColumnMap {
    /// Standard columns, each with the trace's name for it.
    renamed: Vec<(Column, String)>,
    /// The names of all the trace's columns in order, for rows that have no header.
    listed: Vec<String>,
}

/// Why a text is not a [`ColumnMap`].
#[derive(Debug, thiserror::Error)]
pub enum ColumnMapError {
    #[error(transparent)]
    UnknownColumn(#[from] UnknownColumn),
    #[error(
        "{} is neither a mapping nor a list of columns; write pairs such as com_x=px, or list \
         every column, as in t,x,y,z,speed",
        quote_for_message(.0)
    )]
    SingleName(String),
}

impl FromStr for ColumnMap {
    type Err = ColumnMapError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut map = Self::default();
        for item in text.split(',').filter(|item| !item.is_empty()) {
            match item.split_once('=') {
                Some((standard, name_in_file)) => {
                    map.renamed
                        .push((Column::from_name(standard.trim())?, name_in_file.trim().into()));
                }
                None => map.listed.push(item.trim().into()),
            }
        }
        match &map.listed[..] {
            [only] => Err(ColumnMapError::SingleName(only.clone())),
            _ => Ok(map),
        }
    }
}

impl fmt::Display for ColumnMap {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let pairs = self
            .renamed
            .iter()
            .map(|(standard, name_in_file)| format!("{}={name_in_file}", standard.name()));
        let items: Vec<String> = self.listed.iter().cloned().chain(pairs).collect();
        f.write_str(&items.join(","))
    }
}

/// How closely a heading matches a name, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum HeadingMatch {
    Exact,
    /// `COM X` or `comX` for `com_x`.
    Normalised,
    /// `t (ms)` or `t_ms` for `t`.
    WithUnit,
    WithUnknownUnit,
}

impl ColumnMap {
    /// The standard column, if any, that each heading matches.
    pub fn match_headings(&self, header: &TableHeader) -> Result<Vec<Option<Column>>, FileProblem> {
        let mut columns = vec![None; header.headings.len()];
        for (standard, name_in_file) in &self.renamed {
            if !columns.contains(&Some(*standard))
                && let Some(index) =
                    find_best_heading(header, &columns, *standard, &[name_in_file])?
            {
                columns[index] = Some(*standard);
            }
        }
        for column in Column::CSV {
            if !columns.contains(&Some(column))
                && let Some(index) =
                    find_best_heading(header, &columns, column, &name_and_aliases(column))?
            {
                columns[index] = Some(column);
            }
        }
        Ok(columns)
    }

    /// Whether a line's names are a trace's, and not a point list's or a title's.
    pub fn is_trace_header(&self, header: &TableHeader) -> bool {
        let has = |column: Column| {
            let mapped = self.renamed.iter().filter(|(standard, _)| *standard == column);
            let mut names = name_and_aliases(column);
            names.extend(mapped.map(|(_, name_in_file)| name_in_file.as_str()));
            has_matching_heading(header, column, &names)
        };
        let has_state =
            || [Column::U, Column::Speed, Column::VX, Column::GVert].into_iter().any(has);
        header.headings.len() > 1
            && (has(Column::Time) || has(Column::ComX) || (has(Column::Tick) && has_state()))
    }

    /// Opens `text` as a solver's log, and also gives the messages before its first row.
    pub(super) fn open_log<R: Read>(
        &self,
        text: R,
    ) -> Result<(TableReader<R>, Vec<String>), FileProblem> {
        let has_position = |header: &TableHeader| {
            let Ok(mut columns) = self.match_headings(header) else { return true };
            fallback::assign_fallback_columns(header, &mut columns);
            fallback::has_position(&columns)
        };
        let is_header = |header: &TableHeader| self.is_trace_header(header);
        let format =
            LogFormat { is_header: &is_header, is_whole_row: &has_position, names: &self.listed };
        TableReader::open_log(text, &format)
    }

    /// The names in the user's mapping that this header lacks.
    pub fn unmatched_names(&self, header: &TableHeader) -> impl Iterator<Item = &str> {
        let unmatched = self.renamed.iter().filter(|(standard, name_in_file)| {
            !has_matching_heading(header, *standard, &[name_in_file])
        });
        unmatched.map(|(_, name_in_file)| name_in_file.as_str())
    }

    /// Each renamed standard column's name, with the file's name for it.
    pub fn renamed_pairs(&self) -> Vec<(&'static str, &str)> {
        self.renamed
            .iter()
            .map(|(standard, name_in_file)| (standard.name(), name_in_file.as_str()))
            .collect()
    }
}

fn name_and_aliases<'a>(column: Column) -> Vec<&'a str> {
    let aliases =
        ALIASES.iter().filter(|(standard, _)| *standard == column).flat_map(|(_, names)| *names);
    [column.name()].into_iter().chain(aliases.copied()).collect()
}

fn has_matching_heading(header: &TableHeader, column: Column, names: &[&str]) -> bool {
    let is_named =
        |heading| names.iter().any(|name| match_heading(heading, name, column).is_some());
    header.headings.iter().any(is_named)
}

/// The one heading that has `name`, of those that are not `taken`.
pub fn find_heading_by_name(
    header: &TableHeader,
    taken: &[Option<Column>],
    column: Column,
    name: &str,
) -> Option<usize> {
    find_best_heading(header, taken, column, &[name]).ok()?
}

/// The heading that is most like any of the `names`, of those that are not `taken`.
fn find_best_heading(
    header: &TableHeader,
    taken: &[Option<Column>],
    column: Column,
    names: &[&str],
) -> Result<Option<usize>, FileProblem> {
    let rank = |heading: &ColumnHeading| {
        let ranks = names.iter().enumerate();
        ranks.filter_map(|(order, name)| Some((match_heading(heading, name, column)?, order))).min()
    };
    let untaken = header.headings.iter().enumerate().filter(|(index, _)| taken[*index].is_none());
    let mut found: Vec<_> =
        untaken.filter_map(|(index, heading)| Some((rank(heading)?, index))).collect();
    found.sort();
    match found[..] {
        [(best, first), (next, second), ..] if best == next => {
            let message = format!(
                "two columns match {}: {} and {}; rename or remove one",
                column.name(),
                quote_for_message(&header.headings[first].text),
                quote_for_message(&header.headings[second].text)
            );
            Err(FileProblem::on_line(header.line, message))
        }
        _ => Ok(found.first().map(|(_, index)| *index)),
    }
}

fn match_heading(heading: &ColumnHeading, name: &str, column: Column) -> Option<HeadingMatch> {
    let text = heading.text.as_str();
    if text == name {
        return Some(HeadingMatch::Exact);
    } else if normalised_chars(text).eq(normalised_chars(name)) {
        return Some(HeadingMatch::Normalised);
    }
    let unit = heading.unit.as_str();
    let stem = text.trim_end_matches([')', ']', ' ']);
    let stem = stem.get(..stem.len().checked_sub(unit.len())?)?;
    if !normalised_chars(stem).eq(normalised_chars(name)) {
        return None;
    }
    match Unit::from_name(unit) {
        Some(unit) => unit.conversion_factor_to(column.unit()).ok().map(|_| HeadingMatch::WithUnit),
        // `x[1]` is an element of an array, and not `x` with a unit.
        None if unit.parse::<u64>().is_ok() && text.ends_with(']') => None,
        None => Some(HeadingMatch::WithUnknownUnit),
    }
}

/// A name in lower case, without the marks that may stand between its words.
fn normalised_chars(name: &str) -> impl Iterator<Item = char> {
    let is_word_separator = |c: &char| " _-./:()[]".contains(*c);
    name.chars().filter(move |c| !is_word_separator(c)).flat_map(char::to_lowercase)
}

/// The factor from a heading's unit to the column's standard unit, if the two are compatible.
pub fn unit_conversion_factor(heading: &ColumnHeading, column: Column) -> Option<f64> {
    Unit::from_name(&heading.unit)?.conversion_factor_to(column.unit()).ok()
}

/// A notice that a heading's unit was converted, or is unknown.
pub fn unit_notice(heading: &ColumnHeading, column: Column) -> Option<TraceReadNotice> {
    let is_bracketed = heading.text.ends_with([')', ']']);
    let is_word = heading.unit.contains(char::is_alphabetic);
    let text = heading.text.clone();
    match unit_conversion_factor(heading, column) {
        Some(factor) if factor != 1.0 => {
            Some(TraceReadNotice::UnitConverted { heading: text, column })
        }
        None if is_bracketed && is_word && !column.unit().is_empty() => {
            Some(TraceReadNotice::UnknownUnit { heading: text, column })
        }
        _ => None,
    }
}
