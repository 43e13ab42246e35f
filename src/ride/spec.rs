//! Which runs the user wants to look at, and opening them. What has not changed is not read again.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use super::{Cursor, Expression};
use crate::files::{FileError, Problem, typed_path};
use crate::text::brief;
use crate::trace::best_shift;
use crate::trace::{ColumnMap, Opened, Trace, open_run};
use crate::track::{Overrides, Sample, Source, Stamp, Track, setting_named};

#[derive(Clone, Debug)]
pub struct RunSpec {
    pub track: PathBuf,
    pub flags: Overrides,
    /// A trace to follow, in place of solving the ride.
    pub trace: Option<PathBuf>,
    pub columns: ColumnMap,
    pub compare: Option<Compare>,
    pub plots: Arc<[Expression]>,
}

/// How a second run differs from the first.
#[derive(Clone, Debug, Default)]
pub struct Compare {
    /// A trace, a recording or another track.
    pub file: Option<PathBuf>,
    pub changes: Overrides,
    /// Seconds to add to a recording's clock, in place of those that fit best.
    pub shift: Option<f64>,
}

/// The runs of a [`RunSpec`], each at its start.
#[derive(Clone, Debug)]
pub struct Runs {
    pub spec: RunSpec,
    pub first: Cursor,
    pub second: Option<Cursor>,
}

impl FromStr for Compare {
    type Err = String;

    /// A file, settings such as `solver=verlet`, or a file and then settings.
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let (word, rest) = match text.strip_prefix(['"', '\'']) {
            _ if typed_path(text).is_file() => (text, ""),
            Some(quoted) => quoted.split_once(&text[..1]).unwrap_or((quoted, "")),
            None => text.split_once(' ').unwrap_or((text, "")),
        };
        let is_named = |name: &str| setting_named(name).is_ok() || word.contains('=');
        let is_file = typed_path(word).exists() || !is_named(word);
        let mut compare = Self { file: is_file.then(|| typed_path(word)), ..Self::default() };
        compare.changes.apply(if is_file { rest } else { text })?;
        Ok(compare)
    }
}

impl fmt::Display for Compare {
    /// As [`Self::from_str`] reads it.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let settings =
            self.changes.given().map(|(setting, value)| format!("{}={value}", setting.name));
        let is_alone = self.changes == Overrides::default();
        let file = self.file.iter().map(|file| file.display().to_string());
        let file = file
            .map(|name| if name.contains(' ') && !is_alone { format!("\"{name}\"") } else { name });
        f.write_str(&file.chain(settings).collect::<Vec<_>>().join(" "))
    }
}

impl RunSpec {
    pub fn new(track: PathBuf, flags: Overrides) -> Self {
        Self {
            track,
            flags,
            trace: None,
            columns: ColumnMap::default(),
            compare: None,
            plots: Arc::default(),
        }
    }

