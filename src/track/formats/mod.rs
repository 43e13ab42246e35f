//! The file formats, told apart by their content.

mod loose_json;
mod nl2elem;

mod table;
mod table_layout;
pub mod track_file;

use super::MAX_POINTS;
use super::design::Design;
use super::setting_types::Line;
use crate::curve::CurveError;
use crate::files::Problem;

#[derive(Debug)]
pub enum Content {
    /// A track file, which says all that it means.
    Design(Design),
    /// Another program's file, which has a shape but no ride.
    Import(Import),
}

#[derive(Debug)]
pub struct Import {
    /// Only its name, shape and up vectors are set.
    pub design: Design,
    /// What its positions are, unless the user says otherwise.
    pub line: Line,
    /// Where each up vector is, as a fraction of the length. Empty if there is one to each point.
    pub rolls: Vec<f64>,
    /// The line of the file that each point, or else each roll, is on.
    pub lines: Vec<usize>,
}

impl Import {
    pub fn problem(&self, error: &CurveError) -> Problem {
        match error.index().and_then(|index| self.lines.get(index)) {
            Some(&line) => Problem::on_line(line, error),
            None => Problem::new(error),
        }
    }
}

impl Content {
    pub fn line_of_point(&self, index: usize) -> Option<usize> {
        match self {
            Self::Import(import) if import.rolls.is_empty() => import.lines.get(index).copied(),
            _ => None,
        }
    }
}

pub fn read(text: &str, notices: &mut Vec<String>) -> Result<Content, Problem> {
    let start = loose_json::after_comments(text);
    // A table's title may be in brackets too, but no JSON has a bare word just inside them.
    let titled = start.strip_prefix('[').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    match start.chars().next() {
        None => Err(Problem::new("it is empty; a track needs at least two points")),
        Some('{' | '[') if !titled => track_file::read(text).map(Content::Design),
        Some('<') => nl2elem::read(text).map(Content::Import),
        Some(_) => table::read(text, notices).map(Content::Import),
    }
}

fn too_many_points() -> String {
    format!("there are more than the limit of {MAX_POINTS} points; export it with a wider spacing")
}
