//! What is assumed to make a ride of a bare shape. Every assumption leaves a notice.

use splines::{Interpolation, Key};

use super::Overrides;
use super::design::{Banking, Design};
use super::formats::Import;
use super::setting_types::{Line, Varying};
use crate::curve::{Curve, CurveError, Shape, Vec3, distinct};
use crate::files::Problem;
use crate::solver::{FrictionModel, Zone};
use crate::text::counted;

/// m/s.
const LIFT_SPEED: f64 = 5.0;
/// A summit less than this far above the start (m) needs no lift.
const LEAST_CLIMB: f64 = 0.5;
/// What others have fitted to the steel coasters of NoLimits 2.
const FRICTION: f64 = 0.026;
const DRAG: f64 = 1e-4;
/// Metres. Knots half this far apart follow real exports to a few millimetres, but not their noise.
const SMOOTHING: f64 = 2.0;
pub const CLOSED_NOTICE: &str = "the ends meet, so the track is ridden as a closed circuit";

/// Completes `design`, which is the import's shape in metres with Y up.
pub fn complete(
    design: &mut Design,
    import: &Import,
    flags: &Overrides,
    notices: &mut Vec<String>,
) -> Result<(), Problem> {
    if !import.rolls.is_empty() {
        bank_by_rolls(design, import, flags)?;
    }
    if flags.line.unwrap_or(import.line) == Line::Rails {
        raise_to_heartline(design, flags, notices)?;
    }
    if let Shape::Points(points) = &mut design.shape {
        let (kept, closed) = one_lap(points);
        points.truncate(kept);
        design.closed = Some(closed);
        if let Some(metres) = smoothing(points).filter(|_| flags.smooth.is_none()) {
            design.settings.smooth = Some(metres);
            notices.push(format!(
                "smoothed away wiggles shorter than {metres} m (--smooth 0 keeps them)"
            ));
        }
        if let Banking::Up(ups) = &mut design.bank {
            ups.truncate(kept);
        }
        if closed {
            notices.push(CLOSED_NOTICE.into());
        }
    }
    assume_resistance(design, flags, notices);
    Ok(())
}

fn assume_resistance(design: &mut Design, flags: &Overrides, notices: &mut Vec<String>) {
    let assumed = Overrides {
        friction: flags.friction.is_none().then_some(Varying::Constant(FRICTION)),
        friction_model: flags.friction_model.is_none().then_some(FrictionModel::Weight),
        drag: flags.drag.is_none().then_some(Varying::Constant(DRAG)),
        ..Overrides::default()
    };
    if assumed != Overrides::default() {
        notices.push(format!("assumed {}", assumed.flags().join(" ")));
    }
    design.settings = design.settings.overridden_by(&assumed);
}

/// A lift from the start to the first highest point, unless the track begins there.
pub fn assumed_lift(curve: &Curve, notices: &mut Vec<String>) -> Option<Zone> {
    let summit = curve
        .survey()
        .reduce(|best, next| if next.position.y > best.position.y { next } else { best })?;
    if summit.position.y < curve.at(0.0, 0).position.y + LEAST_CLIMB {
        return None;
    }
    let to = summit.place.s;
    notices.push(format!(
        "assumed a {LIFT_SPEED} m/s lift up to the summit at {to:.0} m (--no-lift drops it)"
    ));
    Some(Zone::lift(0.0..to, LIFT_SPEED))
}

fn curve_of(design: &Design, flags: &Overrides) -> Result<Curve, Problem> {
    let settings = flags.or_defaults();
    Curve::build(&design.shape, None, settings.corner_radius, settings.smooth).map_err(Problem::new)
}

/// Turns up vectors at fractions of the length into roll keys.
fn bank_by_rolls(design: &mut Design, import: &Import, flags: &Overrides) -> Result<(), Problem> {
    let Banking::Up(ups) = &design.bank else { return Ok(()) };
    let curve = curve_of(design, flags)?;
    let placed = import.rolls.iter().zip(ups).enumerate();
    let rolls =
        curve.rolls(placed.map(|(index, (fraction, up))| (index, fraction * curve.length(), *up)));
    let rolls = rolls.map_err(|error: CurveError| import.problem(&error))?;
    // Each key's handles follow the slope between its neighbours, or at an end toward its only one.
    let key = |index: usize| {
        let (before, after) =
            (rolls[index.saturating_sub(1)], rolls[(index + 1).min(rolls.len() - 1)]);
        let (s, roll) = rolls[index];
        let slope = (after.1 - before.1) / (after.0 - before.0).max(f64::MIN_POSITIVE);
        let handle = |toward: f64| (roll + slope * (toward - s) / 3.0).to_degrees();
        Key::new(
            s,
            roll.to_degrees(),
            Interpolation::StrokeBezier(handle(before.0), handle(after.0)),
        )
    };
    design.bank = Banking::Roll((0..rolls.len()).map(key).collect());
    Ok(())
}

