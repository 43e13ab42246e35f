//! Merging points that nearly coincide, since a curve through both would have to turn on the spot.

use splines::Interpolation;

use super::TrackNotice;
use crate::curve::{CurveDefinition, Vec3, distinct_point_indices};
use crate::stats::quantile;

/// The distance within which a point duplicates the previous one: a thousandth of the typical
/// spacing, and at most 1 cm.
pub fn duplicate_tolerance(points: impl Iterator<Item = Vec3> + Clone) -> f64 {
    let chords = points.clone().zip(points.skip(1)).map(|(a, b)| (b - a).norm());
    // The typical spacing is the upper quartile, since every other point may be a repeat.
    (1e-3 * quantile(chords, 0.75)).min(0.01)
}

pub fn repeated_points_notice(repeats: usize) -> Option<TrackNotice> {
    (repeats > 0).then_some(TrackNotice::RepeatedPoints(repeats))
}

/// Moves each point that nearly repeats onto the one before, where the curve will skip it.
pub fn merge_near_duplicates(shape: &mut CurveDefinition, is_closed: bool) -> Option<TrackNotice> {
    match shape {
        CurveDefinition::Points(points) => {
            let tolerance = duplicate_tolerance(points.iter().copied());
            snap_to_previous(points.iter_mut().map(|point| (point, true)), tolerance);
            if let [first, .., last] = &mut points[..]
                && is_closed
                && (*last - *first).norm() <= tolerance
            {
                *last = *first;
            }
            repeated_points_notice(points.len() - distinct_point_indices(points, false).len())
        }
        CurveDefinition::Keys(keys) => {
            let tolerance = duplicate_tolerance(keys.iter().map(|key| key.value));
            let mut in_order: Vec<_> = keys.iter_mut().collect();
            in_order.sort_by(|a, b| a.t.total_cmp(&b.t));
            // With handles, a segment can go a long way between two keys that are close.
            let has_no_handles =
                |mode| !matches!(mode, Interpolation::Bezier(_) | Interpolation::StrokeBezier(..));
            let points =
                in_order.into_iter().map(|key| (&mut key.value, has_no_handles(key.interpolation)));
            repeated_points_notice(snap_to_previous(points, tolerance))
        }
        CurveDefinition::Segments(_) => None,
    }
}

/// Snaps each point within `tolerance` of the previous one onto it, and returns how many moved.
/// Each point's flag says whether the next may snap to it.
fn snap_to_previous<'p>(
    points: impl Iterator<Item = (&'p mut Vec3, bool)>,
    tolerance: f64,
) -> usize {
    let mut previous = None::<Vec3>;
    let mut moved_count = 0;
    for (point, is_snap_target) in points {
        if let Some(previous) =
            previous.filter(|previous| previous != point && (previous - *point).norm() <= tolerance)
        {
            *point = previous;
            moved_count += 1;
        }
        previous = is_snap_target.then_some(*point);
    }
    moved_count
}
