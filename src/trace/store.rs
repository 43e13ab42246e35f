//! A trace's rows, kept in a nameless temporary file so that any length takes the same memory.

use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::sync::Mutex;

use tempfile::SpooledTempFile;

/// A trace of up to this many bytes stays in memory.
const IN_MEMORY: usize = 4 << 20;
/// Rows that are read back together, and how many such blocks are kept at hand.
const BLOCK: u64 = 64;
const KEPT: usize = 8;

pub struct Writer {
    file: BufWriter<SpooledTempFile>,
    width: usize,
    rows: u64,
}

/// Its number, and its bytes.
type Block = (u64, Vec<u8>);

#[derive(Debug)]
pub struct Store {
    /// With the blocks last read.
    file: Mutex<(SpooledTempFile, Vec<Block>)>,
    width: usize,
    pub rows: u64,
}

impl Writer {
    pub fn new(width: usize) -> Self {
        Self {
            file: BufWriter::with_capacity(1 << 16, SpooledTempFile::new(IN_MEMORY)),
            width,
            rows: 0,
        }
    }

    pub fn rows(&self) -> u64 {
        self.rows
    }

    pub fn push(&mut self, row: &[f64]) -> io::Result<()> {
        self.rows += 1;
        row.iter().try_for_each(|value| self.file.write_all(&value.to_ne_bytes()))
    }

    pub fn finish(self) -> io::Result<Store> {
        let file = self.file.into_inner().map_err(io::IntoInnerError::into_error)?;
        Ok(Store { file: Mutex::new((file, Vec::new())), width: self.width, rows: self.rows })
    }
}

impl Store {
    /// `None` past the last row.
    pub fn row(&self, index: u64) -> Option<Vec<f64>> {
        let mut guard = self.file.lock().ok().filter(|_| index < self.rows)?;
        let ((file, blocks), number, size) = (&mut *guard, index / BLOCK, 8 * self.width);
        if blocks.iter().all(|block| block.0 != number) {
            let mut bytes = vec![0; size * BLOCK.min(self.rows - number * BLOCK) as usize];
            file.seek(SeekFrom::Start(number * BLOCK * size as u64))
                .and_then(|_| file.read_exact(&mut bytes))
                .ok()?;
            blocks.insert(0, (number, bytes));
            blocks.truncate(KEPT);
        }
        let (_, bytes) = blocks.iter().find(|block| block.0 == number)?;
        let (cells, _) = bytes[(index % BLOCK) as usize * size..][..size].as_chunks();
        Some(cells.iter().map(|cell| f64::from_ne_bytes(*cell)).collect())
    }
}
