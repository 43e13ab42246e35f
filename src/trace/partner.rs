//! Deciding whether an ambiguous file holds positions or forces, from the run that it is compared
//! with.

use super::Trace;
use crate::curve::{Curve, Vec3};
use crate::recording::RecordingSurvey;
use crate::tick::Column;

/// Positions within this many metres of a path are on it, whatever their offset.
const MAX_DISTANCE_FROM_PATH: f64 = 2.0;
/// The maximum number of positions sampled along a path.
const MAX_PATH_SAMPLES: u64 = 100_000;

/// The run that a file is compared with, which resolves [`super::kind::FileKind::Ambiguous`].
#[derive(Clone, Copy)]
pub enum ComparisonPartner<'a> {
    Nothing,
    Track(&'a Curve),
    Trace(&'a Trace),
    Recording,
}

impl ComparisonPartner<'_> {
    /// Whether a survey's vectors are positions and not forces. They are taken as positions unless
    /// they lie away from the other run's path.
    pub(super) fn suggests_positions(self, survey: &RecordingSurvey) -> bool {
        let path = match self {
            Self::Nothing => return true,
            Self::Recording => return false,
            Self::Track(curve) => sample_curve_positions(curve),
            Self::Trace(trace) if trace.has_columns(&Column::HEART) => {
                sample_trace_positions(trace)
            }
            Self::Trace(_) => return true,
        };
        let gaps = path.windows(2).map(|pair| (pair[1] - pair[0]).norm());
        let path_length: f64 = gaps.clone().sum();
        let longest_gap = gaps.fold(0.0, f64::max);
        let tolerance = MAX_DISTANCE_FROM_PATH.min(0.1 * path_length).max(longest_gap);
        let is_near = |vector: &Vec3| path.iter().any(|point| (point - vector).norm() <= tolerance);
        // A faulty solver may leave the track, but it starts there.
        let probe_count = if survey.has_speed_or_tick() { 1 } else { usize::MAX };
        survey
            .force_samples
            .iter()
            .step_by(survey.force_samples.len() / 20 + 1)
            .take(probe_count)
            .all(is_near)
    }
}

fn sample_curve_positions(curve: &Curve) -> Vec<Vec3> {
    let steps = ((curve.length() / 0.25) as u64).clamp(1, MAX_PATH_SAMPLES);
    let position_at =
        |step: u64| curve.point_at_s(curve.length() * step as f64 / steps as f64, 0).position;
    (0..=steps).map(position_at).collect()
}

fn sample_trace_positions(trace: &Trace) -> Vec<Vec3> {
    let indices = (0..trace.row_count())
        .step_by(trace.row_count().div_ceil(MAX_PATH_SAMPLES).max(1) as usize);
    let rows = indices.filter_map(|index| trace.row_values(index));
    rows.map(|cells| trace.to_standard_row(&cells).vector(Column::HEART)).collect()
}
