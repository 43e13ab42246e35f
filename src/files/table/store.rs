//! A table's numbers, kept in a nameless temporary file so that any length takes the same memory.
//!
//! The rows so far can be read while more are being written.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use tempfile::SpooledTempFile;

use crate::files::{FileProblem, describe_io_error};

const MAX_ROWS: u64 = 20_000_000;
/// Beyond this many cells, at least one in `MAX_CELLS_PER_NUMBER` must be a number. Otherwise short
/// rows under a wide header would let a small file fill the disk.
const SPARSITY_CHECK_CELLS: u64 = 10_000_000;
const MAX_CELLS_PER_NUMBER: u64 = 50;
/// A table of up to this many bytes stays in memory.
const MAX_MEMORY_BYTES: usize = 4 << 20;
/// The number of rows that are read back together, and the number of such blocks that are cached.
const BLOCK_ROWS: u64 = 64;
const CACHED_BLOCKS: usize = 8;
/// Bytes that are gathered before they are written.
const WRITE_BUFFER_BYTES: usize = 1 << 18;
const CELL_BYTES: usize = size_of::<f64>();

/// Rows of one width. A table has several if it gains columns as it goes.
#[derive(Clone, Debug)]
struct EqualWidthRows {
    rows: Range<u64>,
    /// The number of cells stored before these rows.
    start: u64,
    width: usize,
}

pub struct RowStoreWriter {
    storage: Arc<Mutex<SharedRowStorage>>,
    unwritten: Vec<u8>,
    segments: Vec<EqualWidthRows>,
    rows: u64,
    cells: u64,
    numbers: u64,
}

/// What a writer shares with its stores.
#[derive(Debug)]
struct SharedRowStorage {
    file: SpooledTempFile,
    segments: Vec<EqualWidthRows>,
}

#[derive(Debug)]
pub struct RowStore {
    storage: Arc<Mutex<SharedRowStorage>>,
    /// The cached blocks, newest first.
    blocks: Mutex<Vec<RowBlock>>,
    width: usize,
    /// The count of rows when the store was made.
    pub rows: u64,
}

#[derive(Debug)]
struct RowBlock {
    rows: Range<u64>,
    width: usize,
    bytes: Vec<u8>,
}

impl RowStoreWriter {
    pub fn new() -> Self {
        let written =
            SharedRowStorage { file: SpooledTempFile::new(MAX_MEMORY_BYTES), segments: Vec::new() };
        Self {
            storage: Arc::new(Mutex::new(written)),
            unwritten: Vec::new(),
            segments: Vec::new(),
            rows: 0,
            cells: 0,
            numbers: 0,
        }
    }

    pub fn row_count(&self) -> u64 {
        self.rows
    }

    /// Appends a `row` from the given `line`. It must be no narrower than the previous row, and an
    /// empty cell is NaN.
    pub fn push(&mut self, row: &[f64], line: usize) -> Result<(), FileProblem> {
        if self.rows == MAX_ROWS {
            let message = format!("there are more than the limit of {MAX_ROWS} rows; print fewer");
            return Err(FileProblem::on_line(line, message));
        } else if self.cells > SPARSITY_CHECK_CELLS.max(MAX_CELLS_PER_NUMBER * self.numbers) {
            let message = format!(
                "fewer than the limit of one cell in {MAX_CELLS_PER_NUMBER} is a number; leave the empty columns out"
            );
            return Err(FileProblem::on_line(line, message));
        }
        match self.segments.last_mut() {
            Some(segment) if segment.width == row.len() => segment.rows.end += 1,
            _ => {
                let rows = self.rows..self.rows + 1;
                self.segments.push(EqualWidthRows { rows, start: self.cells, width: row.len() });
            }
        }
        self.rows += 1;
        self.cells += row.len() as u64;
        self.numbers += row.iter().filter(|value| !value.is_nan()).count() as u64;
        row.iter().for_each(|value| self.unwritten.extend(value.to_ne_bytes()));
        if self.unwritten.len() >= WRITE_BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    /// Makes every row so far readable, also from stores that were made earlier.
    pub fn flush(&mut self) -> Result<(), FileProblem> {
        if self.unwritten.is_empty() {
            return Ok(());
        }
        let mut written = self.storage.lock().unwrap_or_else(PoisonError::into_inner);
        let start = self.cells * CELL_BYTES as u64 - self.unwritten.len() as u64;
        written.file.seek(SeekFrom::Start(start)).map_err(|error| temp_file_error(&error))?;
        written.file.write_all(&self.unwritten).map_err(|error| temp_file_error(&error))?;
        written.segments.clone_from(&self.segments);
        self.unwritten.clear();
        Ok(())
    }

    /// A reader of the rows flushed so far. `width` is the table's current width, which may have
    /// grown on a row that was not stored.
    pub fn snapshot(&self, width: usize) -> RowStore {
        let written = self.storage.lock().unwrap_or_else(PoisonError::into_inner);
        let rows = written.segments.last().map_or(0, |segment| segment.rows.end);
        RowStore { storage: self.storage.clone(), blocks: Mutex::default(), width, rows }
    }

    pub fn finish(mut self, width: usize) -> Result<RowStore, FileProblem> {
        self.flush()?;
        Ok(self.snapshot(width))
    }
}

impl RowStore {
    /// Gives a row as wide as the table, or `None` past the last that has been written.
    pub fn row(&self, index: u64) -> Option<Vec<f64>> {
        let mut blocks = self.blocks.lock().ok()?;
        if !blocks.iter().any(|block| block.rows.contains(&index)) {
            blocks.insert(0, self.storage.lock().ok()?.read_block_containing(index)?);
            blocks.truncate(CACHED_BLOCKS);
        }
        let block = blocks.iter().find(|block| block.rows.contains(&index))?;
        let size = CELL_BYTES * block.width;
        let start = (index - block.rows.start) as usize * size;
        let (cells, _) = block.bytes[start..][..size].as_chunks();
        let mut row: Vec<f64> = cells.iter().map(|cell| f64::from_ne_bytes(*cell)).collect();
        row.resize(self.width, f64::NAN);
        Some(row)
    }
}

impl Clone for RowStore {
    fn clone(&self) -> Self {
        Self { storage: self.storage.clone(), blocks: Mutex::default(), ..*self }
    }
}

impl SharedRowStorage {
    /// Reads the block that holds the row at `index`.
    fn read_block_containing(&mut self, index: u64) -> Option<RowBlock> {
        let segment = self.segments.partition_point(|segment| segment.rows.end <= index);
        let segment = self.segments.get(segment)?;
        let skipped = (index - segment.rows.start) / BLOCK_ROWS * BLOCK_ROWS;
        let first = segment.rows.start + skipped;
        let end = segment.rows.end.min(first + BLOCK_ROWS);
        let mut bytes = vec![0; CELL_BYTES * segment.width * (end - first) as usize];
        let cell = segment.start + skipped * segment.width as u64;
        self.file.seek(SeekFrom::Start(cell * CELL_BYTES as u64)).ok()?;
        self.file.read_exact(&mut bytes).ok()?;
        Some(RowBlock { rows: first..end, width: segment.width, bytes })
    }
}

fn temp_file_error(error: &io::Error) -> FileProblem {
    FileProblem::new(format!(
        "cannot keep its rows in a temporary file ({}); free some space, or set TMPDIR",
        describe_io_error(error)
    ))
}
