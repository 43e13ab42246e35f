//! Opening a file that must be a trace.

use std::path::Path;

use super::column_map::ColumnMap;
use super::input::TraceInput;
use super::kind::{FileKind, summary_file_error};
use super::table::Trace;
use crate::files::{FileError, FileProblem, read_error};

/// The error to report if a file that begins with `head` is clearly not a trace.
pub(super) fn not_a_trace_error(head: &[u8], map: &ColumnMap) -> Option<FileProblem> {
    match FileKind::detect(head, map) {
        FileKind::Recording(survey) | FileKind::SolverForces(survey) => {
            Some(survey.evidence.wrong_file_kind_error("a trace"))
        }
        FileKind::Summary => Some(summary_file_error()),
        FileKind::JsonDocument => Some(FileProblem::new(
            "this is one JSON value over many lines, and not a trace; print one object per line",
        )),
        FileKind::Trace | FileKind::Ambiguous(_) | FileKind::Telemetry | FileKind::Track => None,
    }
}

impl Trace {
    /// Opens and reads a trace. Fails if the file is clearly of another kind.
    pub fn open(
        path: &Path,
        map: &ColumnMap,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, FileError> {
        let to_file_error = |error| read_error(&error).in_file(path);
        let mut input = TraceInput::open(path).map_err(to_file_error)?;
        match not_a_trace_error(&input.peek_head().map_err(to_file_error)?, map) {
            Some(problem) => Err(problem.in_file(path)),
            None => Self::read(path, input, map, progress),
        }
    }

    #[cfg(test)]
    #[cfg(feature = "cli")]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FileError> {
        let bytes = Box::new(std::io::Cursor::new(bytes.to_vec()));
        let input = TraceInput { bytes, size: None, stamp: None };
        Self::read(Path::new("test"), input, &ColumnMap::default(), &mut |_| {})
    }
}
