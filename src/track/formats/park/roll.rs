//! A park's roll points as a smooth roll from the twist-free frame.

use splines::Key;

use super::coaster::{ParkTrack, RollPoint};
use super::design_curve::DesignCurve;
use crate::track::design::roll_key_from_slopes;

/// NoLimits 2 drops a roll point that is this near the one before, m.
const MIN_ROLL_SPACING: f64 = 0.14;
/// NoLimits 2 rolls right side down when two roll points are exactly 180° apart. This tolerance, in
/// degrees, allows for round-off.
const HALF_TURN_TOLERANCE: f64 = 1e-4;

struct RollKnot {
    s: f64,
    /// A positive roll is right side down.
    degrees: f64,
    is_strict: bool,
}

/// Builds keys of roll, in degrees right side down, against metres along the design curve.
pub fn build_roll_keys(track: &ParkTrack, design_curve: &DesignCurve) -> Vec<Key<f64, f64>> {
    let knots = build_roll_knots(track, design_curve);
    let key = |(index, (knot, slope)): (usize, (&RollKnot, f64))| {
        let neighbours = [knots[..index].last(), knots.get(index + 1)]
            .map(|side| side.map(|neighbour| neighbour.s));
        roll_key_from_slopes(knot.s, knot.degrees, [slope; 2], neighbours)
    };
    knots.iter().zip(cubic_spline_slopes(&knots)).enumerate().map(key).collect()
}

fn build_roll_knots(track: &ParkTrack, design_curve: &DesignCurve) -> Vec<RollKnot> {
    let last = RollPoint { position: f64::MAX, ..track.end_rolls[usize::from(!track.is_closed)] };
    let mut knots: Vec<RollKnot> = Vec::new();
    for point in [&track.end_rolls[0]].into_iter().chain(&track.rolls).chain([&last]) {
        let s = design_curve.distance_at_position(point.position);
        if knots.last().is_some_and(|before| s - before.s < MIN_ROLL_SPACING) {
            continue;
        }
        // Just past a joint, so that the frame is that of the track which follows.
        let at = design_curve.curve.point_at_s(s + 1e-9, 0);
        let up = design_curve.curve.authored_up(&at);
        let axis = if point.is_vertical { 2 } else { 1 };
        let frame_roll = libm::atan2(up.cross(&at.tangent)[axis], up[axis]).to_degrees();
        let mut degrees = -point.degrees - frame_roll;
        if let Some(before) = knots.last() {
            // The track rolls the shorter way round from the knot before.
            let turns = ((degrees - before.degrees - 180.0 - HALF_TURN_TOLERANCE) / 360.0).ceil();
            degrees -= 360.0 * turns;
        }
        knots.push(RollKnot { s, degrees, is_strict: point.is_strict });
    }
    knots
}

/// The slopes of the cubic spline that has zero slope at its ends and its strict knots, and has a
/// continuous second derivative at all others. The equations are tridiagonal.
fn cubic_spline_slopes(knots: &[RollKnot]) -> Vec<f64> {
    let mut upper_diagonal = vec![0.0; knots.len()];
    let mut slopes = vec![0.0; knots.len()];
    for (index, triple) in (1..).zip(knots.windows(3)).filter(|(_, triple)| !triple[1].is_strict) {
        let [inverse_width_before, inverse_width_after] =
            [0, 1].map(|side| 1.0 / (triple[side + 1].s - triple[side].s));
        let [rise_before, rise_after] =
            [0, 1].map(|side| triple[side + 1].degrees - triple[side].degrees);
        let pivot = 2.0 * (inverse_width_before + inverse_width_after)
            - inverse_width_before * upper_diagonal[index - 1];
        upper_diagonal[index] = inverse_width_after / pivot;
        let term_before = rise_before * inverse_width_before * inverse_width_before;
        let term_after = rise_after * inverse_width_after * inverse_width_after;
        let right_hand_side = 3.0 * (term_before + term_after);
        slopes[index] = (right_hand_side - inverse_width_before * slopes[index - 1]) / pivot;
    }
    for index in (1..knots.len()).rev() {
        slopes[index - 1] -= upper_diagonal[index - 1] * slopes[index];
    }
    slopes
}
