//! Opening the runs that the user wants to look at. What has not changed is not read again.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{ComparisonSpec, MeasuredOverlay, RunCursor, RunSpec};
use crate::audit::TraceAnalysis;
use crate::curve::Curve;
use crate::files::{FileError, FileProblem, FileStamp};
use crate::recording::Recording;
use crate::tick::Column;
use crate::trace::{ComparisonPartner, OpenedRunFile, RunFile, Trace};
use crate::track::{Overrides, SampleTrack, Track, TrackSource};

/// The runs of a [`RunSpec`], each at its start. A comparison is either a `second` run or an
/// `overlay`.
#[derive(Clone, Debug)]
pub struct OpenRuns {
    pub spec: RunSpec,
    pub first: RunCursor,
    pub second: Option<RunCursor>,
    pub overlay: Option<MeasuredOverlay>,
}

impl OpenRuns {
    pub fn cursors(&self) -> impl Iterator<Item = &RunCursor> {
        [&self.first].into_iter().chain(&self.second)
    }

    /// The names of the traces' and the recording's own columns.
    pub fn extra_column_names(&self) -> Vec<String> {
        let trace_columns = self.traces().flat_map(|trace| trace.extra_column_names());
        let recorded_columns =
            self.recording().into_iter().flat_map(|recording| recording.channel_names());
        let recorded_columns = recorded_columns.filter(|name| Column::from_name(name).is_err());
        trace_columns.chain(recorded_columns).map(String::from).collect()
    }

    fn traces(&self) -> impl Iterator<Item = &Arc<Trace>> {
        self.cursors().filter_map(RunCursor::trace)
    }

    fn recording(&self) -> Option<&Arc<Recording>> {
        self.overlay.as_ref().and_then(MeasuredOverlay::recording)
    }
}

impl RunSpec {
    /// Opens the runs, and reuses whatever is unchanged in `previous`. The `progress` callback
    /// takes the fraction of a trace that has been read.
    pub fn open(
        &self,
        previous: Option<&OpenRuns>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<OpenRuns, FileError> {
        let mut opener = RunOpener { spec: self, previous, progress };
        let first = opener.open_first_run()?;
        let mut runs = OpenRuns { spec: self.clone(), first, second: None, overlay: None };
        if let Some(compare) = &self.compare {
            opener.open_comparison(compare, &mut runs)?;
        } else if let Some(optimised) = &self.optimised {
            runs.second = Some(opener.cursor_for_track(optimised.original.clone()));
        }
        Ok(runs)
    }
}

/// Opens the files that a spec names, and reuses whatever is unchanged in the `previous` runs.
struct RunOpener<'a> {
    spec: &'a RunSpec,
    previous: Option<&'a OpenRuns>,
    progress: &'a mut dyn FnMut(f64),
}

