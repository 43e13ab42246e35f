//! Finding a place on the track in the track's own file.

use super::Track;
use super::formats::ParsedTrackFile;
use crate::curve::{CurveDefinition, Vec3, distinct_point_indices};

/// The most points that a track can have and still count as typed by hand.
const MAX_HAND_TYPED_POINTS: usize = 40;

/// A point, a key or a segment, as the user would find it in the file. Indices count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum KeyLocation {
    Line(usize),
    Point { index: usize, position: Vec3 },
    Segment { index: usize, start: Vec3 },
    Key { index: usize, t: f64 },
}

/// A hint that relates a force on the track to the track's file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LocationHint {
    Near(KeyLocation),
    /// The force is where the file's B-spline is clamped to an end point, which distorts the curve.
    Clamped,
}

impl Track {
    /// The key or point that is nearest `u`.
    pub(crate) fn nearest_key(&self, u: f64) -> KeyLocation {
        match &self.design.shape {
            CurveDefinition::Points(points) => {
                let distinct_indices = distinct_point_indices(points, self.curve.is_closed());
                let index = distinct_indices[u.round() as usize % distinct_indices.len()];
                let line = self.source.content.line_of_point(index);
                line.map_or(
                    KeyLocation::Point { index, position: points[index] },
                    KeyLocation::Line,
                )
            }
            CurveDefinition::Segments(segments) => {
                let index = (u as usize).min(segments.len() - 1);
                KeyLocation::Segment { index, start: segments[index].start() }
            }
            CurveDefinition::Keys(keys) => {
                let distance_from_u = |index: &usize| (keys[*index].t - u).abs();
                let index = (0..keys.len())
                    .min_by(|a, b| distance_from_u(a).total_cmp(&distance_from_u(b)))
                    .unwrap_or(0);
                KeyLocation::Key { index, t: keys[index].t }
            }
        }
    }

    /// The points or keys of a track that is short enough to have been typed, in the file's order.
    pub(crate) fn hand_typed_points(&self) -> Vec<Vec3> {
        match &self.design.shape {
            CurveDefinition::Points(points) if points.len() <= MAX_HAND_TYPED_POINTS => {
                points.clone()
            }
            CurveDefinition::Keys(keys) if keys.len() <= MAX_HAND_TYPED_POINTS => {
                keys.iter().map(|key| key.value).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The hint for a force that is felt `s` metres along the track.
    pub(crate) fn location_hint_at(&self, s: f64) -> Option<LocationHint> {
        let u = self.curve.u_at(s);
        match (&self.source.content, &self.design.shape) {
            (ParsedTrackFile::Import(import), CurveDefinition::Keys(_)) => {
                let mut clamped = import.clamped.iter();
                clamped
                    .any(|range| (range.start..=range.end).contains(&u))
                    .then_some(LocationHint::Clamped)
            }
            _ if self.hand_typed_points().is_empty() => None,
            _ => Some(LocationHint::Near(self.nearest_key(u))),
        }
    }
}
