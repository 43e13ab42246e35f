//! Reading a track file, with every check that can be made before the curve is built.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::explain::explain_json_error;
use super::schema::{
    BankEntry, BoundedList, ControlPointList, KeyEntry, PointEntry, TrackFileSchema, ZoneEntry,
};
use super::{VERSION, num_opt};
use crate::curve::{BezierSegment, CurveDefinition, POSITION_TOLERANCE, Vec3};
use crate::files::{FileProblem, FixHint};
use crate::solver::{self, Zone, ZoneKind};
use crate::track::design::{Banking, NamedSection, TrackDesign, map_key};
use crate::track::formats::loose_json::to_strict_json;
use crate::track::zone_check::{try_new_zone, try_with_onset};
use crate::track::zone_edit::DEFAULT_ACCEL;
use crate::track::{FormatNotice, MAX_ZONES, Overrides, TrackNotice};

pub fn read(text: &str, notices: &mut Vec<TrackNotice>) -> Result<TrackDesign, FileProblem> {
    let json = to_strict_json(text, &["name", "description"]);
    if num_opt::is_num_opt_json(&json) {
        return num_opt::build_design(parse_json(&json)?, notices);
    }
    let first_bytes = first_non_blank_bytes(&json);
    let file = parse_track_file(&json, &first_bytes)?;
    check_version(file.version)?;
    let shape = build_shape(file.points, file.keys, file.segments, notices)?;
    if file.closed == Some(true) {
        check_ends_meet(&shape)?;
    }
    let bank = build_banking(file.bank, &shape)?;
    let zones = check_list_length(file.zones, "zones")?;
    let sections = check_list_length(file.sections, "sections")?;
    check_sections(&sections)?;
    let settings = file.settings.unwrap_or_default().0;
    check_has_no_options(&settings)?;
    let zones = zones.iter().enumerate().map(|(index, entry)| build_zone(index, entry, notices));
    Ok(TrackDesign {
        name: file.name,
        description: file.description,
        shape,
        closed: file.closed,
        bank,
        settings,
        zones: zones.collect::<Result<_, _>>()?,
        sections,
        unmodelled: file.unmodelled.map(|list| list.0).unwrap_or_default(),
        is_track_file: first_bytes.starts_with(b"{"),
    })
}

/// The first non-blank bytes, which tell a list of points, a list of keys and a track apart.
fn first_non_blank_bytes(json: &[u8]) -> Vec<u8> {
    json.iter().filter(|byte| !byte.is_ascii_whitespace()).take(5).copied().collect()
}

fn parse_track_file(json: &[u8], first_bytes: &[u8]) -> Result<TrackFileSchema, FileProblem> {
    match first_bytes {
        [b'[', b'[', ..] | [b'[', b'{', b'"', b'x'..=b'z', b'"'] => {
            Ok(TrackFileSchema { points: Some(parse_json(json)?), ..TrackFileSchema::default() })
        }
        [b'[', ..] => {
            Ok(TrackFileSchema { keys: Some(parse_json(json)?), ..TrackFileSchema::default() })
        }
        // A newer file may have fields that this version lacks, so a version error takes priority.
        _ => parse_json(json)
            .map_err(|problem| check_version(stated_version(json)).err().unwrap_or(problem)),
    }
}

/// Points and keys can be joined up, but segments must close by themselves.
fn check_ends_meet(shape: &CurveDefinition) -> Result<(), FileProblem> {
    let CurveDefinition::Segments(segments) = shape else { return Ok(()) };
    let ends = segments.first().zip(segments.last());
    if ends.is_some_and(|(first, last)| (first.start() - last.end()).norm() > POSITION_TOLERANCE) {
        let message = "the last segment does not end where the first begins; join them";
        return Err(FileProblem::at_location("closed", message));
    }
    Ok(())
}

fn build_banking(bank: Option<BankEntry>, shape: &CurveDefinition) -> Result<Banking, FileProblem> {
    let (count, noun) = match shape {
        CurveDefinition::Points(points) => (points.len(), "points"),
        CurveDefinition::Keys(keys) => (keys.len(), "keys"),
        CurveDefinition::Segments(segments) => (segments.len() + 1, "ends of segments"),
    };
    match bank.unwrap_or(BankEntry::Rule(solver::Bank::Auto)) {
        BankEntry::Rule(bank) => Ok(Banking::Rule(bank)),
        BankEntry::Roll(keys) => Ok(Banking::Roll(keys.into_keys().collect())),
        BankEntry::Up(ups) if ups.0.len() == count => Ok(Banking::Up(points_to_vectors(ups))),
        BankEntry::Up(ups) => {
            let found = ups.0.len();
            let message =
                format!("there are {found} up vectors for {count} {noun}; give one for each");
            Err(FileProblem::at_location("bank.up", message))
        }
    }
}

/// Returns the zones or sections in the list named `field`, or an error if there are too many.
fn check_list_length<T>(list: Option<BoundedList<T>>, field: &str) -> Result<Vec<T>, FileProblem> {
    let items = list.map(|list| list.0).unwrap_or_default();
    if items.len() > MAX_ZONES {
        let message = format!("there are more than the limit of {MAX_ZONES} {field}; join some");
        return Err(FileProblem::at_location(field, message));
    }
    Ok(items)
}

