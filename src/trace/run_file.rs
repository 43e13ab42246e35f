//! Opening a file that may be a track, a trace, a recording or a telemetry log.

use std::path::Path;
use std::sync::Arc;

use super::column_map::ColumnMap;
use super::input::{ProgressReader, TraceInput};
use super::kind::{FileKind, summary_file_error};
use super::partner::ComparisonPartner;
use super::table::Trace;
use crate::files::{FileError, read_error};
use crate::recording::{Recording, RecordingSurvey, Telemetry};
use crate::track::TrackSource;

/// The contents of a run file, by its detected kind.
pub enum OpenedRunFile {
    Track(Arc<TrackSource>),
    Trace(Arc<Trace>),
    Recording(Arc<Recording>),
    Telemetry(Arc<Telemetry>),
}

/// A file whose kind is known, and whose rows have not been read yet.
pub struct RunFile<'a> {
    path: &'a Path,
    map: &'a ColumnMap,
    /// `None` for a sample's track, or a path that cannot be opened.
    input: Option<TraceInput>,
    kind: FileKind,
}

impl<'a> RunFile<'a> {
    pub fn open(path: &'a Path, map: &'a ColumnMap) -> Result<Self, FileError> {
        let Ok(mut input) = TraceInput::open(path) else {
            return Ok(Self { path, map, input: None, kind: FileKind::Track });
        };
        let head = input.peek_head().map_err(|error| read_error(&error).in_file(path))?;
        Ok(Self { path, map, input: Some(input), kind: FileKind::detect(&head, map) })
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
        partner: ComparisonPartner,
        progress: &mut dyn FnMut(f64),
    ) -> Result<OpenedRunFile, FileError> {
        let Self { path, map, input, kind } = self;
        let Some(input) = input else {
            return TrackSource::open(path).map(Arc::new).map(OpenedRunFile::Track);
        };
        let stamp = input.stamp;
        match kind {
            FileKind::Recording(survey) => read_recording(path, input, survey, progress),
            FileKind::Ambiguous(survey) if !partner.suggests_positions(&survey) => {
                read_recording(path, input, survey, progress)
            }
            FileKind::Trace | FileKind::SolverForces(_) | FileKind::Ambiguous(_) => {
                Trace::read(path, input, map, progress).map(Arc::new).map(OpenedRunFile::Trace)
            }
            FileKind::Telemetry => {
                let bytes = ProgressReader { input, bytes_read: 0, progress };
                Telemetry::read(path, stamp, bytes).map(Arc::new).map(OpenedRunFile::Telemetry)
            }
            FileKind::Summary => Err(summary_file_error().in_file(path)),
            FileKind::Track | FileKind::JsonDocument if stamp.is_none() => {
                TrackSource::from_reader(path, input.bytes).map(Arc::new).map(OpenedRunFile::Track)
            }
            FileKind::Track | FileKind::JsonDocument => match Recording::from_archive(path)? {
                Some(recording) => Ok(OpenedRunFile::Recording(Arc::new(recording))),
                None => TrackSource::open(path).map(Arc::new).map(OpenedRunFile::Track),
            },
        }
    }
}

fn read_recording(
    path: &Path,
    input: TraceInput,
    survey: RecordingSurvey,
    progress: &mut dyn FnMut(f64),
) -> Result<OpenedRunFile, FileError> {
    let stamp = input.stamp;
    let recording =
        Recording::read(path, stamp, ProgressReader { input, bytes_read: 0, progress }, survey)?;
    Ok(OpenedRunFile::Recording(Arc::new(recording)))
}
