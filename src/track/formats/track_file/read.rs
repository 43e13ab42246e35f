//! Reading a track file, and checking all that needs no curve to check.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::VERSION;
use super::explain::explain;
use super::schema::{Bank, File, List, Point, ZoneEntry};
use crate::curve::{Shape, Vec3};
use crate::files::Problem;
use crate::solver::{self, Zone, ZoneKind};
use crate::track::MAX_ZONES;
use crate::track::design::{Banking, Design, map_key};
use crate::track::formats::loose_json::tidied;

pub fn read(text: &str) -> Result<Design, Problem> {
    let json = tidied(text, &["name", "description"]);
    let file = match json
        .trim_ascii_start()
        .strip_prefix(b"[")
        .map(|rest| rest.trim_ascii_start().first())
    {
        Some(Some(b'[')) => File { points: Some(parse(&json)?), ..File::default() },
        Some(_) => File { keys: Some(parse(&json)?), ..File::default() },
        // A newer file may well have fields that this version lacks, and its age is the real news.
        None => parse(&json)
            .map_err(|problem| check_version(stated_version(&json)).err().unwrap_or(problem))?,
    };
    check_version(file.version)?;
    let (shape, count, noun) = match (file.points, file.keys) {
        (Some(points), None) => {
            let count = points.0.len();
            (Shape::Points(vectors(points)), count, "points")
        }
        (None, Some(keys)) => {
            let count = keys.0.len();
            (
                Shape::Keys(keys.keys().map(|key| map_key(key, |point| point.0)).collect()),
                count,
                "keys",
            )
        }
        (None, None) => return Err(Problem::new("there is no curve; add `points` or `keys`")),
        _ => {
            return Err(Problem::at(
                "keys",
                "there are both `points` and `keys`; keep one of them",
            ));
        }
    };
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
    Ok(Design {
        name: file.name,
        description: file.description,
        shape,
        closed: file.closed,
        bank,
        settings: file.settings.unwrap_or_default().0,
        zones: zones
            .iter()
            .enumerate()
            .map(|(index, entry)| zone(index, entry))
            .collect::<Result<_, _>>()?,
    })
}

fn vectors(points: List<Point>) -> Vec<Vec3> {
    points.0.into_iter().map(|point| point.0).collect()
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
        Some(version) if version != f64::from(VERSION) => {
            format!("there is no version {version}; write {VERSION}")
        }
        _ => return Ok(()),
    };
    Err(Problem::at("version", message))
}

fn zone(
    index: usize,
    &ZoneEntry { kind, from, to, speed, accel }: &ZoneEntry,
) -> Result<Zone, Problem> {
    let fail =
        |field: &str, message: String| Err(Problem::at(format!("zones[{index}].{field}"), message));
    let name = kind.name();
    let slowest = if kind == ZoneKind::Brake { 0.0 } else { 0.001 };
    match (kind, accel) {
        _ if to <= from => fail(
            "to",
            format!(
                "the {name} ends at {to} m and begins at {from} m; make `to` the greater, and split a zone that crosses the seam in two"
            ),
        ),
        _ if !(slowest..=1000.0).contains(&speed) => {
            fail("speed", format!("a {name}'s speed cannot be {speed}; give {slowest} to 1000 m/s"))
        }
        (ZoneKind::Lift, None) => Ok(Zone::lift(from..to, speed)),
        (ZoneKind::Lift, Some(_)) => fail(
            "accel",
            "a lift catches the car at once; remove `accel`, or make it a launch".into(),
        ),
        (_, None) => fail("accel", format!("a {name} needs an acceleration; add `accel`, in m/s²")),
        (_, Some(accel)) if accel > 0.0 && accel <= 1000.0 => {
            Ok(Zone::new(kind, from..to, speed, accel))
        }
        (_, Some(accel)) => fail(
            "accel",
            format!("a {name}'s accel cannot be {accel}; give more than 0 and up to 1000 m/s²"),
        ),
    }
}