fn check_sections(sections: &[NamedSection]) -> Result<(), FileProblem> {
    let Some(index) = sections.iter().position(|section| section.to <= section.from) else {
        return Ok(());
    };
    let message = "the section ends before it begins; make `to` the greater";
    Err(FileProblem::at_location(format!("sections[{index}].to"), message))
}

fn check_has_no_options(settings: &Overrides) -> Result<(), FileProblem> {
    let Some((option, _)) = settings.given_settings().find(|(setting, _)| setting.is_option) else {
        return Ok(());
    };
    let cause = format!("`{}` is an option, not a setting of the track", option.name);
    let problem = FileProblem::at_location(format!("settings.{}", option.name), cause);
    Err(problem.with_fix_hint(FixHint::PassAsOption(option.name)))
}

fn build_shape(
    points: Option<BoundedList<PointEntry>>,
    keys: Option<BoundedList<KeyEntry<PointEntry>>>,
    segments: Option<BoundedList<ControlPointList>>,
    notices: &mut Vec<TrackNotice>,
) -> Result<CurveDefinition, FileProblem> {
    match (points, keys, segments) {
        (Some(points), None, None) => {
            notices.extend(check_missing_z("points", &points.0)?);
            Ok(CurveDefinition::Points(points_to_vectors(points)))
        }
        (None, Some(keys), None) => {
            let keys: Vec<_> = keys.into_keys().collect();
            let values: Vec<PointEntry> = keys.iter().map(|key| key.value).collect();
            notices.extend(check_missing_z("keys", &values)?);
            Ok(CurveDefinition::Keys(
                keys.into_iter().map(|key| map_key(key, |point| point.position)).collect(),
            ))
        }
        (None, None, Some(BoundedList(segments))) => {
            let has_valid_length = |controls: &ControlPointList| {
                (2..=BezierSegment::MAX_CONTROLS).contains(&controls.0.len())
            };
            if let Some(index) = segments.iter().position(|segment| !has_valid_length(segment)) {
                let message = "a segment has 2 to 8 control points; give that many";
                return Err(FileProblem::at_location(format!("segments[{index}]"), message));
            }
            let starts: Vec<PointEntry> = segments.iter().map(|segment| segment.0[0]).collect();
            notices.extend(check_missing_z("segments", &starts)?);
            Ok(CurveDefinition::Segments(
                segments.into_iter().map(points_to_vectors).map(BezierSegment).collect(),
            ))
        }
        (None, None, None) => Err(FileProblem::new("there is no curve; add `points` or `keys`")),
        _ => Err(FileProblem::new(
            "there is more than one of `points`, `keys` and `segments`; keep one",
        )),
    }
}

/// Returns a notice if every point of `field` lacks z, and an error if only some do.
fn check_missing_z(field: &str, points: &[PointEntry]) -> Result<Option<TrackNotice>, FileProblem> {
    let Some(index) = points.iter().position(|point| point.lacks_z) else { return Ok(None) };
    if points.iter().all(|point| point.lacks_z) {
        return Ok(Some(FormatNotice::VerticalPlane.into()));
    }
    let message = "z is missing, which other points have; give three numbers";
    Err(FileProblem::at_location(format!("{field}[{index}]"), message))
}

fn points_to_vectors<const MAX_KEPT: usize>(
    points: BoundedList<PointEntry, MAX_KEPT>,
) -> Vec<Vec3> {
    points.0.into_iter().map(|point| point.position).collect()
}

fn parse_json<T: DeserializeOwned>(json: &[u8]) -> Result<T, FileProblem> {
    let mut deserializer = serde_json::Deserializer::from_slice(json);
    let parsed = serde_path_to_error::deserialize(&mut deserializer);
    let parsed = parsed
        .map_err(|failure| explain_json_error(&failure.path().to_string(), failure.inner()))?;
    deserializer.end().map_err(|error| explain_json_error(".", &error))?;
    Ok(parsed)
}

fn stated_version(json: &[u8]) -> Option<f64> {
    #[derive(Deserialize)]
    struct Versioned {
        version: f64,
    }
    serde_json::from_slice::<Versioned>(json).ok().map(|file| file.version)
}

fn check_version(version: Option<f64>) -> Result<(), FileProblem> {
    let message = match version {
        Some(version) if version >= f64::from(VERSION + 1) => {
            format!(
                "the file is version {version} and this program reads up to version {VERSION}; \
                 upgrade heartline"
            )
        }
        Some(version) if version < 1.0 || version.fract() != 0.0 => {
            format!("there is no version {version}; write 1 to {VERSION}")
        }
        _ => return Ok(()),
    };
    Err(FileProblem::at_location("version", message))
}

fn build_zone(
    index: usize,
    entry: &ZoneEntry,
    notices: &mut Vec<TrackNotice>,
) -> Result<Zone, FileProblem> {
    let &ZoneEntry { kind, from, to, speed, accel, onset } = entry;
    let assumed_accel = (accel.is_none() && kind != ZoneKind::Lift).then_some(DEFAULT_ACCEL);
    let notice = assumed_accel.map(|accel| FormatNotice::AssumedAccel(accel).into());
    // One notice serves for every zone.
    notices.extend(notice.filter(|notice| !notices.contains(notice)));
    try_new_zone(kind, from..to, speed, accel.or(assumed_accel))
        .and_then(|zone| onset.map_or(Ok(zone), |seconds| try_with_onset(zone, seconds)))
        .map_err(|error| {
            FileProblem::at_location(format!("zones[{index}].{}", error.field()), error)
        })
}
