//! Reading a track file, and checking all that needs no curve to check.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::explain::explain;
use super::schema::{Bank, Controls, File, KeyEntry, List, Point, ZoneEntry};
use super::{VERSION, original};
use crate::curve::{SAME_PLACE, Segment, Shape, Vec3};
use crate::files::{Mend, Problem};
use crate::solver::{self, Zone, ZoneKind};
use crate::track::design::{Banking, Design, map_key};
use crate::track::formats::loose_json::tidied;
use crate::track::{FormatNotice, MAX_ZONES, TrackNotice, checked_zone};

pub fn read(text: &str, notices: &mut Vec<TrackNotice>) -> Result<Design, Problem> {
    let json = tidied(text, &["name", "description"]);
    if original::is_original(&json) {
        return original::design(parse(&json)?, notices);
    }
    let blank = |byte: &&u8| byte.is_ascii_whitespace();
    let opening: Vec<u8> = json.iter().filter(|byte| !blank(byte)).take(5).copied().collect();
    let file = match opening[..] {
        [b'[', b'[', ..] | [b'[', b'{', b'"', b'x'..=b'z', b'"'] => {
            File { points: Some(parse(&json)?), ..File::default() }
        }
        [b'[', ..] => File { keys: Some(parse(&json)?), ..File::default() },
        // A newer file may well have fields that this version lacks, and its age is the real news.
        _ => parse(&json)
            .map_err(|problem| check_version(stated_version(&json)).err().unwrap_or(problem))?,
    };
    check_version(file.version)?;
    let shape = shape(file.points, file.keys, file.segments, notices)?;
    let (count, noun) = match &shape {
        Shape::Points(points) => (points.len(), "points"),
        Shape::Keys(keys) => (keys.len(), "keys"),
        Shape::Segments(segments) => (segments.len() + 1, "ends of segments"),
    };
    if let (Shape::Segments(segments), Some(true)) = (&shape, file.closed)
        && segments
            .first()
            .zip(segments.last())
            .is_some_and(|(a, b)| (a.start() - b.end()).norm() > SAME_PLACE)
    {
        return Err(Problem::at(
            "closed",
            "the last segment does not end where the first begins; join them",
        ));
    }
    let bank = match file.bank.unwrap_or(Bank::Rule(solver::Bank::Auto)) {
        Bank::Rule(bank) => Banking::Rule(bank),
        Bank::Roll(keys) => Banking::Roll(keys.keys().collect()),
        Bank::Up(ups) if ups.0.len() == count => Banking::Up(vectors(ups)),
        Bank::Up(ups) => {
            return Err(Problem::at(
                "bank.up",
                format!(
                    "there are {} up vectors for {count} {noun}; give one for each",
                    ups.0.len()
                ),
            ));
        }
    };
    let zones = file.zones.map(|zones| zones.0).unwrap_or_default();
    if zones.len() > MAX_ZONES {
        return Err(Problem::at(
            "zones",
            format!("there are more than the limit of {MAX_ZONES} zones; join some"),
        ));
    }
    let sections = file.sections.map(|sections| sections.0).unwrap_or_default();
    if sections.len() > MAX_ZONES {
        return Err(Problem::at(
            "sections",
            format!("there are more than the limit of {MAX_ZONES} sections; join some"),
        ));
    } else if let Some(index) = sections.iter().position(|section| section.to <= section.from) {
        return Err(Problem::at(
            format!("sections[{index}].to"),
            "the section ends before it begins; make `to` the greater",
        ));
    }
    let settings = file.settings.unwrap_or_default().0;
    if let Some((option, _)) = settings.given().find(|(setting, _)| setting.is_option) {
        let cause = format!("`{}` is about reading a file", option.name);
        let problem = Problem::at(format!("settings.{}", option.name), cause);
        return Err(problem.mended_by(Mend::GiveOutside(option.name)));
    }
    Ok(Design {
        is_own: opening.first() == Some(&b'{'),
        sections,
        unmodelled: file.unmodelled.map(|list| list.0).unwrap_or_default(),
        name: file.name,
        description: file.description,
        shape,
        closed: file.closed,
        bank,
        settings,
        zones: zones
            .iter()
            .enumerate()
            .map(|(index, entry)| zone(index, entry))
            .collect::<Result<_, _>>()?,
    })
}

fn shape(
    points: Option<List<Point>>,
    keys: Option<List<KeyEntry<Point>>>,
    segments: Option<List<Controls>>,
    notices: &mut Vec<TrackNotice>,
) -> Result<Shape, Problem> {
    let (field, values, shape): (_, Vec<Point>, _) = match (points, keys, segments) {
        (Some(points), None, None) => ("points", points.0.clone(), Shape::Points(vectors(points))),
        (None, Some(keys), None) => {
            let keys: Vec<_> = keys.keys().collect();
            let shape =
                Shape::Keys(keys.iter().map(|key| map_key(*key, |point| point.at)).collect());
            ("keys", keys.iter().map(|key| key.value).collect(), shape)
        }
        (None, None, Some(List(segments))) => {
            if let Some(index) =
                segments.iter().position(|it| !(2..=Segment::MAX_CONTROLS).contains(&it.0.len()))
            {
                return Err(Problem::at(
                    format!("segments[{index}]"),
                    "a segment has 2 to 8 control points; give that many",
                ));
            }
            let starts = segments.iter().map(|segment| segment.0[0]).collect();
            (
                "segments",
                starts,
                Shape::Segments(segments.into_iter().map(vectors).map(Segment).collect()),
            )
        }
        (None, None, None) => {
            return Err(Problem::new("there is no curve; add `points` or `keys`"));
        }
        _ => {
            return Err(Problem::new(
                "there is more than one of `points`, `keys` and `segments`; keep one",
            ));
        }
    };
    match values.iter().position(|point| point.is_flat) {
        Some(_) if values.iter().all(|point| point.is_flat) => {
            notices.push(FormatNotice::UprightPlane.into())
        }
        Some(index) => {
            return Err(Problem::at(
                format!("{field}[{index}]"),
                "z is missing, which other points have; give three numbers",
            ));
        }
        None => {}
    }
    Ok(shape)
}

fn vectors<const MOST: usize>(points: List<Point, MOST>) -> Vec<Vec3> {
    points.0.into_iter().map(|point| point.at).collect()
}

fn parse<T: DeserializeOwned>(json: &[u8]) -> Result<T, Problem> {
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

fn check_version(version: Option<f64>) -> Result<(), Problem> {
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
    Err(Problem::at("version", message))
}

fn zone(index: usize, entry: &ZoneEntry) -> Result<Zone, Problem> {
    let &ZoneEntry { kind, from, to, speed, accel, onset } = entry;
    checked_zone(kind, from..to, speed, accel)
        .and_then(|zone| onset.map_or(Ok(zone), |seconds| checked_onset(zone, seconds)))
        .map_err(|(field, why)| Problem::at(format!("zones[{index}].{field}"), why))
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
