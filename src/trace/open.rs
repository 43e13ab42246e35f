//! Opening a file that may be a track, a trace, a recording or a telemetry log.
//!
//! The file's `kind` is detected from its first bytes, and selects the reader.

mod kind;

use std::path::Path;
use std::sync::Arc;

use super::input::{ProgressReader, TraceInput};
use super::layout::ColumnMap;
use super::table::Trace;
use crate::files::{FileError, FileProblem, read_error};
use crate::recording::{Recording, RecordingSurvey, Telemetry};
use crate::track::TrackSource;
pub use kind::ComparisonPartner;
use kind::FileKind;

/// The contents of a run file, by its detected kind.
pub enum OpenedRunFile {
    Track(Arc<TrackSource>),
    Trace(Arc<Trace>),
    Recording(Arc<Recording>),
    Telemetry(Arc<Telemetry>),
}

/// A file whose kind is known, and whose rows have not been read yet.
pub struct RunFile<'a> {
    given: &'a Path,
    map: &'a ColumnMap,
    /// `None` for a sample's track, or a path that cannot be opened.
    input: Option<TraceInput>,
    kind: FileKind,
}

impl<'a> RunFile<'a> {
    pub fn open(given: &'a Path, map: &'a ColumnMap) -> Result<Self, FileError> {
        let Ok(mut input) = TraceInput::open(given) else {
            return Ok(Self { given, map, input: None, kind: FileKind::Track });
        };
        let head = input.peek_head().map_err(|error| read_error(&error).in_file(given))?;
        Ok(Self { given, map, input: Some(input), kind: FileKind::detect(&head, map) })
    }

    /// Whether the file's kind depends on the run that it is compared with.
    pub fn is_ambiguous(&self) -> bool {
        matches!(self.kind, FileKind::Ambiguous(_))
    }

    pub fn is_telemetry(&self) -> bool {
        matches!(self.kind, FileKind::Telemetry)
    }

    /// Prepares the file to be drawn on a ride's charts. A solver's forces without positions are
    /// treated as a recording.
    pub fn for_charts(self) -> Self {
        match self.kind {
            FileKind::SolverForces(survey) => Self { kind: FileKind::Recording(survey), ..self },
            _ => self,
        }
    }

    /// `progress` takes the fraction of the file that has been read.
    pub fn read(
        self,
        beside: ComparisonPartner,
        progress: &mut dyn FnMut(f64),
    ) -> Result<OpenedRunFile, FileError> {
        let Self { given, map, input, kind } = self;
        let Some(input) = input else {
            return TrackSource::open(given).map(Arc::new).map(OpenedRunFile::Track);
        };
        let stamp = input.stamp;
        match kind {
            FileKind::Recording(survey) => read_recording(given, input, survey, progress),
            FileKind::Ambiguous(survey) if !beside.suggests_positions(&survey) => {
                read_recording(given, input, survey, progress)
            }
            FileKind::Trace | FileKind::SolverForces(_) | FileKind::Ambiguous(_) => {
                Trace::read(given, input, map, progress).map(Arc::new).map(OpenedRunFile::Trace)
            }
            FileKind::Telemetry => {
                let bytes = ProgressReader { input, count: 0, progress };
                Telemetry::read(given, stamp, bytes).map(Arc::new).map(OpenedRunFile::Telemetry)
            }
            FileKind::Summary => Err(summary_file_error().in_file(given)),
            FileKind::Track | FileKind::JsonDocument if stamp.is_none() => {
                TrackSource::from_reader(given, input.bytes).map(Arc::new).map(OpenedRunFile::Track)
            }
            FileKind::Track | FileKind::JsonDocument => match Recording::from_archive(given)? {
                Some(recording) => Ok(OpenedRunFile::Recording(Arc::new(recording))),
                None => TrackSource::open(given).map(Arc::new).map(OpenedRunFile::Track),
            },
        }
    }
}

fn read_recording(
    given: &Path,
    input: TraceInput,
    survey: RecordingSurvey,
    progress: &mut dyn FnMut(f64),
) -> Result<OpenedRunFile, FileError> {
    let stamp = input.stamp;
    let recording =
        Recording::read(given, stamp, ProgressReader { input, count: 0, progress }, survey)?;
    Ok(OpenedRunFile::Recording(Arc::new(recording)))
}

fn summary_file_error() -> FileProblem {
    FileProblem::new(
        "this is the summary that --json prints, which has no rows; write those with `heartline run TRACK --csv FILE`",
    )
}

/// The error to report if a file that begins with `head` is clearly not a trace.
pub(super) fn not_a_trace_error(head: &[u8], map: &ColumnMap) -> Option<FileProblem> {
    match FileKind::detect(head, map) {
        FileKind::Recording(survey) | FileKind::SolverForces(survey) => {
            Some(survey.evidence.wrong_file_kind_error("a trace"))
        }
        FileKind::Summary => Some(summary_file_error()),
        FileKind::JsonDocument => Some(FileProblem::new(
            "this is one JSON value over many lines, and not a trace; print one object to a line",
        )),
        FileKind::Trace | FileKind::Ambiguous(_) | FileKind::Telemetry | FileKind::Track => None,
    }
}

impl Trace {
    /// Opens and reads a trace. Fails if the file is clearly of another kind.
    pub fn open(
        given: &Path,
        map: &ColumnMap,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, FileError> {
        let fail = |error| read_error(&error).in_file(given);
        let mut input = TraceInput::open(given).map_err(fail)?;
        match not_a_trace_error(&input.peek_head().map_err(fail)?, map) {
            Some(problem) => Err(problem.in_file(given)),
            None => Self::read(given, input, map, progress),
        }
    }

    #[cfg(test)]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FileError> {
        let bytes = Box::new(std::io::Cursor::new(bytes.to_vec()));
        let input = TraceInput { bytes, size: None, stamp: None };
        Self::read(Path::new("test"), input, &ColumnMap::default(), &mut |_| {})
    }
}
