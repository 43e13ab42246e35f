//! The tracks of `num_opt`, the program that the solver comes from.

use serde::Deserialize;

use super::schema::{BoundedList, PointEntry};
use crate::curve::{BezierSegment, CurveDefinition, Vec3};
use crate::files::FileProblem;
use crate::track::design::TrackDesign;
use crate::track::{FormatNotice, Overrides, TrackNotice};

/// A `num_opt` track, which has either `points` or `positions`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    points: Option<BoundedList<ControlPointEntry>>,
    positions: Option<BoundedList<PointEntry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ControlPointEntry {
    pos: PointEntry,
    deriv: Option<[PointEntry; 3]>,
    #[serde(rename = "optimizer_can_adjust_pos")]
    _is_free: Option<bool>,
}

/// Whether normalised JSON has a field that only `num_opt` files have.
pub fn is_num_opt_json(json: &[u8]) -> bool {
    ["\"pos\"", "\"positions\""].iter().any(|name| {
        memchr::memmem::find_iter(json, name)
            .any(|at| json[at + name.len()..].trim_ascii_start().starts_with(b":"))
    })
}

/// Builds a design in which each segment is the Hermite polynomial of degree 7 that matches the
/// position and three derivatives at both its ends.
pub fn build_design(
    file: File,
    notices: &mut Vec<TrackNotice>,
) -> Result<TrackDesign, FileProblem> {
    let entries = match (file.points, file.positions) {
        (Some(entries), None) => entries.0,
        (None, Some(points)) => points
            .0
            .into_iter()
            .map(|pos| ControlPointEntry { pos, deriv: None, _is_free: None })
            .collect(),
        _ => {
            return Err(FileProblem::new(
                "there are both `points` and `positions`; keep one of them",
            ));
        }
    };
    // Each point's position and first three derivatives. Missing ones are central differences.
    let mut derivatives: Vec<[Vec3; 4]> =
        entries.iter().map(|entry| [entry.pos.position; 4]).collect();
    for order in 1..4 {
        for (index, entry) in entries.iter().enumerate() {
            // An end point stands in for its missing neighbour.
            let before = derivatives[index.saturating_sub(1)];
            let after = derivatives[(index + 1).min(entries.len() - 1)];
            let estimate = (after[order - 1] - before[order - 1]) * 0.5;
            derivatives[index][order] =
                entry.deriv.map_or(estimate, |specified| specified[order - 1].position);
        }
    }
    let segments =
        derivatives.windows(2).map(|pair| BezierSegment::hermite(pair[0], pair[1])).collect();
    let settings = Overrides {
        mass: Some(1.0),
        inertia: Some(0.1),
        offset: Some(0.5),
        ..Overrides::default()
    };
    notices.push(FormatNotice::NumOpt(Box::new(settings.clone())).into());
    Ok(TrackDesign { settings, ..TrackDesign::new(CurveDefinition::Segments(segments)) })
}
