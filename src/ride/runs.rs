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

/// The runs of a [`RunSpec`], each at its start. What is compared is a second run or an overlay.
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
        let traced = self.traces().flat_map(|trace| trace.extra_column_names());
        let recorded = self.recording().into_iter().flat_map(|recording| recording.channel_names());
        let recorded = recorded.filter(|name| Column::from_name(name).is_err());
        traced.chain(recorded).map(String::from).collect()
    }

    fn traces(&self) -> impl Iterator<Item = &Arc<Trace>> {
        self.cursors().filter_map(RunCursor::trace)
    }

    fn recording(&self) -> Option<&Arc<Recording>> {
        self.overlay.as_ref().and_then(MeasuredOverlay::recording)
    }
}

impl RunSpec {
    /// Opens the runs, and reuses whatever is unchanged in `open`. The `progress` callback takes
    /// the fraction of a trace that has been read.
    pub fn open(
        &self,
        open: Option<&OpenRuns>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<OpenRuns, FileError> {
        let mut opener = RunOpener { spec: self, open, progress };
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

/// Opens the files that a spec names, and reuses whatever is unchanged in the `open` runs.
struct RunOpener<'a> {
    spec: &'a RunSpec,
    open: Option<&'a OpenRuns>,
    progress: &'a mut dyn FnMut(f64),
}

impl RunOpener<'_> {
    fn open_first_run(&mut self) -> Result<RunCursor, FileError> {
        let spec = self.spec;
        if let Some(optimised) = &spec.optimised {
            return Ok(self.cursor_for_track(optimised.track.clone()));
        }
        let has_no_track = |given: &Path| {
            SampleTrack::find_by_name(given).is_some_and(|sample| sample.text.is_empty())
        };
        let given_track = spec.track.as_deref().filter(|given| !has_no_track(given));
        let track = given_track.map(|given| self.open_main_track(given)).transpose()?;
        let has_a_trace = |given: &&PathBuf| {
            SampleTrack::find_by_name(given).is_some_and(|sample| sample.trace.is_some())
        };
        let Some(given) = spec.trace.as_ref().or(spec.track.as_ref().filter(has_a_trace)) else {
            let problem = FileProblem::new("there is no track to ride; open one");
            return Ok(self.cursor_for_track(track.ok_or_else(|| problem.in_file(Path::new(".")))?));
        };
        let trace = match self.cached_trace(given) {
            Some(trace) => trace,
            None => Arc::new(Trace::open(given, &spec.columns, self.progress)?),
        };
        self.cursor_for_trace(trace, track)
    }

    fn open_main_track(&self, given: &Path) -> Result<Arc<Track>, FileError> {
        let source = match self.cached_source(given) {
            Some(source) => source,
            None => Arc::new(TrackSource::open(given)?),
        };
        self.reuse_or_build_track(source, &self.spec.flags)
    }

    fn open_comparison(
        &mut self,
        compare: &ComparisonSpec,
        runs: &mut OpenRuns,
    ) -> Result<(), FileError> {
        let own = &runs.first.track;
        let opened =
            compare.file.as_deref().map(|given| self.open_compared_file(given, &own.curve));
        let (source, trace) = match opened.transpose()? {
            None => (own.source.clone(), None),
            Some(OpenedRunFile::Trace(trace)) => (own.source.clone(), Some(trace)),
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
        let is_same = Arc::ptr_eq(&source, &own.source) && flags == self.spec.flags;
        let track = if is_same { own.clone() } else { self.reuse_or_build_track(source, &flags)? };
        let has_track = self.spec.track.is_some();
        runs.second = Some(match trace {
            Some(trace) => self.cursor_for_trace(trace, has_track.then_some(track))?,
            None => self.cursor_for_track(track),
        });
        Ok(())
    }

    fn cursor_for_track(&self, track: Arc<Track>) -> RunCursor {
        self.with_plots(RunCursor::new(track))
    }

    fn cursor_for_trace(
        &mut self,
        trace: Arc<Trace>,
        track: Option<Arc<Track>>,
    ) -> Result<RunCursor, FileError> {
        let study = TraceAnalysis::from_trace(trace, track, &self.spec.flags, self.progress)?;
        Ok(self.with_plots(RunCursor::from_trace(Arc::new(study))))
    }

    fn with_plots(&self, mut start: RunCursor) -> RunCursor {
        start.plots = self.spec.plots.clone();
        start
    }

    /// Opens a file of any kind, for comparison with a ride on the curve `beside`.
    fn open_compared_file(
        &mut self,
        given: &Path,
        beside: &Curve,
    ) -> Result<OpenedRunFile, FileError> {
        let is_same = |path: &Path, stamp| path == given && stamp == FileStamp::from_path(given);
        let overlay = self.open.and_then(|runs| runs.overlay.as_ref());
        let recording = overlay.and_then(MeasuredOverlay::recording);
        let telemetry = overlay.and_then(MeasuredOverlay::telemetry);
        if let Some(recording) = recording.filter(|open| is_same(&open.path, open.stamp)) {
            return Ok(OpenedRunFile::Recording(recording.clone()));
        } else if let Some(log) = telemetry.filter(|open| is_same(&open.path, open.stamp)) {
            return Ok(OpenedRunFile::Telemetry(log.clone()));
        } else if let Some(trace) = self.cached_trace(given) {
            return Ok(OpenedRunFile::Trace(trace));
        }
        let source = self.cached_source(given);
        if let Some(source) = source.clone().filter(|source| source.stamp.is_none()) {
            return Ok(OpenedRunFile::Track(source));
        }
        // A telemetry log may also be the track that is ridden, and is read again for its speeds.
        let file = RunFile::open(given, &self.spec.columns)?;
        match source.filter(|_| !file.is_telemetry()) {
            Some(source) => Ok(OpenedRunFile::Track(source)),
            None => file.for_charts().read(ComparisonPartner::Track(beside), self.progress),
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
        let optimised = usize::from(self.open.is_some_and(|runs| runs.spec.optimised.is_some()));
        self.open.into_iter().flat_map(OpenRuns::cursors).skip(optimised).map(|run| &run.track)
    }

    fn cached_source(&self, given: &Path) -> Option<Arc<TrackSource>> {
        let mut sources = self.cached_tracks().map(|track| &track.source);
        sources
            .find(|source| {
                source.given_name == given && source.stamp == FileStamp::from_path(given)
            })
            .cloned()
    }

    fn cached_trace(&self, given: &Path) -> Option<Arc<Trace>> {
        if let Some(trace) = self.spec.streamed.iter().find(|trace| trace.given == given) {
            return Some(trace.clone());
        }
        let mut tables = self.open.into_iter().flat_map(OpenRuns::traces);
        tables
            .find(|trace| trace.given == given && trace.stamp == FileStamp::from_path(given))
            .cloned()
    }
}
