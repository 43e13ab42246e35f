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
/// The number of bytes that are buffered before they are written.
const WRITE_BUFFER_BYTES: usize = 1 << 18;
const CELL_BYTES: usize = size_of::<f64>();

/// Rows of one width. A table has several if it gains columns as it goes.
#[derive(Clone, Debug)]
struct EqualWidthRows {
    rows: Range<u64>,
    /// The number of cells stored before these rows.
    first_cell: u64,
    width: usize,
}

pub struct RowStoreWriter {
    storage: Arc<Mutex<SharedRowStorage>>,
    write_buffer: Vec<u8>,
    segments: Vec<EqualWidthRows>,
    row_count: u64,
    cell_count: u64,
    /// The count of cells that are not empty.
    number_count: u64,
}

/// The storage that a [`RowStoreWriter`] shares with each [`RowStore`] made from it.
#[derive(Debug)]
struct SharedRowStorage {
    file: SpooledTempFile,
    segments: Vec<EqualWidthRows>,
}

/// Random access to the rows that a [`RowStoreWriter`] has flushed.
#[derive(Debug)]
pub struct RowStore {
    storage: Arc<Mutex<SharedRowStorage>>,
    /// The cached blocks, newest first.
    blocks: Mutex<Vec<RowBlock>>,
    width: usize,
    /// The count of rows when the store was made.
    pub row_count: u64,
}

#[derive(Debug)]
struct RowBlock {
    rows: Range<u64>,
    width: usize,
    bytes: Vec<u8>,
}

impl RowStoreWriter {
    pub fn new() -> Self {
        let storage =
            SharedRowStorage { file: SpooledTempFile::new(MAX_MEMORY_BYTES), segments: Vec::new() };
        Self {
            storage: Arc::new(Mutex::new(storage)),
            write_buffer: Vec::new(),
            segments: Vec::new(),
            row_count: 0,
            cell_count: 0,
            number_count: 0,
        }
    }

    pub fn row_count(&self) -> u64 {
        self.row_count
    }

    /// Appends a `row` from the given `line`. It must be no narrower than the previous row, and an
    /// empty cell is NaN.
    pub fn push(&mut self, row: &[f64], line: usize) -> Result<(), FileProblem> {
        if self.row_count == MAX_ROWS {
            let message = format!("there are more than the limit of {MAX_ROWS} rows; print fewer");
            return Err(FileProblem::on_line(line, message));
        } else if self.cell_count
            > SPARSITY_CHECK_CELLS.max(MAX_CELLS_PER_NUMBER * self.number_count)
        {
            let message = format!(
                "fewer than one cell in {MAX_CELLS_PER_NUMBER} holds a number, which is the limit; \
                 leave the empty columns out"
            );
            return Err(FileProblem::on_line(line, message));
        }
        match self.segments.last_mut() {
            Some(segment) if segment.width == row.len() => segment.rows.end += 1,
            _ => {
                let rows = self.row_count..self.row_count + 1;
                self.segments.push(EqualWidthRows {
                    rows,
                    first_cell: self.cell_count,
                    width: row.len(),
                });
            }
        }
        self.row_count += 1;
        self.cell_count += row.len() as u64;
        self.number_count += row.iter().filter(|value| !value.is_nan()).count() as u64;
        row.iter().for_each(|value| self.write_buffer.extend(value.to_ne_bytes()));
        if self.write_buffer.len() >= WRITE_BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    /// Makes every row so far readable, also from stores that were made earlier.
    pub fn flush(&mut self) -> Result<(), FileProblem> {
        if self.write_buffer.is_empty() {
            return Ok(());
        }
        let mut storage = self.storage.lock().unwrap_or_else(PoisonError::into_inner);
        let start = self.cell_count * CELL_BYTES as u64 - self.write_buffer.len() as u64;
        storage.file.seek(SeekFrom::Start(start)).map_err(|error| temp_file_error(&error))?;
        storage.file.write_all(&self.write_buffer).map_err(|error| temp_file_error(&error))?;
        storage.segments.clone_from(&self.segments);
        self.write_buffer.clear();
        Ok(())
    }

    /// A reader of the rows flushed so far. `width` is the table's current width, which may have
    /// grown on a row that was not stored.
    pub fn snapshot(&self, width: usize) -> RowStore {
        let storage = self.storage.lock().unwrap_or_else(PoisonError::into_inner);
        let row_count = storage.segments.last().map_or(0, |segment| segment.rows.end);
        RowStore { storage: self.storage.clone(), blocks: Mutex::default(), width, row_count }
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
        let row_bytes = CELL_BYTES * block.width;
        let start = (index - block.rows.start) as usize * row_bytes;
        let (cells, _) = block.bytes[start..][..row_bytes].as_chunks();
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
        let segment_index = self.segments.partition_point(|segment| segment.rows.end <= index);
        let segment = self.segments.get(segment_index)?;
        let skipped = (index - segment.rows.start) / BLOCK_ROWS * BLOCK_ROWS;
        let first = segment.rows.start + skipped;
        let end = segment.rows.end.min(first + BLOCK_ROWS);
        let mut bytes = vec![0; CELL_BYTES * segment.width * (end - first) as usize];
        let cell = segment.first_cell + skipped * segment.width as u64;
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
