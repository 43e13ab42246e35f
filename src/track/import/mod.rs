//! The assumptions that turn an imported shape into a ride. Every assumption adds a notice.
//!
//! `bank` builds the bank and the heartline, and `heuristics` detects wrong axes or units.

mod bank;
mod heuristics;

use super::design::{Banking, TrackDesign};
use super::formats::{ImportedRolls, ImportedShape};
use super::setting_types::{ReferenceLine, VaryingCoefficient};
use super::{Overrides, Settings, TrackNotice};
use crate::curve::{Curve, CurveDefinition, Vec3, distinct_point_indices, polyline_length};
use crate::files::FileProblem;
use crate::solver::{FrictionModel, Zone};
use bank::{bank_from_roll_angles, bank_from_up_vectors, raise_to_heartline};
pub use heuristics::axis_and_scale_notices;

#[cfg(feature = "cli")]
pub use heuristics::seems_millimetres;

/// The speed of an assumed lift, m/s.
const LIFT_SPEED: f64 = 5.0;
/// The highest starting speed that is suggested as an alternative to the lift, m/s.
const MAX_SUGGESTED_START_SPEED: f64 = 200.0;
/// The assumed friction and drag (1/m), which match the speeds that NoLimits 2 logs. FVD++ and
/// KexEdit use the same drag.
const ASSUMED_FRICTION: f64 = 0.025;
const ASSUMED_DRAG: f64 = 2e-5;
/// The smoothing length, m. Knots half this far apart follow real exports to a few millimetres, but
/// not their noise.
const SMOOTHING_LENGTH: f64 = 2.0;
/// A list of fewer points than this may have been typed, and is not smoothed.
const MIN_POINTS_TO_SMOOTH: usize = 60;

/// Completes `design`, which is the import's shape in metres with Y up.
pub fn apply_import_defaults(
    design: &mut TrackDesign,
    import: &ImportedShape,
    flags: &Overrides,
    notices: &mut Vec<TrackNotice>,
) -> Result<(), FileProblem> {
    match &import.rolls {
        ImportedRolls::AsDesigned => {}
        ImportedRolls::AtFractions(fractions) => {
            bank_from_up_vectors(design, import, fractions, flags)?
        }
        ImportedRolls::FromLevel(degrees) => bank_from_roll_angles(design, degrees, notices)
            .map_err(|error| import.locate_curve_error(&error))?,
    }
    if flags.line.unwrap_or(import.line) == ReferenceLine::Rails {
        raise_to_heartline(design, flags, notices)?;
    }
    if let CurveDefinition::Points(points) = &mut design.shape {
        let (lap_point_count, closed) = detect_closed_lap(points);
        points.truncate(lap_point_count);
        design.closed = Some(closed);
        if let Some(metres) = default_smoothing_length(points).filter(|_| flags.smooth.is_none()) {
            design.settings.smooth = Some(metres);
            notices.push(TrackNotice::Smoothed(metres));
        }
        if let Banking::Up(ups) = &mut design.bank {
            ups.truncate(lap_point_count);
        }
        if closed {
            notices.push(TrackNotice::Closed);
        }
    }
    assume_friction_and_drag(design, flags, notices);
    Ok(())
}

pub fn assume_friction_and_drag(
    design: &mut TrackDesign,
    flags: &Overrides,
    notices: &mut Vec<TrackNotice>,
) {
    let specified = design.settings.overridden_by(flags);
    let assumed = Overrides {
        friction: specified
            .friction
            .is_none()
            .then_some(VaryingCoefficient::Constant(ASSUMED_FRICTION)),
        friction_model: specified.friction_model.is_none().then_some(FrictionModel::Weight),
        drag: specified.drag.is_none().then_some(VaryingCoefficient::Constant(ASSUMED_DRAG)),
        ..Overrides::default()
    };
    if assumed != Overrides::default() {
        notices.push(TrackNotice::AssumedSettings(Box::new(assumed.clone())));
    }
    design.settings = design.settings.overridden_by(&assumed);
}

/// A lift from the start to the first highest point, unless the track begins there.
pub fn assumed_lift(
    curve: &Curve,
    settings: &Settings,
    notices: &mut Vec<TrackNotice>,
) -> Option<Zone> {
    let to = curve.distance_to_summit()?;
    let coasting_speed = Some(speed_to_clear_hills(curve, settings))
        .filter(|&speed| speed <= MAX_SUGGESTED_START_SPEED);
    notices.push(TrackNotice::AssumedLift { speed: LIFT_SPEED, summit: to, coasting_speed });
    Some(Zone::lift(0.0..to, LIFT_SPEED))
}

/// A starting speed that is sure to carry the car over every hill, in whole m/s.
fn speed_to_clear_hills(curve: &Curve, settings: &Settings) -> f64 {
    let constant_or_zero = |coefficient: &VaryingCoefficient| {
        if let VaryingCoefficient::Constant(value) = coefficient { *value } else { 0.0 }
    };
    let friction = constant_or_zero(&settings.friction);
    let drag = constant_or_zero(&settings.drag);
    let start_height = curve.point_at_s(0.0, 0).position.y;
    let squared_speeds = curve.sample_points().map(|point| {
        let climb =
            point.position.y - start_height + 2.0 * settings.offset + friction * point.location.s;
        (2.0 * settings.gravity * climb + LIFT_SPEED.powi(2))
            * libm::exp(2.0 * drag * point.location.s)
    });
    squared_speeds.fold(0.0, f64::max).sqrt().ceil()
}

/// How many of the points make one lap, and whether they close.
///
/// The points close if the last few repeat the first few, or if the first point lies straight ahead
/// of the last and about as near as the others are to each other.
fn detect_closed_lap(points: &[Vec3]) -> (usize, bool) {
    let distinct_indices = distinct_point_indices(points, false);
    let count = distinct_indices.len();
    let point = |index: usize| points[distinct_indices[index]];
    if count < 4 {
        return (points.len(), false);
    }
    let first_chord = point(1) - point(0);
    let last_chord = point(count - 1) - point(count - 2);
    let spacing = first_chord.norm().max(last_chord.norm());
    let end_repeats_start = |overlap: &usize| {
        count >= overlap + 3
            && (0..*overlap)
                .all(|i| (point(count - overlap + i) - point(i)).norm() < 0.02 * first_chord.norm())
    };
    if let Some(overlap) = (1..=4).find(end_repeats_start) {
        return (distinct_indices[count - overlap], true);
    }
    let gap = point(0) - point(count - 1);
    // A chord is in line with the gap if they are within 30° of each other.
    let is_in_line = |chord: &Vec3| gap.dot(chord) > 0.75_f64.sqrt() * gap.norm() * chord.norm();
    (
        points.len(),
        gap.norm() <= 1.6 * spacing && is_in_line(&first_chord) && is_in_line(&last_chord),
    )
}

/// The smoothing length for a dense list of points, m, as such exports are noisy. A sparse list
/// gets `None`, since it was probably typed by hand and is exact.
fn default_smoothing_length(points: &[Vec3]) -> Option<f64> {
    let length = polyline_length(points);
    let count = distinct_point_indices(points, false).len();
    let metres = SMOOTHING_LENGTH.min((length / 20.0 * 100.0).round() / 100.0);
    (count >= MIN_POINTS_TO_SMOOTH && length / count as f64 <= 1.25 * metres).then_some(metres)
}
