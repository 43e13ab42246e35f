//! Opening the runs in the background, and watching their files. Only the newest load counts.

use std::path::PathBuf;
use std::time::Duration;

use super::Job;
use crate::files::FileError;
use crate::files::FileStamp;
use crate::ride::{RunSpec, OpenRuns};

/// Why runs are being loaded.
#[derive(Clone, Copy, PartialEq)]
pub enum Reason {
    /// Another track is opened, so the cursor starts over.
    Open,
    Change,
    /// The optimiser has a better track.
    Optimise,
    /// A file has been written again.
    Reload,
}

pub struct Load {
    pub spec: RunSpec,
    pub reason: Reason,
    /// The message to show when the load is done.
    pub news: String,
}

pub struct Loader {
    under_way: Option<(Load, Job<Result<OpenRuns, FileError>>)>,
    /// Each file's stamp when it was last read, whether or not that succeeded.
    seen: Vec<(PathBuf, Option<FileStamp>)>,
    /// The time that the cursor had before a reload, in case that found a file half written.
    pub wanted_time: Option<f64>,
}

impl Loader {
    pub fn watching(runs: &OpenRuns) -> Self {
        let files = runs.cursors().flat_map(|run| {
            let trace = run.trace().map(|trace| (trace.given.clone(), trace.stamp));
            trace.into_iter().chain([(run.track.source.given_name.clone(), run.track.source.stamp)])
        });
        let seen = files.filter(|(_, stamp)| stamp.is_some()).collect();
        Self { under_way: None, seen, wanted_time: None }
    }

    /// What is being loaded, if anything is.
    pub fn spec(&self) -> Option<&RunSpec> {
        self.under_way.as_ref().map(|(load, _)| &load.spec)
    }

    /// How much of a trace has been read, while anything is being loaded.
    pub fn percent(&self) -> Option<u8> {
        self.under_way.as_ref().map(|(_, job)| job.percent())
    }

    pub fn is_loading(&self) -> bool {
        self.under_way.is_some()
    }

    /// Starts loading in the background. Whatever is unchanged is reused from the `open` runs.
    pub fn start(&mut self, load: Load, open: OpenRuns) -> Result<(), String> {
        let spec = load.spec.clone();
        let job = Job::start(move |progress| {
            spec.open(Some(&open), &mut |fraction| _ = progress.report(fraction))
        });
        let job = job.map_err(|error| format!("cannot start loading ({error}); try again"))?;
        self.under_way = Some((load, job));
        Ok(())
    }

    /// The result of the load, if it finishes within `wait`.
    pub fn collect(&mut self, wait: Duration) -> Option<(Load, Result<OpenRuns, FileError>)> {
        let outcome = self.under_way.as_ref()?.1.collect(wait)?;
        self.under_way.take().map(|(load, _)| (load, outcome))
    }

    /// The files that have been written since the last call.
    pub fn changed_files(&mut self) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        for (path, seen) in &mut self.seen {
            let now = FileStamp::from_path(path);
            if std::mem::replace(seen, now) != now {
                changed.push(path.clone());
            }
        }
        changed
    }
}
