//! One run of a solver, read on a thread of its own.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::path::Path;
use std::process::ExitStatus;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::SystemTime;

use super::growing_file::GrowingFile;
use super::output::SolverOutput;
use super::process::SolverProcess;
use crate::files::{FileError, FileStamp, read_error};
use crate::trace::{ColumnMap, TraceFeed};

/// Wakes the main loop from another thread.
pub type Waker = Arc<dyn Fn() + Send + Sync>;

/// How a stream ended.
#[derive(Clone, Debug)]
pub struct StreamOutcome {
    /// Why reading stopped early. The rows before that are kept.
    pub error: Option<FileError>,
    /// The exit status of a solver subprocess that ended by itself.
    pub status: Option<ExitStatus>,
    pub time: SystemTime,
}

impl StreamOutcome {
    pub fn failed_status(&self) -> Option<ExitStatus> {
        self.status.filter(|status| !status.success())
    }

    pub fn is_failure(&self) -> bool {
        self.error.is_some() || self.failed_status().is_some()
    }
}

/// A trace that is being read on a background thread.
///
/// Dropping a stream stops its reading, and terminates its solver if that was started here.
pub struct TraceStream {
    pub feed: Arc<TraceFeed>,
    outcome: Arc<OnceLock<StreamOutcome>>,
    process: Option<Arc<SolverProcess>>,
    /// `Some` only for a regular file. Holds its stamp once its initial rows have been read.
    caught_up_stamp: Option<Arc<Mutex<Option<FileStamp>>>>,
}

impl TraceStream {
    /// Whether a trace must be followed from the start: it is a pipe, or is half written.
    pub fn is_needed_for(path: &Path) -> bool {
        let is_pipe =
            path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir());
        path == Path::new("-") || is_pipe || GrowingFile::is_unfinished(path)
    }

    /// Follows standard input, a named pipe, or a file as it grows.
    pub fn from_path(path: &Path, map: &ColumnMap, waker: Waker) -> io::Result<Self> {
        let mut stream = Self::new(path, map);
        let is_stdin = path == Path::new("-");
        stream.caught_up_stamp = (!is_stdin && path.is_file()).then(Arc::default);
        let caught_up_stamp = stream.caught_up_stamp.clone();
        stream.spawn_reader(waker, move |feed| {
            let result = match caught_up_stamp {
                Some(caught_up_stamp) => {
                    feed.read_stream(GrowingFile::new(feed.clone(), caught_up_stamp))
                }
                None if is_stdin => feed.read_stream(io::stdin()),
                None => File::open(&feed.path)
                    .map_err(|error| read_error(&error).in_file(&feed.path))
                    .and_then(|pipe| feed.read_stream(pipe)),
            };
            (result, None)
        })?;
        Ok(stream)
    }

    /// Starts a shell `command`, and follows its output under this `name`.
    pub fn from_command(
        command: &OsStr,
        name: &Path,
        map: &ColumnMap,
        waker: Waker,
    ) -> io::Result<Self> {
        let mut stream = Self::new(name, map);
        let (output, [stdout, stderr]) = SolverOutput::open(stream.feed.clone())?;
        let process = SolverProcess::start(command, stdout, stderr)?;
        stream.process = Some(process.clone());
        stream.spawn_reader(waker, move |feed| {
            let is_at_end = output.is_at_end.clone();
            let result = feed.read_stream(output);
            // If reading stopped early, the solver is terminated, so its status is meaningless.
            let status = is_at_end.load(Ordering::Relaxed).then(|| process.wait()).flatten();
            process.terminate();
            (result, status)
        })?;
        Ok(stream)
    }

    fn new(path: &Path, map: &ColumnMap) -> Self {
        let feed = Arc::new(TraceFeed::new(path, map));
        Self { feed, outcome: Arc::default(), process: None, caught_up_stamp: None }
    }

    /// Runs `read` on a new thread. The thread is never joined, as a read may block for ever.
    fn spawn_reader(
        &self,
        waker: Waker,
        read: impl FnOnce(&Arc<TraceFeed>) -> (Result<(), FileError>, Option<ExitStatus>)
        + Send
        + 'static,
    ) -> io::Result<()> {
        let feed = self.feed.clone();
        let outcome = self.outcome.clone();
        std::thread::Builder::new().spawn(move || {
            let (result, status) = read(&feed);
            feed.close();
            let error = result.and_then(|()| feed.snapshot()).err();
            outcome.get_or_init(|| StreamOutcome { error, status, time: SystemTime::now() });
            waker();
        })?;
        Ok(())
    }

    pub fn outcome(&self) -> Option<&StreamOutcome> {
        self.outcome.get()
    }

    pub fn is_file(&self) -> bool {
        self.caught_up_stamp.is_some()
    }

    /// A file's stamp when it was last read.
    pub fn file_stamp(&self) -> Option<FileStamp> {
        *self.caught_up_stamp.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the stream is still reading the rows that a file held at the start.
    pub fn is_catching_up(&self) -> bool {
        self.is_file() && self.file_stamp().is_none() && self.outcome().is_none()
    }
}

impl Drop for TraceStream {
    fn drop(&mut self) {
        self.feed.close();
        if let Some(process) = &self.process {
            process.terminate();
        }
    }
}
