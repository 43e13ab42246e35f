//! Reading a track file, and checking all that needs no curve to check.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::explain::explain;
use super::schema::{Bank, Controls, File, KeyEntry, List, Point, ZoneEntry};
use super::{VERSION, original};
use crate::curve::{POSITION_TOLERANCE, BezierSegment, CurveDefinition, Vec3};
use crate::files::{FixHint, FileProblem};
use crate::solver::{self, Zone, ZoneKind};
use crate::track::design::{Banking, Design, NamedSection, map_key};
use crate::track::formats::loose_json::tidied;
use crate::track::zone_edit::USUAL_ACCEL;
use crate::track::{FormatNotice, MAX_ZONES, Overrides, TrackNotice, checked_zone};

pub fn read(text: &str, notices: &mut Vec<TrackNotice>) -> Result<Design, FileProblem> {
    let json = tidied(text, &["name", "description"]);
    if original::is_original(&json) {
        return original::design(parse(&json)?, notices);
    }
    let opening = opening(&json);
    let file = file(&json, &opening)?;
    check_version(file.version)?;
    let shape = shape(file.points, file.keys, file.segments, notices)?;
    if file.closed == Some(true) {
        check_ends_meet(&shape)?;
    }
    let bank = banking(file.bank, &shape)?;
    let zones = limited(file.zones, "zones")?;
    let sections = limited(file.sections, "sections")?;
    check_sections(&sections)?;
    let settings = file.settings.unwrap_or_default().0;
    check_has_no_options(&settings)?;
    let zones = zones.iter().enumerate().map(|(index, entry)| zone(index, entry, notices));
    Ok(Design {
        name: file.name,
        description: file.description,
        shape,
        closed: file.closed,
        bank,
        settings,
        zones: zones.collect::<Result<_, _>>()?,
        sections,
        unmodelled: file.unmodelled.map(|list| list.0).unwrap_or_default(),
        is_own: opening.starts_with(b"{"),
    })
}

/// The first non-blank bytes, which tell a list of points, a list of keys and a track apart.
fn opening(json: &[u8]) -> Vec<u8> {
    json.iter().filter(|byte| !byte.is_ascii_whitespace()).take(5).copied().collect()
}

