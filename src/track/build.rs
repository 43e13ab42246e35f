//! From a file and the user's flags to a track that is ready to ride.

use std::sync::Arc;

use super::design::{Banking, TrackDesign, corner_rounding};
use super::formats::ParsedTrackFile;
use super::setting_types::VaryingCoefficient;
use super::variable;
use super::{
    MAX_TICKS, Overrides, Track, TrackNotice, TrackSource, TrackVariable, import, plausibility,
    repeats,
};
use crate::curve::{
    Curve, CurveDefinition, CurveError, DistanceProfile, Vec3, distinct_point_indices,
};
use crate::files::{FileError, FileProblem};
use crate::solver::Bank;
use crate::text::{escape_control_chars, truncate_with_ellipsis};

/// The fraction of the length by which a zone may overshoot the end, as corner rounding and
/// smoothing change the length.
const MAX_ZONE_OVERSHOOT_FRACTION: f64 = 0.05;
/// The metres by which a zone may overshoot the end without a notice.
const SILENT_ZONE_OVERSHOOT: f64 = 0.5;

impl Track {
    /// Builds a track. Flags override the file, which overrides the defaults.
    pub(crate) fn build(source: Arc<TrackSource>, flags: Overrides) -> Result<Self, FileError> {
        let given_name = source.given_name.clone();
        Self::assemble(source, flags).map_err(|problem| problem.in_file(&given_name))
    }

    fn assemble(source: Arc<TrackSource>, flags: Overrides) -> Result<Self, FileProblem> {
        let mut notices = source.notices.clone();
        let mut design = resolve_design(&source.content, &flags, &mut notices)?;
        let settings = design.settings.or_defaults();
        let dt = settings.dt;
        let max_time = settings.max_time;
        if max_time / dt > MAX_TICKS * (1.0 + 1e-9) {
            return Err(FileProblem::new(format!(
                "dt {dt} for up to {max_time} s is over the limit of 100 million ticks; raise dt, \
                 or lower max_time to {:.1}",
                dt * MAX_TICKS
            )));
        }
        let curve = build_banked_curve(&design, &source.content)?;
        let friction = coefficient_profile(&settings.friction, "friction")?;
        let drag = coefficient_profile(&settings.drag, "drag")?;
        if matches!(source.content, ParsedTrackFile::Import(_)) {
            notices.extend(import::axis_and_scale_notices(&curve, &flags));
            if flags.no_lift != Some(true) {
                design.zones.extend(import::assumed_lift(&curve, &settings, &mut notices));
            }
        }
        flags.zones.iter().for_each(|edit| edit.apply(&mut design.zones));
        variable::apply_zone_overrides(&mut design.zones, &flags.field_overrides)?;
        check_zones(&design, curve.length(), &mut notices)?;
        check_start(settings.start, &curve)?;
        add_curve_notices(&design, &curve, &mut notices);
        notices.extend(plausibility::plausibility_notices(&design, &curve, &settings));
        design.unmodelled.sort_unstable();
        design.unmodelled.dedup();
        // Notices that withhold the verdict come first.
        notices.splice(0..0, design.unmodelled.iter().copied().map(TrackNotice::Unmodelled));

        let name = design.name.get_or_insert_with(|| source.default_track_name());
        let name = escape_control_chars(&truncate_with_ellipsis(name.trim(), 80)).into_owned();
        let ground =
            curve.sample_points().map(|point| point.position.y).fold(f64::INFINITY, f64::min);
        let track = Self {
            ground,
            name,
            source,
            flags,
            settings,
            design,
            curve,
            train: None,
            friction,
            drag,
            notices,
        };
        for (track_field, _) in &track.flags.field_overrides {
            track.check_variable_exists(TrackVariable::Field(*track_field))?;
        }
        track.with_train()
    }
}

/// Converts a parsed file to a design, and applies the flags and the assumptions for its format.
fn resolve_design(
    content: &ParsedTrackFile,
    flags: &Overrides,
    notices: &mut Vec<TrackNotice>,
) -> Result<TrackDesign, FileProblem> {
    if !matches!(content, ParsedTrackFile::Park(_))
        && (flags.coaster.is_some() || flags.track.is_some())
    {
        notices.push(TrackNotice::NotAPark);
    }
    if !matches!(content, ParsedTrackFile::Park(_))
        && flags.wheelbase.is_some_and(|metres| metres > 0.0)
    {
        notices.push(TrackNotice::WheelbaseIsForParks);
    }
    let mut design = match content {
        ParsedTrackFile::Design(design) => design.clone(),
        ParsedTrackFile::Import(import) => import.design.clone(),
        ParsedTrackFile::Park(park) => park.build_design(flags, notices)?,
    };
    variable::apply_point_overrides(&mut design, &flags.field_overrides);
    if let Some(up) = flags.up {
        design.rotate_to_y_up(up);
    }
    if let Some(scale) = flags.scale {
        design.scale(scale);
    }
    notices.extend(repeats::merge_near_duplicates(&mut design.shape, design.closed == Some(true)));
    match content {
        ParsedTrackFile::Import(import) => {
            import::apply_import_defaults(&mut design, import, flags, notices)?
        }
        ParsedTrackFile::Park(_) => {
            import::assume_friction_and_drag(&mut design, flags, notices);
            if flags.no_lift == Some(true) {
                notices.push(TrackNotice::ParkHasItsLifts);
            }
        }
        ParsedTrackFile::Design(_) if flags.line.is_some() || flags.no_lift == Some(true) => {
            notices.push(TrackNotice::NotAnImport);
        }
        ParsedTrackFile::Design(_) => {}
    }
    match (flags.bank, &design.bank) {
        (None, _) | (Some(Bank::Authored), Banking::Up(_) | Banking::Roll(_)) => {}
        (Some(bank), _) => design.bank = Banking::Rule(bank),
    }
    design.settings = design.settings.overridden_by(flags);
    Ok(design)
}

