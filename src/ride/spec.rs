//! Which runs the user wants to look at.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use super::Expression;
use crate::text::shell;
use crate::trace::{ColumnMap, Trace};
use crate::track::{Overrides, SettingError, Track, find_setting};

#[derive(Clone, Debug, Default)]
pub struct RunSpec {
    /// With no track, the trace is shown on its own path.
    pub track: Option<PathBuf>,
    pub flags: Overrides,
    /// A trace to follow, in place of solving the ride.
    pub trace: Option<PathBuf>,
    pub columns: ColumnMap,
    pub compare: Option<ComparisonSpec>,
    pub plots: Arc<[Expression]>,
    /// Traces that came from a stream. Each is used in place of the file with the same name.
    pub streamed_traces: Vec<Arc<Trace>>,
    /// A reshaped track that is ridden in place of the one in `track`.
    pub optimised: Option<OptimisedTrack>,
}

#[derive(Clone, Debug)]
pub struct OptimisedTrack {
    pub track: Arc<Track>,
    /// The track that it was made from, which is the second run unless another is asked for.
    pub original: Arc<Track>,
    /// How far the track was allowed to move, m, if the user said.
    pub max_move: Option<f64>,
}

/// How a second run differs from the first.
#[derive(Clone, Debug, Default)]
pub struct ComparisonSpec {
    /// A trace, a recording or another track.
    pub file: Option<PathBuf>,
    pub changes: Overrides,
    /// Seconds to add to a recording's clock, in place of the shift that fits best.
    pub shift: Option<f64>,
}

impl FromStr for ComparisonSpec {
    type Err = SettingError;

    /// Parses a file, settings such as `solver=verlet`, or a file and then settings.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let whole_text_as_path = shell::parse_path(text.trim());
        if whole_text_as_path.is_file() {
            return Ok(Self { file: Some(whole_text_as_path), ..Self::default() });
        }
        let words = shell::split_words(text);
        let first_word = words.first().map_or("", String::as_str);
        let path = shell::parse_path(&shell::quote(first_word));
        let is_setting = find_setting(first_word).is_ok() || first_word.contains('=');
        let file = (path.exists() || !is_setting).then_some(path);

        let mut compare = Self { file, ..Self::default() };
        let settings = words.get(usize::from(compare.file.is_some())..).unwrap_or_default();
        compare.changes.apply_assignments(settings)?;
        Ok(compare)
    }
}

impl RunSpec {
    pub fn new(track: PathBuf, flags: Overrides) -> Self {
        Self { track: Some(track), flags, ..Self::default() }
    }

    pub fn for_trace(trace: PathBuf, track: Option<PathBuf>, flags: Overrides) -> Self {
        Self { track, flags, trace: Some(trace), ..Self::default() }
    }

    /// Uses `trace` in place of the file with the same name, and drops any streamed traces that the
    /// spec no longer names.
    pub fn add_streamed_trace(&mut self, trace: Arc<Trace>) {
        let mut streamed = std::mem::take(&mut self.streamed_traces);
        streamed.retain(|old| old.path != trace.path && self.files().any(|file| file == old.path));
        streamed.push(trace);
        self.streamed_traces = streamed;
    }

    /// The files that the spec names.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let compared = self.compare.as_ref().and_then(|compare| compare.file.as_ref());
        self.track.iter().chain(&self.trace).chain(compared).map(PathBuf::as_path)
    }
}
