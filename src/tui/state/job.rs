//! A background job: work that runs on its own thread and returns one result.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

/// Work that is running on another thread. Dropping the job cancels the work.
pub struct BackgroundJob<T> {
    result: Receiver<T>,
    progress: Arc<JobProgress>,
}

/// The operating system could not start a job's thread.
#[derive(Debug, thiserror::Error)]
#[error("cannot start {task} ({cause}); try again")]
pub struct SpawnError {
    task: &'static str,
    cause: io::Error,
}

/// The progress and the cancellation flag that a job shares with its thread.
#[derive(Default)]
pub struct JobProgress {
    percent: AtomicU8,
    is_cancelled: AtomicBool,
}

impl JobProgress {
    /// Records the fraction of the work that is done, and returns false if the job is cancelled.
    pub fn report(&self, fraction: f64) -> bool {
        self.percent.store((100.0 * fraction) as u8, Ordering::Relaxed);
        !self.is_cancelled.load(Ordering::Relaxed)
    }
}

impl<T: Send + 'static> BackgroundJob<T> {
    /// Runs `work` on a new thread. `task` names the work in an error, as in `loading`.
    pub fn spawn(
        task: &'static str,
        work: impl FnOnce(&JobProgress) -> T + Send + 'static,
    ) -> Result<Self, SpawnError> {
        let (sender, result) = channel();
        let progress = Arc::<JobProgress>::default();
        let shared = progress.clone();
        // Nobody listens for the result of a job that was dropped.
        let thread = std::thread::Builder::new().spawn(move || sender.send(work(&shared)).ok());
        thread.map_err(|cause| SpawnError { task, cause })?;
        Ok(Self { result, progress })
    }

    /// The result, if it arrives within `wait`.
    pub fn poll_result(&self, wait: Duration) -> Option<T> {
        self.result.recv_timeout(wait).ok()
    }

    pub fn percent_done(&self) -> u8 {
        self.progress.percent.load(Ordering::Relaxed)
    }

    /// Asks the work to stop. Its result can still be collected.
    pub fn cancel(&self) {
        self.progress.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Asks the work to stop, and waits for it to tidy up.
    pub fn cancel_and_wait(&self, wait: Duration) {
        self.cancel();
        self.poll_result(wait);
    }
}

impl<T> Drop for BackgroundJob<T> {
    fn drop(&mut self) {
        self.progress.is_cancelled.store(true, Ordering::Relaxed);
    }
}
