//! Heuristics that detect an import whose axes or unit differ from what was assumed.

use crate::curve::{Curve, Vec3};
use crate::track::{Overrides, TrackNotice};

/// A track's slopes and its bank are averaged over this many places.
const SAMPLE_COUNT: u32 = 200;

pub fn axis_and_scale_notices(
    curve: &Curve,
    flags: &Overrides,
) -> impl Iterator<Item = TrackNotice> {
    let axis_notice = (flags.up.is_none() && seems_z_up(curve)).then_some(TrackNotice::SeemsZUp);
    let is_huge = seems_millimetres(curve, flags);
    let scale_notice = is_huge.then_some(TrackNotice::SeemsMillimetres(curve.length()));
    axis_notice.into_iter().chain(scale_notice)
}

/// Whether a track that was given no scale is far too long for a ride. The longest built is 4 km.
pub fn seems_millimetres(curve: &Curve, flags: &Overrides) -> bool {
    flags.scale.is_none() && curve.length() > 10_000.0
}

/// Whether z seems to be up. Read with y up, such a track goes vertical where it should only turn.
fn seems_z_up(curve: &Curve) -> bool {
    let count = f64::from(SAMPLE_COUNT);
    let sample =
        |index: u32| curve.point_at_s(curve.length() * (f64::from(index) + 0.5) / count, 0);
    let samples = (0..SAMPLE_COUNT).map(sample);
    let goes_vertical = samples.clone().any(|point| point.tangent.y.abs() > 0.85);
    if !goes_vertical {
        return false;
    }
    if curve.has_roll() {
        let up: Vec3 = samples.map(|point| curve.authored_up(&point) / count).sum();
        return up.z > 0.7 && up.y < 0.3;
    }
    let steepness: Vec3 = samples.map(|point| point.tangent.abs() / count).sum();
    // A loop in a vertical plane is steep too, but it hardly moves in z, and is not closed.
    steepness.y > 0.3
        && steepness.z < 0.6 * steepness.y
        && (steepness.z > 0.08 || curve.is_closed())
        && !heights_suggest_y_up(curve)
}

/// Whether a steep track's heights show real drops, and not a layout with its axes swapped.
fn heights_suggest_y_up(curve: &Curve) -> bool {
    let position_at =
        |step: u32| curve.point_at_s(curve.length() * f64::from(step) / 50.0, 0).position;
    let points: Vec<Vec3> = (0..=50).map(position_at).collect();
    let low = points.iter().fold(points[0], |low, point| low.inf(point));
    let high = points.iter().fold(points[0], |high, point| high.sup(point));
    let tolerance = 0.1 * (high - low);
    let steps = points.windows(2).map(|pair| pair[1].z - pair[0].z);
    let z_falls = steps.clone().map(|step| (-step).max(0.0)).sum::<f64>() > tolerance.z;
    let z_rises = steps.map(|step| step.max(0.0)).sum::<f64>() > tolerance.z;
    // A ride goes down from its top, and its heights are seldom below 0.
    let falls_in_y = points[0].y > high.y - tolerance.y && (!z_rises || low.y > -tolerance.y);
    !curve.is_closed() && (!z_falls || falls_in_y)
}
