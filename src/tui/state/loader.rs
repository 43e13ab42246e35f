//! Opening the runs in the background, and watching their files. Only the newest load counts.

use std::path::PathBuf;
use std::time::Duration;

use super::job::{BackgroundJob, SpawnError};
use crate::files::FileError;
use crate::files::FileStamp;
use crate::ride::{OpenRuns, RunSpec};

/// Why runs are being loaded.
#[derive(Clone, Copy, PartialEq)]
pub enum LoadReason {
    /// Another track is opened, so the cursor starts over.
    Open,
    Change,
    /// The optimiser has a better track.
    Optimise,
    /// A file has been written again.
    Reload,
}

pub struct LoadRequest {
    pub spec: RunSpec,
    pub reason: LoadReason,
    /// The message to show when the load is done.
    pub success_message: String,
}

pub struct RunLoader {
    pending: Option<(LoadRequest, BackgroundJob<Result<OpenRuns, FileError>>)>,
    /// Each file's stamp when it was last read, whether or not that succeeded.
    file_stamps: Vec<(PathBuf, Option<FileStamp>)>,
    /// The time that the cursor had before a reload, in case that found a file half written.
    pub wanted_time: Option<f64>,
}

impl RunLoader {
    pub fn watching_files_of(runs: &OpenRuns) -> Self {
        let files = runs.cursors().flat_map(|run| {
            let trace = run.trace().map(|trace| (trace.given.clone(), trace.stamp));
            trace.into_iter().chain([(run.track.source.given_name.clone(), run.track.source.stamp)])
        });
        let seen = files.filter(|(_, stamp)| stamp.is_some()).collect();
        Self { pending: None, file_stamps: seen, wanted_time: None }
    }

    /// What is being loaded, if anything is.
    pub fn pending_spec(&self) -> Option<&RunSpec> {
        self.pending.as_ref().map(|(load, _)| &load.spec)
    }

    /// How much of a trace has been read, while anything is being loaded.
    pub fn percent_done(&self) -> Option<u8> {
        self.pending.as_ref().map(|(_, job)| job.percent_done())
    }

    pub fn is_loading(&self) -> bool {
        self.pending.is_some()
    }

    /// Starts loading in the background. Whatever is unchanged is reused from the `open` runs.
    pub fn start_load(&mut self, load: LoadRequest, open: OpenRuns) -> Result<(), SpawnError> {
        let spec = load.spec.clone();
        let job = BackgroundJob::spawn("loading", move |progress| {
            spec.open(Some(&open), &mut |fraction| _ = progress.report(fraction))
        })?;
        self.pending = Some((load, job));
        Ok(())
    }

    /// The result of the load, if it finishes within `wait`.
    pub fn poll_result(
        &mut self,
        wait: Duration,
    ) -> Option<(LoadRequest, Result<OpenRuns, FileError>)> {
        let outcome = self.pending.as_ref()?.1.poll_result(wait)?;
        self.pending.take().map(|(load, _)| (load, outcome))
    }

    /// The files that have been written since the last call.
    pub fn changed_files(&mut self) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        for (path, seen) in &mut self.file_stamps {
            let now = FileStamp::from_path(path);
            if std::mem::replace(seen, now) != now {
                changed.push(path.clone());
            }
        }
        changed
    }
}
