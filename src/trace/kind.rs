//! Detecting a file's kind from its first bytes, for every command that takes a run.

use serde_json::{Deserializer, Value};

use super::{ColumnMap, Trace};
use crate::files::FileProblem;
use crate::recording::{RecordingEvidence, RecordingSurvey, is_telemetry_log};

#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(super) enum FileKind {
    /// A track, or anything unrecognised, since the track reader gives the best errors for that.
    Track,
    Trace,
    Recording(RecordingSurvey),
    /// A solver's forces beside its tick or speed, with no position.
    SolverForces(RecordingSurvey),
    /// Bare `x`, `y` and `z` that stay near 1 g, as a small track's positions may too.
    Ambiguous(RecordingSurvey),
    /// Positions and speeds, with no clock.
    Telemetry,
    /// A JSON value of many lines, such as a track file.
    JsonDocument,
    /// What `run --json` or `audit --json` prints.
    Summary,
}

impl FileKind {
    /// Detects the kind from `head`, the start of the file in UTF-8.
    pub fn detect(head: &[u8], map: &ColumnMap) -> Self {
        if is_summary(head) {
            return Self::Summary;
        } else if is_json_document(head) {
            return Self::JsonDocument;
        }
        match RecordingSurvey::from_file_start(head, &map.renamed_pairs()) {
            Some(survey) if survey.evidence == RecordingEvidence::Magnitude => {
                Self::Ambiguous(survey)
            }
            Some(survey) if survey.may_be_solver_trace() => Self::SolverForces(survey),
            Some(survey) => Self::Recording(survey),
            None if Trace::is_recognised(head, map) => Self::Trace,
            None if is_telemetry_log(head) => Self::Telemetry,
            None => Self::Track,
        }
    }
}

fn is_summary(head: &[u8]) -> bool {
    let Some(Ok(value)) = Deserializer::from_slice(head).into_iter::<Value>().next() else {
        return false;
    };
    value["end"].is_string() && (value["events"].is_array() || value["findings"].is_array())
}

/// Whether the first line is a lone `{` or `[`, or starts with `{` and ends in an opening bracket.
/// A line of JSON Lines never does.
fn is_json_document(head: &[u8]) -> bool {
    let mut lines = head.trim_ascii_start().split(|byte| *byte == b'\n');
    let first = lines.next().unwrap_or_default().trim_ascii_end();
    matches!(first, [b'{' | b'['] | [b'{', .., b'{' | b'['])
}

/// The error for a [`FileKind::Summary`], which no command can use as a run.
pub(super) fn summary_file_error() -> FileProblem {
    FileProblem::new(
        "this is the summary that --json prints, which has no rows; write those with `heartline \
         run TRACK --csv FILE`",
    )
}
