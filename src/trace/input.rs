//! The bytes of a trace: from a file, a pipe or a sample, with progress and a limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::files::{FileStamp, utf8_reader};
use crate::track::SampleTrack;

const MAX_BYTES: u64 = 4 << 30;
/// The number of leading bytes that are used to detect a file's kind.
pub const HEAD_BYTES: u64 = 1 << 18;

pub struct TraceInput {
    pub bytes: Box<dyn Read>,
    pub size: Option<u64>,
    pub stamp: Option<FileStamp>,
}

impl TraceInput {
    pub fn open(path: &Path) -> io::Result<Self> {
        Ok(match SampleTrack::find_by_name(path).and_then(|sample| sample.trace) {
            Some(text) => Self { bytes: Box::new(text.as_bytes()), size: None, stamp: None },
            None if path == Path::new("-") => {
                Self { bytes: Box::new(io::stdin()), size: None, stamp: None }
            }
            None if path.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            None => {
                let stamp = FileStamp::from_path(path);
                let file = File::open(path)?;
                Self {
                    size: stamp.and(file.metadata().ok()).map(|metadata| metadata.len()),
                    bytes: Box::new(file),
                    stamp,
                }
            }
        })
    }

    /// The start of the input as UTF-8, without consuming it.
    pub fn peek_head(&mut self) -> io::Result<Vec<u8>> {
        let mut head = Vec::new();
        self.bytes.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        let text = decode_to_utf8(&head)?;
        let rest = std::mem::replace(&mut self.bytes, Box::new(io::empty()));
        self.bytes = Box::new(io::Cursor::new(head).chain(rest));
        Ok(text)
    }
}

/// A reader that reports its progress, and fails beyond the size limit.
pub struct ProgressReader<'p> {
    pub input: TraceInput,
    pub bytes_read: u64,
    pub progress: &'p mut dyn FnMut(f64),
}

impl Read for ProgressReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.bytes_read.max(self.input.size.unwrap_or(0)) > MAX_BYTES {
            return Err(io::Error::other(format!(
                "it is over the limit of {} GB; print fewer rows or columns",
                MAX_BYTES >> 30
            )));
        }
        let count = self.input.bytes.read(buffer)?;
        self.bytes_read += count as u64;
        if let Some(size) = self.input.size {
            (self.progress)(self.bytes_read as f64 / size as f64);
        }
        Ok(count)
    }
}

pub fn decode_to_utf8(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    utf8_reader(bytes, &mut Vec::new())?.read_to_end(&mut text)?;
    Ok(text)
}
