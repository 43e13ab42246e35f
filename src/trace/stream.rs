//! Reading a trace from a stream, which may stall or never end.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::column_map::ColumnMap;
use super::feed::TraceFeed;
use super::input::{HEAD_BYTES, ProgressReader, TraceInput, decode_to_utf8};
use super::open::not_a_trace_error;
use super::table::Trace;
use crate::files::{FileError, read_error};

/// How often the reading of a stream reports its progress.
const REPORT_INTERVAL: Duration = Duration::from_millis(50);

impl Trace {
    /// Reads a stream that may never end. `progress` takes the count of rows every 50 ms, even
    /// while the stream is silent, and returns false to stop with the whole rows that have arrived.
    pub fn from_stream(
        path: &Path,
        bytes: impl Read + Send + 'static,
        map: &ColumnMap,
        progress: &mut dyn FnMut(u64) -> bool,
    ) -> Result<Self, FileError> {
        let feed = Arc::new(TraceFeed::new(path, map));
        let (sender, receiver) = channel();
        let thread_feed = feed.clone();
        // The thread is never joined, as a read may never return.
        let spawned =
            std::thread::Builder::new().spawn(move || sender.send(thread_feed.read_stream(bytes)));
        spawned.map_err(|error| read_error(&error).in_file(path))?;
        loop {
            let received = receiver.recv_timeout(REPORT_INTERVAL);
            if !progress(feed.row_count()) {
                return feed.interrupt();
            }
            match received {
                Ok(Err(error)) => return Err(error),
                Err(RecvTimeoutError::Timeout) => {}
                Ok(Ok(())) | Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        feed.close();
        feed.snapshot()
    }
}

impl TraceFeed {
    /// Reads a stream to its end, or to a row that shows a crash, or until the feed is closed.
    /// A stream cannot be surveyed before it is read, so a recording is refused afterward.
    pub fn read_stream(&self, bytes: impl Read + 'static) -> Result<(), FileError> {
        let input = TraceInput { bytes: Box::new(bytes), size: None, stamp: None };
        let progress = &mut |_| {};
        let mut input = HeadCapturingReader::new(ProgressReader { input, bytes_read: 0, progress });
        let result = self.read_table(&mut input);
        let outcome = not_a_trace_error(&input.head(), &self.map).map_or(result, Err);
        outcome.map_err(|problem| problem.in_file(&self.path))
    }
}

/// Keeps a copy of the first bytes that are read through it.
struct HeadCapturingReader<R> {
    bytes: R,
    raw_head: Vec<u8>,
}

impl<R> HeadCapturingReader<R> {
    fn new(bytes: R) -> Self {
        Self { bytes, raw_head: Vec::new() }
    }

    /// The text that the bytes began with, in UTF-8.
    fn head(&self) -> Vec<u8> {
        decode_to_utf8(&self.raw_head).unwrap_or_default()
    }
}

impl<R: Read> Read for HeadCapturingReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        let room = HEAD_BYTES as usize - self.raw_head.len();
        self.raw_head.extend(&buffer[..count.min(room)]);
        Ok(count)
    }
}