fn file(json: &[u8], opening: &[u8]) -> Result<File, FileProblem> {
    match opening {
        [b'[', b'[', ..] | [b'[', b'{', b'"', b'x'..=b'z', b'"'] => {
            Ok(File { points: Some(parse(json)?), ..File::default() })
        }
        [b'[', ..] => Ok(File { keys: Some(parse(json)?), ..File::default() }),
        // A newer file may have fields that this version lacks, so a version error takes priority.
        _ => parse(json)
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

fn banking(bank: Option<Bank>, shape: &CurveDefinition) -> Result<Banking, FileProblem> {
    let (count, noun) = match shape {
        CurveDefinition::Points(points) => (points.len(), "points"),
        CurveDefinition::Keys(keys) => (keys.len(), "keys"),
        CurveDefinition::Segments(segments) => (segments.len() + 1, "ends of segments"),
    };
    match bank.unwrap_or(Bank::Rule(solver::Bank::Auto)) {
        Bank::Rule(bank) => Ok(Banking::Rule(bank)),
        Bank::Roll(keys) => Ok(Banking::Roll(keys.keys().collect())),
        Bank::Up(ups) if ups.0.len() == count => Ok(Banking::Up(vectors(ups))),
        Bank::Up(ups) => {
            let found = ups.0.len();
            let message =
                format!("there are {found} up vectors for {count} {noun}; give one for each");
            Err(FileProblem::at_location("bank.up", message))
        }
    }
}

/// Returns the zones or sections in the list named `field`, or an error if there are too many.
fn limited<T>(list: Option<List<T>>, field: &str) -> Result<Vec<T>, FileProblem> {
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
    let Some((option, _)) = settings.given().find(|(setting, _)| setting.is_option) else {
        return Ok(());
    };
    let cause = format!("`{}` is about reading a file", option.name);
    let problem = FileProblem::at_location(format!("settings.{}", option.name), cause);
    Err(problem.with_fix_hint(FixHint::PassAsOption(option.name)))
}

fn shape(
    points: Option<List<Point>>,
    keys: Option<List<KeyEntry<Point>>>,
    segments: Option<List<Controls>>,
    notices: &mut Vec<TrackNotice>,
) -> Result<CurveDefinition, FileProblem> {
    match (points, keys, segments) {
        (Some(points), None, None) => {
            notices.extend(flatness("points", &points.0)?);
            Ok(CurveDefinition::Points(vectors(points)))
        }
        (None, Some(keys), None) => {
            let keys: Vec<_> = keys.keys().collect();
            let values: Vec<Point> = keys.iter().map(|key| key.value).collect();
            notices.extend(flatness("keys", &values)?);
            Ok(CurveDefinition::Keys(keys.into_iter().map(|key| map_key(key, |point| point.at)).collect()))
        }
        (None, None, Some(List(segments))) => {
            let is_sound =
                |controls: &Controls| (2..=BezierSegment::MAX_CONTROLS).contains(&controls.0.len());
            if let Some(index) = segments.iter().position(|segment| !is_sound(segment)) {
                let message = "a segment has 2 to 8 control points; give that many";
                return Err(FileProblem::at_location(format!("segments[{index}]"), message));
            }
            let starts: Vec<Point> = segments.iter().map(|segment| segment.0[0]).collect();
            notices.extend(flatness("segments", &starts)?);
            Ok(CurveDefinition::Segments(segments.into_iter().map(vectors).map(BezierSegment).collect()))
        }
        (None, None, None) => Err(FileProblem::new("there is no curve; add `points` or `keys`")),
        _ => {
            Err(FileProblem::new("there is more than one of `points`, `keys` and `segments`; keep one"))
        }
    }
}

/// Returns a notice if every point of `field` lacks z, and an error if only some do.
fn flatness(field: &str, points: &[Point]) -> Result<Option<TrackNotice>, FileProblem> {
    let Some(index) = points.iter().position(|point| point.is_flat) else { return Ok(None) };
    if points.iter().all(|point| point.is_flat) {
        return Ok(Some(FormatNotice::UprightPlane.into()));
    }
    let message = "z is missing, which other points have; give three numbers";
    Err(FileProblem::at_location(format!("{field}[{index}]"), message))
}

fn vectors<const MAX_KEPT: usize>(points: List<Point, MAX_KEPT>) -> Vec<Vec3> {
    points.0.into_iter().map(|point| point.at).collect()
}

fn parse<T: DeserializeOwned>(json: &[u8]) -> Result<T, FileProblem> {
    let mut reader = serde_json::Deserializer::from_slice(json);
    let parsed = serde_path_to_error::deserialize(&mut reader);
    let parsed = parsed.map_err(|failure| explain(&failure.path().to_string(), failure.inner()))?;
    reader.end().map_err(|error| explain(".", &error))?;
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
                "the file is version {version} and this program reads up to version {VERSION}; upgrade heartline"
            )
        }
        Some(version) if version < 1.0 || version.fract() != 0.0 => {
            format!("there is no version {version}; write 1 to {VERSION}")
        }
        _ => return Ok(()),
    };
    Err(FileProblem::at_location("version", message))
}

fn zone(index: usize, entry: &ZoneEntry, notices: &mut Vec<TrackNotice>) -> Result<Zone, FileProblem> {
    let &ZoneEntry { kind, from, to, speed, accel, onset } = entry;
    let assumed = (accel.is_none() && kind != ZoneKind::Lift).then_some(USUAL_ACCEL);
    let notice = assumed.map(|accel| FormatNotice::AssumedAccel(accel).into());
    // One notice serves for every zone.
    notices.extend(notice.filter(|notice| !notices.contains(notice)));
    checked_zone(kind, from..to, speed, accel.or(assumed))
        .and_then(|zone| onset.map_or(Ok(zone), |seconds| checked_onset(zone, seconds)))
        .map_err(|(field, why)| FileProblem::at_location(format!("zones[{index}].{field}"), why))
}

fn checked_onset(zone: Zone, seconds: f64) -> Result<Zone, (&'static str, String)> {
    let why = if zone.kind == ZoneKind::Lift {
        "a lift catches the car at once; remove `onset`, or make it a launch".into()
    } else if seconds != 0.0 && !(0.001..=10.0).contains(&seconds) {
        format!("an onset cannot be {seconds}; give 0, or 0.001 to 10 s")
    } else {
        return Ok(zone.with_onset(seconds));
    };
    Err(("onset", why))
}
