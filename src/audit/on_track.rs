//! What a track adds to an audit: where on it a position is, its zones, and the distance from it.

use super::finding::ForceInterval;
use super::path::TracePath;
use super::rows::{probe_row_indices, row_at};
use crate::curve::{Curve, CurvePoint, Vec3};
use crate::stats::median;
use crate::track::Track;

/// Two curves through the same points stay closer than this fraction of their length.
const SAME_TRACK_TOLERANCE: f64 = 0.02;

/// A track that a trace keeps near to.
pub struct MatchedTrack<'t> {
    track: &'t Track,
    /// How far the trace is from the heartline at most, m.
    pub max_distance: f64,
}

impl<'t> MatchedTrack<'t> {
    /// If the trace is of some other track, the error is its median distance from this one, m.
    pub fn new(track: &'t Track, path: &TracePath) -> Result<Self, f64> {
        // Each search covers the whole track, so only one probe in four is used.
        let rows = probe_row_indices(path.trace.row_count())
            .step_by(4)
            .filter_map(|row| row_at(&path.trace, row));
        let distance_to =
            |point: Vec3| (nearest_curve_point(&track.curve, &point).position - point).norm();
        let distances: Vec<f64> = rows.map(|row| distance_to(path.row_position(&row))).collect();
        let median_distance = median(distances.iter().copied());
        if median_distance > track.settings.offset + SAME_TRACK_TOLERANCE * track.length() {
            return Err(median_distance);
        }
        Ok(Self { track, max_distance: distances.into_iter().fold(0.0, f64::max) })
    }

    pub fn nearest_u(&self, point: &Vec3) -> f64 {
        self.track.curve.u_at_location(&nearest_curve_point(&self.track.curve, point).location)
    }

    /// Whether an interval begins or ends in a zone, allowing for the two curves' difference.
    pub fn has_zone_at_interval(&self, interval: &ForceInterval) -> bool {
        let margin = 1.0 + 2.0 * self.max_distance;
        let is_in_a_zone = |point: &Vec3| {
            let s = nearest_curve_point(&self.track.curve, point).location.s_on_lap;
            self.track.zones().iter().any(|zone| zone.overlaps(&(s - margin..s + margin)))
        };
        interval.positions.iter().any(is_in_a_zone)
    }
}

/// The place on the whole curve that is nearest a point. Of several as near, it is the earliest.
pub fn nearest_curve_point(curve: &Curve, point: &Vec3) -> CurvePoint {
    let distance_to = |at: &CurvePoint| (at.position - point).norm();
    let nearer = |best: CurvePoint, next: CurvePoint| {
        if distance_to(&next) < 0.9 * distance_to(&best) { next } else { best }
    };
    project_onto_curve(curve, point, curve.sample_points().fold(curve.point_at_s(0.0, 0), nearer))
}

/// The place near `from` at which `point` is perpendicular to the heartline, by Newton's method.
pub fn project_onto_curve(curve: &Curve, point: &Vec3, mut from: CurvePoint) -> CurvePoint {
    for _ in 0..20 {
        let displacement = point - from.position;
        // Near the centre of a bend the step would grow without bound.
        let stretch_factor = (1.0 - displacement.dot(&from.curvature)).max(0.05);
        let newton_step = (displacement.dot(&from.tangent) / stretch_factor).clamp(-20.0, 20.0);
        let s = match from.location.s + newton_step {
            // A car that goes backward over the seam comes to the end of the lap.
            s if curve.is_closed() && s < -curve.length() => s + curve.length(),
            s if curve.is_closed() => s,
            s => s.clamp(0.0, curve.length()),
        };
        if (s - from.location.s).abs() < 1e-11 {
            break;
        }
        from = curve.point_at_s(s, from.location.cell);
    }
    from
}

/// The earliest place whose tube, of this `radius`, passes about as near `point` as any does.
pub fn earliest_point_on_tube(curve: &Curve, point: &Vec3, radius: f64) -> CurvePoint {
    let start = curve.point_at_s(0.0, 0);
    let distance_from_tube = |at: &CurvePoint| {
        let displacement = point - at.position;
        let along = displacement.dot(&at.tangent);
        along.abs() + ((displacement - at.tangent * along).norm() - radius).abs()
    };
    let is_near = |at: &CurvePoint| (point - at.position).norm() < radius + 20.0;
    let projections =
        curve.sample_points().filter(is_near).map(|at| project_onto_curve(curve, point, at));
    projections.fold(start, |best, next| {
        if distance_from_tube(&next) < distance_from_tube(&best) - 1e-3 { next } else { best }
    })
}
