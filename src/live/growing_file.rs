//! Reading a file that another program is appending to.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::files::FileStamp;
use crate::trace::TraceFeed;

/// Nothing portable tells whether a file still has a writer, so one that is unchanged for this long
/// is taken as finished. Python fills its 8 kB buffer in 3 s, at 60 rows a second.
const IDLE_TIMEOUT: Duration = Duration::from_secs(5);
const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// The number of bytes already read that are checked again, to detect a rewritten file.
const OVERLAP_BYTES: usize = 256;
/// The number of bytes at the end of a file that are searched for a complete row.
const TAIL_BYTES: u64 = 1 << 16;

/// A reader that waits at the end of a file for more, until the file goes idle or is rewritten.
pub struct GrowingFile {
    path: PathBuf,
    feed: Arc<TraceFeed>,
    position: u64,
    /// Up to [`OVERLAP_BYTES`] of the bytes just before `position`.
    last_bytes: Vec<u8>,
    /// The file's stamp before the last read.
    stamp: Option<FileStamp>,
    /// The same stamp, set only once the file's initial contents have been read.
    caught_up_stamp: Arc<Mutex<Option<FileStamp>>>,
    initial_size: u64,
}

impl GrowingFile {
    pub fn new(feed: Arc<TraceFeed>, caught_up_stamp: Arc<Mutex<Option<FileStamp>>>) -> Self {
        let path = feed.path.clone();
        let stamp = FileStamp::from_path(&path);
        let initial_size = stamp.map_or(0, FileStamp::size);
        Self {
            path,
            feed,
            position: 0,
            last_bytes: Vec::new(),
            stamp,
            caught_up_stamp,
            initial_size,
        }
    }

    /// Whether a file was written recently, and either ends mid-line or has fewer than two lines.
    pub fn is_unfinished(path: &Path) -> bool {
        let is_recent = FileStamp::from_path(path)
            .and_then(FileStamp::age)
            .is_some_and(|age| age < IDLE_TIMEOUT);
        let is_incomplete = || -> io::Result<bool> {
            let mut file = File::open(path)?;
            let start = file.metadata()?.len().saturating_sub(TAIL_BYTES);
            file.seek(SeekFrom::Start(start))?;
            let mut tail = Vec::new();
            file.take(TAIL_BYTES).read_to_end(&mut tail)?;
            let lines = tail.iter().filter(|byte| **byte == b'\n').count();
            Ok(!tail.ends_with(b"\n") || (start == 0 && lines < 2))
        };
        is_recent && is_incomplete().unwrap_or(false)
    }

    /// Reads newly appended bytes. Returns `None` if the part already read has changed.
    fn read_appended(&mut self, buffer: &mut [u8]) -> io::Result<Option<usize>> {
        let previous_size = self.stamp.map(FileStamp::size);
        let is_rewritten = |current: Option<FileStamp>| {
            current != self.stamp && current.map(FileStamp::size) <= previous_size
        };
        let mut stamp = FileStamp::from_path(&self.path);
        if is_rewritten(stamp) {
            // A write changes a file's time a moment before its size.
            std::thread::sleep(POLL_INTERVAL);
            stamp = FileStamp::from_path(&self.path);
        }
        if is_rewritten(stamp) {
            return Ok(None);
        }
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(self.position - self.last_bytes.len() as u64))?;
        let mut overlap = vec![0; self.last_bytes.len()];
        if file.read_exact(&mut overlap).is_err() || overlap != self.last_bytes {
            return Ok(None);
        }
        self.stamp = stamp;
        // The caller reads again only after it has consumed all earlier bytes.
        if self.position >= self.initial_size {
            *self.caught_up_stamp.lock().unwrap_or_else(PoisonError::into_inner) = stamp;
        }
        let count = file.read(buffer)?;
        self.position += count as u64;
        self.last_bytes.extend(&buffer[count.saturating_sub(OVERLAP_BYTES)..count]);
        self.last_bytes.drain(..self.last_bytes.len().saturating_sub(OVERLAP_BYTES));
        Ok(Some(count))
    }
}

impl Read for GrowingFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let start = Instant::now();
        loop {
            let is_idle =
                self.stamp.and_then(FileStamp::age).unwrap_or(start.elapsed()) > IDLE_TIMEOUT;
            match self.read_appended(buffer)? {
                Some(0) if !is_idle && !self.feed.is_closed() => std::thread::sleep(POLL_INTERVAL),
                count => return Ok(count.unwrap_or(0)),
            }
        }
    }
}
