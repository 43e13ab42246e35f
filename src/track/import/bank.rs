//! Building an import's bank from its roll angles or up vectors, and raising its rails to the
//! heartline.

use crate::curve::{
    Curve, CurveDefinition, CurveError, Vec3, distinct_point_indices, roll_about_tangent,
    unit_perpendicular,
};
use crate::files::FileProblem;
use crate::track::design::{Banking, TrackDesign, corner_rounding, roll_key_from_slopes};
use crate::track::formats::ImportedShape;
use crate::track::{FormatNotice, Overrides, TrackNotice};

/// Converts each point's roll angle, in degrees from level, into an up vector.
pub fn bank_from_roll_angles(
    design: &mut TrackDesign,
    degrees: &[f64],
    notices: &mut Vec<TrackNotice>,
) -> Result<(), CurveError> {
    let CurveDefinition::Points(points) = &design.shape else { return Ok(()) };
    let curve = Curve::through_points(points, false)?;
    let distinct_indices = distinct_point_indices(points, false);
    let mut ups = Vec::<Vec3>::new();
    // The previous point's zero-roll direction and up vector.
    let mut previous = None::<(Vec3, Vec3)>;
    for (index, degrees) in degrees.iter().enumerate() {
        let u = (distinct_indices.partition_point(|&first| first <= index) - 1) as f64;
        let tangent = curve.tangent(u);
        let perpendicular_part =
            |up: Vec3| unit_perpendicular(&up, &tangent, 1e-9).unwrap_or_else(Vec3::z);
        let level_up = unit_perpendicular(&Vec3::y(), &tangent, 1e-3).unwrap_or_else(|| {
            perpendicular_part(previous.map_or(Vec3::x(), |(reference, _)| reference))
        });
        let mut up = roll_about_tangent(&level_up, &tangent, degrees.to_radians());
        // The level up vector flips as the track passes through the vertical. Some files add 180°
        // to the roll there, and some do not.
        let is_level_flipped =
            previous.is_some_and(|(reference, _)| reference.dot(&level_up) < 0.0);
        let reference = if is_level_flipped { -level_up } else { level_up };
        if is_level_flipped && previous.is_some_and(|(_, previous_up)| previous_up.dot(&up) < 0.0) {
            up = -up;
        }
        previous = Some((reference, up));
        ups.push(up);
    }
    let has_long_step = degrees.windows(2).any(|pair| (pair[1] - pair[0]).abs() > 180.0);
    notices.push(FormatNotice::RollFromLevel { has_long_step }.into());
    design.bank = Banking::Up(ups);
    Ok(())
}

fn build_curve(design: &TrackDesign, flags: &Overrides) -> Result<Curve, FileProblem> {
    Curve::build(&design.shape, None, corner_rounding(flags), flags.or_defaults().smooth)
        .map_err(FileProblem::new)
}

/// Turns up vectors at fractions of the length into roll keys.
pub fn bank_from_up_vectors(
    design: &mut TrackDesign,
    import: &ImportedShape,
    fractions: &[f64],
    flags: &Overrides,
) -> Result<(), FileProblem> {
    let Banking::Up(ups) = &design.bank else { return Ok(()) };
    let curve = build_curve(design, flags)?;
    let indexed_ups = fractions.iter().zip(ups).enumerate();
    let rolls = curve.roll_angles_from_up_vectors(
        indexed_ups.map(|(index, (fraction, up))| (index, fraction * curve.length(), *up)),
    );
    let rolls = rolls.map_err(|error: CurveError| import.locate_curve_error(&error))?;
    // Each key's handles follow the slope between its neighbours, or at an end toward its only one.
    let key = |index: usize| {
        let before = rolls[index.saturating_sub(1)];
        let after = rolls[(index + 1).min(rolls.len() - 1)];
        let (s, roll) = rolls[index];
        let slope = (after.1 - before.1) / (after.0 - before.0).max(f64::MIN_POSITIVE);
        roll_key_from_slopes(
            s,
            roll.to_degrees(),
            [slope.to_degrees(); 2],
            [before.0, after.0].map(Some),
        )
    };
    design.bank = Banking::Roll((0..rolls.len()).map(key).collect());
    Ok(())
}

/// Moves points on the rails along their up vectors, by the `offset` setting, to the heartline.
pub fn raise_to_heartline(
    design: &mut TrackDesign,
    flags: &Overrides,
    notices: &mut Vec<TrackNotice>,
) -> Result<(), FileProblem> {
    if let Banking::Roll(keys) = &design.bank {
        // The offset of a spline is not itself a spline, so the curve is sampled as points.
        let curve = build_curve(design, flags)?.with_roll_keys(keys).map_err(FileProblem::new)?;
        let interval_count = (2.0 * curve.length()).ceil().clamp(8.0, 500_000.0);
        let samples = (0..=interval_count as u32)
            .map(|i| curve.point_at_s(curve.length() * f64::from(i) / interval_count, 0));
        let (points, ups) =
            samples.map(|sample| (sample.position, curve.authored_up(&sample))).unzip();
        design.shape = CurveDefinition::Points(points);
        design.bank = Banking::Up(ups);
    }
    let (CurveDefinition::Points(points), Banking::Up(ups)) = (&mut design.shape, &design.bank)
    else {
        notices.push(TrackNotice::RailsWithoutUpVector);
        return Ok(());
    };
    let offset = flags.or_defaults().offset;
    // Every copy of a repeated point moves to the same place, even if their up vectors differ.
    let mut previous: Option<[Vec3; 2]> = None;
    for (point, up) in points.iter_mut().zip(ups) {
        let raised = [*point, *point + up.try_normalize(0.0).unwrap_or_default() * offset];
        let [rail, heart] = previous.filter(|[rail, _]| rail == point).unwrap_or(raised);
        previous = Some([rail, heart]);
        *point = heart;
    }
    if flags.line.is_none() {
        notices.push(TrackNotice::AssumedRails(offset));
    }
    Ok(())
}
