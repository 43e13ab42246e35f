//! The file formats, told apart by their content.
//!
//! | Files | What they hold |
//! |---|---|
//! | `track_file/`, `loose_json` | Our own format, and other JSON |
//! | `park/`, `nl2elem`, `obj/` | One format each |
//! | `xml_limits` | Limits on size and depth, checked before any XML is parsed |
//! | `point_list`, `point_columns` | Any table of points |
//! | `nl2_csv` | Writing such a table for NoLimits 2 |
//! | `unsupported` | Formats that are recognised only to suggest what to export instead |

mod loose_json;
#[cfg(feature = "cli")]
pub mod nl2_csv;
mod nl2elem;
mod obj;
mod park;
mod point_columns;
mod point_list;
pub mod track_file;
mod unsupported;
mod xml_limits;

use std::ops::Range;
use std::path::Path;

use super::design::TrackDesign;
use super::setting_types::ReferenceLine;
use super::{MAX_POINTS, TrackNotice};
use crate::curve::CurveError;
use crate::files::{FileProblem, decode_text};

#[derive(Debug)]
pub enum ParsedTrackFile {
    /// A track file, which needs no assumptions.
    Design(TrackDesign),
    /// Another program's file, which has a shape but no zones or settings.
    Import(ImportedShape),
    /// A NoLimits 2 park, which may hold many rides.
    Park(park::Park),
}

#[derive(Debug)]
pub struct ImportedShape {
    /// The design, of which only the name, shape and up vectors are set.
    pub design: TrackDesign,
    /// The line that the positions describe, unless the user says otherwise.
    pub line: ReferenceLine,
    pub rolls: ImportedRolls,
    /// The line number of each point, or of each roll if `rolls` is [`ImportedRolls::AtFractions`].
    pub lines: Vec<usize>,
    /// The ranges of `u` in which a B-spline is clamped to an end point, which distorts the curve.
    pub clamped: Vec<Range<f64>>,
}

/// How an import gives its bank.
#[derive(Debug, PartialEq)]
pub enum ImportedRolls {
    /// The design's own bank is used unchanged.
    AsDesigned,
    /// The design's up vectors are at these fractions of its length.
    AtFractions(Vec<f64>),
    /// Degrees from level at each point, positive with the right side down.
    FromLevel(Vec<f64>),
}

impl ImportedShape {
    fn new(design: TrackDesign) -> Self {
        Self {
            design,
            line: ReferenceLine::Heart,
            rolls: ImportedRolls::AsDesigned,
            lines: Vec::new(),
            clamped: Vec::new(),
        }
    }

    pub fn locate_curve_error(&self, error: &CurveError) -> FileProblem {
        match error.index().and_then(|index| self.lines.get(index)) {
            Some(&line) => FileProblem::on_line(line, error),
            None => FileProblem::new(error),
        }
    }
}

impl ParsedTrackFile {
    pub fn line_of_point(&self, index: usize) -> Option<usize> {
        match self {
            Self::Import(import) if !matches!(import.rolls, ImportedRolls::AtFractions(_)) => {
                import.lines.get(index).copied()
            }
            _ => None,
        }
    }
}

pub fn read(
    path: &Path,
    bytes: &[u8],
    notices: &mut Vec<TrackNotice>,
) -> Result<ParsedTrackFile, FileProblem> {
    if let Some(park) = park::read(bytes) {
        return park.map(ParsedTrackFile::Park);
    }
    let mut encoding_notices = Vec::new();
    let text = decode_text(bytes, &mut encoding_notices);
    notices.extend(encoding_notices.into_iter().map(TrackNotice::File));
    let content = text.and_then(|text| read_text(&text, notices));
    content.map_err(|problem| unsupported::diagnose_format(path, bytes).unwrap_or(problem))
}

fn read_text(text: &str, notices: &mut Vec<TrackNotice>) -> Result<ParsedTrackFile, FileProblem> {
    let start = loose_json::skip_leading_comments(text);
    // A table's title may be in brackets too, but no JSON has a bare word just inside them.
    let is_bracketed_title =
        start.strip_prefix('[').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    match start.chars().next() {
        None => Err(FileProblem::new("it is empty; a track needs at least two points")),
        Some('{' | '[') if !is_bracketed_title => {
            track_file::read(text, notices).map(ParsedTrackFile::Design)
        }
        Some('<') => nl2elem::read(text, notices).map(ParsedTrackFile::Import),
        Some(_) if obj::is_obj(text) => obj::read(text, notices).map(ParsedTrackFile::Import),
        Some(_) => point_list::read(text, notices).map(ParsedTrackFile::Import),
    }
}

fn too_many_points_message() -> String {
    format!("there are more than the limit of {MAX_POINTS} points; export it with a wider spacing")
}