    /// The files that it names.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let compared = self.compare.as_ref().and_then(|compare| compare.file.as_ref());
        [Some(&self.track), self.trace.as_ref(), compared]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
    }

    /// `open` are the runs that are open already. `progress` hears the share of a trace that is read.
    pub fn open(
        &self,
        open: Option<&Runs>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Runs, FileError> {
        let open = Open(open.into_iter().flat_map(Runs::both).collect());
        let source =
            open.source(&self.track).map_or_else(|| Source::open(&self.track).map(Arc::new), Ok)?;
        let track = open.track(source, &self.flags)?;
        let is_trace = |name: &Path| Sample::named(name).is_some_and(|it| it.trace.is_some());
        let mut first =
            match self.trace.as_ref().or(Some(&self.track).filter(|name| is_trace(name))) {
                Some(given) => {
                    let read = |progress| Trace::open(given, &self.columns, progress).map(Arc::new);
                    Cursor::on_trace(
                        track,
                        open.trace(given).map_or_else(|| read(&mut *progress), Ok)?,
                    )?
                }
                None => Cursor::new(track),
            };
        if let Some(trace) = first.trace().filter(|trace| trace.is_recording()) {
            let message = "it is a recording, with no positions to follow; lay it over the ride with --compare";
            return Err(Problem::new(message).in_file(&trace.given));
        }
        let mut second =
            self.compare.as_ref().map(|it| self.second(it, &first, &open, progress)).transpose()?;
        [&mut first].into_iter().chain(&mut second).for_each(|run| run.plots = self.plots.clone());
        Ok(Runs { spec: self.clone(), first, second })
    }

    fn second(
        &self,
        compare: &Compare,
        first: &Cursor,
        open: &Open,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Cursor, FileError> {
        let (flags, own) = (self.flags.overridden_by(&compare.changes), first.track.source.clone());
        let (source, trace) =
            match compare.file.as_deref().map(|file| (file, open.source(file), open.trace(file))) {
                None => (own, None),
                Some((.., Some(trace))) => (own, Some(trace)),
                Some((_, Some(source), _)) => (source, None),
                Some((file, ..)) => match open_run(file, &self.columns, progress)? {
                    Opened::Track(source) => (source, None),
                    Opened::Trace(trace) => (own, Some(trace)),
                },
            };
        let is_same = Arc::ptr_eq(&source, &first.track.source) && flags == self.flags;
        let track = if is_same { first.track.clone() } else { open.track(source, &flags)? };
        let Some(trace) = trace else { return Ok(Cursor::new(track)) };
        let second = Cursor::on_trace(track, trace)?;
        let shift = second
            .is_recording()
            .then(|| compare.shift.unwrap_or_else(|| best_shift(first, &second)));
        Ok(second.shifted(shift.unwrap_or(0.0)))
    }
}

impl Runs {
    pub fn both(&self) -> impl Iterator<Item = &Cursor> {
        [&self.first].into_iter().chain(&self.second)
    }

    /// What to call the second run.
    pub fn second_name(&self) -> Option<String> {
        let (compare, second) = self.spec.compare.as_ref().zip(self.second.as_ref())?;
        let file = compare
            .file
            .as_ref()
            .map(|_| second.trace().map_or(second.track.name.clone(), |trace| trace.name()));
        let change = |(setting, value): (&crate::track::Setting, _)| match setting.choices() {
            [] => format!("{}={value}", setting.name),
            _ => format!("{value}"),
        };
        Some(
            file.into_iter()
                .chain(compare.changes.given().map(change))
                .collect::<Vec<_>>()
                .join(" "),
        )
    }

    /// What was assumed about a second run that comes from a trace or a recording.
    pub fn second_notices(&self) -> Vec<String> {
        let Some(follower) = self.second.as_ref().and_then(Cursor::follower) else {
            return Vec::new();
        };
        let is_fitted = self.spec.compare.as_ref().is_some_and(|compare| compare.shift.is_none());
        let shift = follower.trace.is_recording().then(|| {
            format!(
                "the recording is shifted by {} s{}; `:shift 2.5s` changes that",
                brief(follower.shift, 7),
                if is_fitted { ", which fits best" } else { "" }
            )
        });
        follower.notices().chain(shift).collect()
    }

    /// The names of the traces' own columns.
    pub fn extras(&self) -> Vec<String> {
        self.both()
            .filter_map(Cursor::trace)
            .flat_map(|trace| trace.extras().map(String::from))
            .collect()
    }
}

/// Runs whose parts can be used again, if their files are as they were.
struct Open<'r>(Vec<&'r Cursor>);

impl Open<'_> {
    fn source(&self, given: &Path) -> Option<Arc<Source>> {
        let mut sources = self.0.iter().map(|run| &run.track.source);
        sources.find(|it| it.given == given && it.stamp == Stamp::of(given)).cloned()
    }

    fn trace(&self, given: &Path) -> Option<Arc<Trace>> {
        let mut traces = self.0.iter().filter_map(|run| run.trace());
        traces.find(|it| it.given == given && it.stamp == Stamp::of(given)).cloned()
    }

    fn track(&self, source: Arc<Source>, flags: &Overrides) -> Result<Arc<Track>, FileError> {
        let mut tracks = self.0.iter().map(|run| &run.track);
        let same = tracks
            .find(|track| Arc::ptr_eq(&track.source, &source) && track.flags == *flags)
            .cloned();
        same.map_or_else(|| Track::build(source, flags.clone()).map(Arc::new), Ok)
    }
}