impl RunOpener<'_> {
    fn open_first_run(&mut self) -> Result<RunCursor, FileError> {
        let spec = self.spec;
        if let Some(optimised) = &spec.optimised {
            return Ok(self.cursor_for_track(optimised.track.clone()));
        }
        let is_trace_only_sample = |path: &Path| {
            SampleTrack::find_by_name(path).is_some_and(|sample| sample.text.is_empty())
        };
        let track_path = spec.track.as_deref().filter(|path| !is_trace_only_sample(path));
        let track = track_path.map(|path| self.open_main_track(path)).transpose()?;
        let is_sample_with_trace = |path: &&PathBuf| {
            SampleTrack::find_by_name(path).is_some_and(|sample| sample.trace.is_some())
        };
        let sample_trace = spec.track.as_ref().filter(is_sample_with_trace);
        let Some(path) = spec.trace.as_ref().or(sample_trace) else {
            let problem = FileProblem::new("there is no track to ride; open one");
            return Ok(self.cursor_for_track(track.ok_or_else(|| problem.in_file(Path::new(".")))?));
        };
        let trace = match self.cached_trace(path) {
            Some(trace) => trace,
            None => Arc::new(Trace::open(path, &spec.columns, self.progress)?),
        };
        self.cursor_for_trace(trace, track)
    }

    fn open_main_track(&self, path: &Path) -> Result<Arc<Track>, FileError> {
        let source = match self.cached_source(path) {
            Some(source) => source,
            None => Arc::new(TrackSource::open(path)?),
        };
        self.reuse_or_build_track(source, &self.spec.flags)
    }

    fn open_comparison(
        &mut self,
        compare: &ComparisonSpec,
        runs: &mut OpenRuns,
    ) -> Result<(), FileError> {
        let first_track = &runs.first.track;
        let opened =
            compare.file.as_deref().map(|path| self.open_compared_file(path, &first_track.curve));
        let (source, trace) = match opened.transpose()? {
            None => (first_track.source.clone(), None),
            Some(OpenedRunFile::Trace(trace)) => (first_track.source.clone(), Some(trace)),
            Some(OpenedRunFile::Track(source)) => (source, None),
            Some(OpenedRunFile::Recording(recording)) => {
                runs.overlay = Some(MeasuredOverlay::new(recording, &runs.first, compare.shift)?);
                return Ok(());
            }
            Some(OpenedRunFile::Telemetry(log)) => {
                runs.overlay =
                    Some(MeasuredOverlay::from_telemetry(log, &runs.first, compare.shift)?);
                return Ok(());
            }
        };
        let flags = self.spec.flags.overridden_by(&compare.changes);
        let is_same_track = Arc::ptr_eq(&source, &first_track.source) && flags == self.spec.flags;
        let track = if is_same_track {
            first_track.clone()
        } else {
            self.reuse_or_build_track(source, &flags)?
        };
        let has_track = self.spec.track.is_some();
        runs.second = Some(match trace {
            Some(trace) => self.cursor_for_trace(trace, has_track.then_some(track))?,
            None => self.cursor_for_track(track),
        });
        Ok(())
    }

    fn cursor_for_track(&self, track: Arc<Track>) -> RunCursor {
        self.attach_plots_to_cursor(RunCursor::new(track))
    }

    fn cursor_for_trace(
        &mut self,
        trace: Arc<Trace>,
        track: Option<Arc<Track>>,
    ) -> Result<RunCursor, FileError> {
        let analysis = TraceAnalysis::from_trace(trace, track, &self.spec.flags, self.progress)?;
        Ok(self.attach_plots_to_cursor(RunCursor::from_trace(Arc::new(analysis))))
    }

    fn attach_plots_to_cursor(&self, mut cursor: RunCursor) -> RunCursor {
        cursor.plots = self.spec.plots.clone();
        cursor
    }

    /// Opens a file of any kind, for comparison with a ride on `ridden_curve`.
    fn open_compared_file(
        &mut self,
        path: &Path,
        ridden_curve: &Curve,
    ) -> Result<OpenedRunFile, FileError> {
        let is_unchanged =
            |cached_path: &Path, stamp| cached_path == path && stamp == FileStamp::from_path(path);
        let overlay = self.previous.and_then(|runs| runs.overlay.as_ref());
        let recording = overlay.and_then(MeasuredOverlay::recording);
        let telemetry = overlay.and_then(MeasuredOverlay::telemetry);
        if let Some(recording) = recording.filter(|cached| is_unchanged(&cached.path, cached.stamp))
        {
            return Ok(OpenedRunFile::Recording(recording.clone()));
        } else if let Some(log) =
            telemetry.filter(|cached| is_unchanged(&cached.path, cached.stamp))
        {
            return Ok(OpenedRunFile::Telemetry(log.clone()));
        } else if let Some(trace) = self.cached_trace(path) {
            return Ok(OpenedRunFile::Trace(trace));
        }
        let source = self.cached_source(path);
        if let Some(source) = source.clone().filter(|source| source.stamp.is_none()) {
            return Ok(OpenedRunFile::Track(source));
        }
        // A telemetry log may also be the track that is ridden, and is read again for its speeds.
        let file = RunFile::open(path, &self.spec.columns)?;
        match source.filter(|_| !file.is_telemetry()) {
            Some(source) => Ok(OpenedRunFile::Track(source)),
            None => file.for_charts().read(ComparisonPartner::Track(ridden_curve), self.progress),
        }
    }

    fn reuse_or_build_track(
        &self,
        source: Arc<TrackSource>,
        flags: &Overrides,
    ) -> Result<Arc<Track>, FileError> {
        let is_same =
            |track: &&Arc<Track>| Arc::ptr_eq(&track.source, &source) && track.flags == *flags;
        match self.cached_tracks().find(is_same) {
            Some(track) => Ok(track.clone()),
            None => Track::build(source, flags.clone()).map(Arc::new),
        }
    }

    fn cached_tracks(&self) -> impl Iterator<Item = &Arc<Track>> {
        // An optimised track has its original's name, but is not what that file holds.
        let skip_count =
            usize::from(self.previous.is_some_and(|runs| runs.spec.optimised.is_some()));
        self.previous.into_iter().flat_map(OpenRuns::cursors).skip(skip_count).map(|run| &run.track)
    }

    fn cached_source(&self, path: &Path) -> Option<Arc<TrackSource>> {
        let mut sources = self.cached_tracks().map(|track| &track.source);
        sources
            .find(|source| source.given_name == path && source.stamp == FileStamp::from_path(path))
            .cloned()
    }

    fn cached_trace(&self, path: &Path) -> Option<Arc<Trace>> {
        if let Some(trace) = self.spec.streamed_traces.iter().find(|trace| trace.path == path) {
            return Some(trace.clone());
        }
        let mut traces = self.previous.into_iter().flat_map(OpenRuns::traces);
        traces
            .find(|trace| trace.path == path && trace.stamp == FileStamp::from_path(path))
            .cloned()
    }
}