fn build_banked_curve(
    design: &TrackDesign,
    content: &ParsedTrackFile,
) -> Result<Curve, FileProblem> {
    let locate_error = |field: &str, error: CurveError| match (content, error.index()) {
        (ParsedTrackFile::Import(import), _) => import.locate_curve_error(&error),
        (ParsedTrackFile::Park(_), _) => FileProblem::new(error),
        (ParsedTrackFile::Design(_), Some(index)) => {
            FileProblem::at_location(format!("{field}[{index}]"), error)
        }
        (ParsedTrackFile::Design(_), None) => FileProblem::at_location(field, error),
    };
    let smooth = design.settings.or_defaults().smooth;
    let field = match design.shape {
        CurveDefinition::Points(_) => "points",
        CurveDefinition::Keys(_) => "keys",
        CurveDefinition::Segments(_) => "segments",
    };
    let curve =
        Curve::build(&design.shape, design.closed, corner_rounding(&design.settings), smooth)
            .map_err(|error| locate_error(field, error))?;
    match &design.bank {
        Banking::Rule(_) => Ok(curve),
        Banking::Roll(keys) => {
            curve.with_roll_keys(keys).map_err(|error| locate_error("bank.roll", error))
        }
        Banking::Up(ups) => {
            let parameters = up_vector_parameters(&design.shape, curve.is_closed());
            let ups_by_parameter: Vec<(f64, Vec3)> =
                parameters.iter().map(|&(index, u)| (u, ups[index])).collect();
            curve.with_smoothed_up_vectors(&ups_by_parameter, smooth).map_err(|error| match error {
                CurveError::UpAlongTangent { index } => locate_error(
                    "bank.up",
                    CurveError::UpAlongTangent { index: parameters[index].0 },
                ),
                other => locate_error("bank.up", other),
            })
        }
    }
}

/// The index and `u` of each up vector that is used. Those of repeated points are skipped.
fn up_vector_parameters(shape: &CurveDefinition, is_closed: bool) -> Vec<(usize, f64)> {
    match shape {
        CurveDefinition::Points(points) => distinct_point_indices(points, is_closed)
            .into_iter()
            .zip((0..).map(f64::from))
            .collect(),
        CurveDefinition::Keys(keys) => keys.iter().map(|key| key.t).enumerate().collect(),
        CurveDefinition::Segments(segments) => {
            (0..=segments.len()).map(|joint| (joint, joint as f64)).collect()
        }
    }
}

fn coefficient_profile(
    coefficient: &VaryingCoefficient,
    name: &str,
) -> Result<DistanceProfile, FileProblem> {
    match coefficient {
        VaryingCoefficient::Keys(keys) => DistanceProfile::from_keys(keys)
            .map_err(|error| FileProblem::at_location(format!("settings.{name}"), error)),
        VaryingCoefficient::Constant(number) => Ok(DistanceProfile::constant(*number)),
    }
}

fn check_zones(
    design: &TrackDesign,
    length: f64,
    notices: &mut Vec<TrackNotice>,
) -> Result<(), FileProblem> {
    for (index, zone) in design.zones.iter().enumerate() {
        let kind = zone.kind.name();
        let from = zone.from;
        let to = zone.to;
        if from < 0.0 || from >= length || to > length * (1.0 + MAX_ZONE_OVERSHOOT_FRACTION) {
            return Err(FileProblem::at_location(
                format!("zones[{index}]"),
                format!(
                    "the {kind} from {from} m to {to} m is off the track; keep it between 0 and \
                     {length:.1} m"
                ),
            ));
        } else if to > length + SILENT_ZONE_OVERSHOOT {
            notices.push(TrackNotice::ZoneCutShort { zone: *zone, length });
        }
    }
    Ok(())
}

fn check_start(start: f64, curve: &Curve) -> Result<(), FileProblem> {
    let (end, reason) = match curve.first_barrier() {
        _ if start == 0.0 => return Ok(()),
        Some(barrier) => (barrier.s, "has a gap or a corner"),
        None => (curve.length(), "ends"),
    };
    if start < end {
        return Ok(());
    }
    Err(FileProblem::new(format!(
        "start cannot be {start}, as the track {reason} at {end:.1} m; give less than that"
    )))
}

fn add_curve_notices(design: &TrackDesign, curve: &Curve, notices: &mut Vec<TrackNotice>) {
    let rounding = curve.corner_report();
    let settings = design.settings.or_defaults();
    if rounding.min_radius.is_some() {
        notices.push(TrackNotice::RoundedCorners { rounding, radius: settings.corner_radius });
    }
    if rounding.eased_count > 0 {
        notices.push(TrackNotice::EasedKeys(rounding.eased_count));
    }

    if curve.is_closed() && design.closed.is_none() {
        notices.push(TrackNotice::Closed);
    } else if !curve.is_closed() && settings.laps > 1 {
        notices.push(TrackNotice::LapsIgnored);
    }
    let crosses_seam = settings.laps > 1 || settings.start > 0.0;
    let jump = curve.seam_roll_jump().filter(|jump| crosses_seam && jump.abs() > 1e-3);
    notices.extend(jump.map(TrackNotice::SeamJump));
}
