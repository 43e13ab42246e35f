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
    /// A setting, zone, plot, trace or comparison of the open track has changed.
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
    /// The cursor's time before the last reload, s. A half-written file gives a shorter run, so the
    /// next reload returns to this time.
    pub time_before_reload: Option<f64>,
}

impl RunLoader {
    pub fn watching_files_of(runs: &OpenRuns) -> Self {
        let files = runs.cursors().flat_map(|run| {
            let trace = run.trace().map(|trace| (trace.path.clone(), trace.stamp));
            trace.into_iter().chain([(run.track.source.given_name.clone(), run.track.source.stamp)])
        });
        let file_stamps = files.filter(|(_, stamp)| stamp.is_some()).collect();
        Self { pending: None, file_stamps, time_before_reload: None }
    }

    /// The spec that is being loaded, if any is.
    pub fn pending_spec(&self) -> Option<&RunSpec> {
        self.pending.as_ref().map(|(load, _)| &load.spec)
    }

    /// The percentage of the trace that has been read, or `None` if no load is under way.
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
        for (path, last_stamp) in &mut self.file_stamps {
            let stamp = FileStamp::from_path(path);
            if std::mem::replace(last_stamp, stamp) != stamp {
                changed.push(path.clone());
            }
        }
        changed
    }
}
