//! Telling a trace from a track and from a recording, by how the file begins.

use std::path::Path;
use std::sync::Arc;

use super::input::{Counted, Input};
use super::layout::ColumnMap;
use super::table::Trace;
use crate::curve::{Curve, Vec3};
use crate::files::table::AnyTable;
use crate::files::{FileError, unreadable};
use crate::recording::{Evidence, Recording, Survey};
use crate::track::Source;

/// Positions within this many metres of a track are on it, whatever their offset.
const NEAR_THE_TRACK: f64 = 2.0;

/// What a file that may be any of them turns out to be.
pub enum Opened {
    Track(Arc<Source>),
    Trace(Arc<Trace>),
    Recording(Arc<Recording>),
}

/// `beside` is the track that the file will be compared with, if that is known. `progress` hears
/// the share of the file that has been read.
pub fn open_run(
    given: &Path,
    map: &ColumnMap,
    beside: Option<&Curve>,
    progress: &mut dyn FnMut(f64),
) -> Result<Opened, FileError> {
    let Ok(mut input) = Input::open(given) else {
        return Source::open(given).map(Arc::new).map(Opened::Track);
    };
    let head = input.head().map_err(|error| unreadable(&error).in_file(given))?;
    let is_recording = |survey: &Survey| match (survey.evidence, beside) {
        (Evidence::Size, Some(curve)) => !lie_along(&survey.vectors, curve),
        (_, Some(_)) => true,
        // With no ride to lay it over, whatever may be a trace is read exactly, as one.
        (evidence, None) => evidence != Evidence::Size && !survey.may_be_a_solvers(),
    };
    if let Some(survey) = Survey::of(&head, &map.pairs()).filter(is_recording) {
        let stamp = input.stamp;
        let recording =
            Recording::read(given, stamp, Counted { input, count: 0, progress }, survey);
        return recording.map(Arc::new).map(Opened::Recording);
    }

    let is_trace = AnyTable::open(&head[..], &|header| map.knows(header))
        .is_ok_and(|table| table.header().is_some_and(|header| map.knows(header)));
    match is_trace {
        true => Trace::read(given, input, map, progress).map(Arc::new).map(Opened::Trace),
        // A pipe cannot be opened again.
        false if input.stamp.is_none() => {
            Source::from_reader(given, input.bytes).map(Arc::new).map(Opened::Track)
        }
        false => Source::open(given).map(Arc::new).map(Opened::Track),
    }
}

/// Whether the vectors are positions on this track. A few of them are enough to tell.
fn lie_along(vectors: &[Vec3], curve: &Curve) -> bool {
    let steps = (curve.length() / 0.25).clamp(1.0, 1e5) as u32;
    let place =
        |step: u32| curve.at(curve.length() * f64::from(step) / f64::from(steps), 0).position;
    let places: Vec<Vec3> = (0..=steps).map(place).collect();
    let reach = NEAR_THE_TRACK.min(0.1 * curve.length());
    let is_near = |vector: &Vec3| places.iter().any(|place| (place - vector).norm() < reach);
    vectors.iter().step_by(vectors.len() / 20 + 1).all(is_near)
}

impl Trace {
    /// Refuses a file that is plainly a recording.
    pub fn open(
        given: &Path,
        map: &ColumnMap,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, FileError> {
        let fail = |error| unreadable(&error).in_file(given);
        let mut input = Input::open(given).map_err(fail)?;
        match Survey::of(&input.head().map_err(fail)?, &map.pairs()) {
            Some(survey) if survey.evidence != Evidence::Size => {
                Err(survey.evidence.refusal("a trace").in_file(given))
            }
            _ => Self::read(given, input, map, progress),
        }
    }

    #[cfg(test)]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FileError> {
        let bytes = Box::new(std::io::Cursor::new(bytes.to_vec()));
        let input = Input { bytes, size: None, stamp: None };
        Self::read(Path::new("test"), input, &ColumnMap::default(), &mut |_| {})
    }
}