fn raise_to_heartline(
    design: &mut Design,
    flags: &Overrides,
    notices: &mut Vec<String>,
) -> Result<(), Problem> {
    if let Banking::Roll(keys) = &design.bank {
        // An offset curve is no spline, so it is traced as points.
        let curve = curve_of(design, flags)?.with_roll_keys(keys).map_err(Problem::new)?;
        let spans = (2.0 * curve.length()).ceil().clamp(8.0, 500_000.0);
        let trace = (0..=spans as u32).map(|i| curve.at(curve.length() * f64::from(i) / spans, 0));
        let (points, ups) = trace.map(|at| (at.position, curve.authored_up(&at))).unzip();
        (design.shape, design.bank) = (Shape::Points(points), Banking::Up(ups));
    }
    let (Shape::Points(points), Banking::Up(ups)) = (&mut design.shape, &design.bank) else {
        notices.push(
            "the file has no up vectors to raise it along, so its positions are the heartline"
                .into(),
        );
        return Ok(());
    };
    let offset = flags.or_defaults().offset;
    // A repeated point is one place, whatever up vector each copy has.
    let mut last: Option<[Vec3; 2]> = None;
    for (point, up) in points.iter_mut().zip(ups) {
        let fresh = [*point, *point + up.try_normalize(0.0).unwrap_or_default() * offset];
        *point = last.insert(last.filter(|[rail, _]| rail == point).unwrap_or(fresh))[1];
    }
    if flags.line.is_none() {
        notices.push(format!(
            "assumed the points are rails, {offset} m below the heartline (see --line)"
        ));
    }
    Ok(())
}

/// How many of the points make one lap, and whether they close.
///
/// They close if the last few repeat the first few, or if the first point lies straight ahead of
/// the last and about as near as the others are to each other.
fn one_lap(points: &[Vec3]) -> (usize, bool) {
    let kept = distinct(points, false);
    let (count, at) = (kept.len(), |index: usize| points[kept[index]]);
    if count < 4 {
        return (points.len(), false);
    }
    let (first, last) = (at(1) - at(0), at(count - 1) - at(count - 2));
    let spacing = first.norm().max(last.norm());
    let repeats = |overlap: &usize| {
        count >= overlap + 3
            && (0..*overlap).all(|i| (at(count - overlap + i) - at(i)).norm() < 0.02 * first.norm())
    };
    if let Some(overlap) = (1..=4).find(repeats) {
        return (kept[count - overlap], true);
    }
    let gap = at(0) - at(count - 1);
    // Within 30°.
    let in_line = |chord: &Vec3| gap.dot(chord) > 0.75_f64.sqrt() * gap.norm() * chord.norm();
    (points.len(), gap.norm() <= 1.6 * spacing && in_line(&first) && in_line(&last))
}

/// Exports are dense and noisy, and get smoothed. Hand-typed lists are sparse and meant exactly.
fn smoothing(points: &[Vec3]) -> Option<f64> {
    let length: f64 = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
    let count = distinct(points, false).len();
    let metres = SMOOTHING.min((length / 20.0 * 100.0).round() / 100.0);
    (count >= 60 && length / count as f64 <= 1.25 * metres).then_some(metres)
}

/// The notice for points that were dropped as repeats.
pub fn repeats_notice(points: &[Vec3]) -> Option<String> {
    let repeats = points.len() - distinct(points, false).len();
    (repeats > 0).then(|| format!("skipped {}", counted(repeats, "repeated point")))
}

/// The scale, and its unit, that would bring a track of this length (m) down to a ride's.
pub fn likely_scale(length: f64) -> Option<(f64, &'static str)> {
    // The longest ride built is about 4 km.
    (length > 10_000.0).then_some((0.001, "millimetres"))
}
