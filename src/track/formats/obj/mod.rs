//! Wavefront OBJ: lines, and B-spline or Bézier curves, as Blender and Rhino write them.
//!
//! A file's `statements` give edges and curves, and the edges are joined into `chains`. The longest
//! chain or curve is the track.

mod chains;
mod statements;

use super::ImportedShape;
use crate::curve::{CurveDefinition, Vec3, polyline_length};
use crate::files::FileProblem;
use crate::files::numbers::parse_number;
use crate::track::design::TrackDesign;
use crate::track::{FormatNotice, TrackNotice};
use statements::{ObjCurve, ObjGeometry, split_words};

/// The number of leading statements searched for a vertex, to recognise an OBJ file.
const STATEMENTS_TO_SNIFF: usize = 60;

pub fn is_obj(text: &str) -> bool {
    let is_vertex = |words: Vec<&str>| {
        words.len() >= 3 && words[0].eq_ignore_ascii_case("v") && parse_number(words[1]).is_some()
    };
    text.lines()
        .map(split_words)
        .filter(|words| !words.is_empty())
        .take(STATEMENTS_TO_SNIFF)
        .any(is_vertex)
}

pub fn read(text: &str, notices: &mut Vec<TrackNotice>) -> Result<ImportedShape, FileProblem> {
    let geometry = statements::read(text, notices)?;
    let mut chains = chains::join_edges(&geometry)?;
    if chains.is_empty() && geometry.curves.is_empty() {
        if geometry.has_faces {
            return Err(FileProblem::new(
                "it is a mesh, with no line or curve in it; export the track's centre line as a \
                 curve",
            ));
        }
        notices.push(FormatNotice::JoinedVertices.into());
        chains.push((0..geometry.vertices.len()).collect());
    }
    let others = chains.len() + geometry.curves.len() - 1;
    if others > 0 {
        notices.push(FormatNotice::UsedLongestPath { others }.into());
    }

    let chain_paths = chains.iter().map(|chain| CandidatePath::from_chain(chain, &geometry));
    let paths = chain_paths.chain(geometry.curves.iter().map(CandidatePath::from_curve));
    let longest = paths.max_by(|a, b| a.length.total_cmp(&b.length));
    let CandidatePath { shape, lines, .. } =
        longest.unwrap_or_else(|| CandidatePath::from_chain(&[], &geometry));
    Ok(ImportedShape { lines, ..ImportedShape::new(TrackDesign::new(shape)) })
}

/// A chain or a curve that could be the track.
struct CandidatePath {
    /// The length of the polyline through the points or the control points.
    length: f64,
    shape: CurveDefinition,
    /// The line of the file that each point is on. A curve has none.
    lines: Vec<usize>,
}

impl CandidatePath {
    fn from_chain(chain: &[usize], geometry: &ObjGeometry) -> Self {
        let points: Vec<Vec3> = chain.iter().map(|&vertex| geometry.vertices[vertex].0).collect();
        let lines = chain.iter().map(|&vertex| geometry.lines[vertex]).collect();
        Self { length: polyline_length(&points), shape: CurveDefinition::Points(points), lines }
    }

    fn from_curve(curve: &ObjCurve) -> Self {
        let segments = curve.segments();
        let length = segments.iter().map(|segment| polyline_length(&segment.0)).sum();
        Self { length, shape: CurveDefinition::from_segments(segments), lines: Vec::new() }
    }
}
