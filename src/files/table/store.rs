//! A table's numbers, kept in a nameless temporary file so that any length takes the same memory.
//!
//! The rows so far can be read while more are being written.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use tempfile::SpooledTempFile;

use crate::files::{Problem, plain};

const MAX_ROWS: u64 = 20_000_000;
/// Past this many cells, one in so many must be a number. Otherwise short rows under a wide header
/// would let a small file fill the disk.
const MANY_CELLS: u64 = 10_000_000;
const SPARSEST: u64 = 50;
/// A table of up to this many bytes stays in memory.
const IN_MEMORY: usize = 4 << 20;
/// Rows that are read back together, and how many such blocks are kept at hand.
const BLOCK: u64 = 64;
const KEPT: usize = 8;
/// Bytes that are gathered before they are written.
const WRITTEN_TOGETHER: usize = 1 << 18;
const CELL: usize = size_of::<f64>();

/// Rows of one width. A table has several if it gains columns as it goes.
#[derive(Clone, Debug)]
struct Stretch {
    rows: Range<u64>,
    /// The cells that are stored before it.
    start: u64,
    width: usize,
}

pub struct StoreWriter {
    written: Arc<Mutex<Written>>,
    unwritten: Vec<u8>,
    stretches: Vec<Stretch>,
    rows: u64,
    cells: u64,
    numbers: u64,
}

/// What a writer shares with its stores.
#[derive(Debug)]
struct Written {
    file: SpooledTempFile,
    stretches: Vec<Stretch>,
}

#[derive(Debug)]
pub struct Store {
    written: Arc<Mutex<Written>>,
    /// The blocks that were last read, from the latest.
    blocks: Mutex<Vec<Block>>,
    width: usize,
    /// The count of rows when the store was made.
    pub rows: u64,
}

#[derive(Debug)]
struct Block {
    rows: Range<u64>,
    width: usize,
    bytes: Vec<u8>,
}

impl StoreWriter {
    pub fn new() -> Self {
        let written = Written { file: SpooledTempFile::new(IN_MEMORY), stretches: Vec::new() };
        Self {
            written: Arc::new(Mutex::new(written)),
            unwritten: Vec::new(),
            stretches: Vec::new(),
            rows: 0,
            cells: 0,
            numbers: 0,
        }
    }

    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// `row` is from that `line`, and is no narrower than the one before. An empty cell is NaN.
    pub fn push(&mut self, row: &[f64], line: usize) -> Result<(), Problem> {
        if self.rows == MAX_ROWS {
            let message = format!("there are more than the limit of {MAX_ROWS} rows; print fewer");
            return Err(Problem::on_line(line, message));
        } else if self.cells > MANY_CELLS.max(SPARSEST * self.numbers) {
            let message = format!(
                "fewer than the limit of one cell in {SPARSEST} is a number; leave the empty columns out"
            );
            return Err(Problem::on_line(line, message));
        }
        match self.stretches.last_mut() {
            Some(stretch) if stretch.width == row.len() => stretch.rows.end += 1,
            _ => {
                let rows = self.rows..self.rows + 1;
                self.stretches.push(Stretch { rows, start: self.cells, width: row.len() });
            }
        }
        self.rows += 1;
        self.cells += row.len() as u64;
        self.numbers += row.iter().filter(|value| !value.is_nan()).count() as u64;
        row.iter().for_each(|value| self.unwritten.extend(value.to_ne_bytes()));
        if self.unwritten.len() >= WRITTEN_TOGETHER { self.flush() } else { Ok(()) }
    }

    /// Makes every row so far readable, also from stores that were made earlier.
    pub fn flush(&mut self) -> Result<(), Problem> {
        if self.unwritten.is_empty() {
            return Ok(());
        }
        let mut written = self.written.lock().unwrap_or_else(PoisonError::into_inner);
        let start = self.cells * CELL as u64 - self.unwritten.len() as u64;
        written.file.seek(SeekFrom::Start(start)).map_err(|error| unstorable(&error))?;
        written.file.write_all(&self.unwritten).map_err(|error| unstorable(&error))?;
        written.stretches.clone_from(&self.stretches);
        self.unwritten.clear();
        Ok(())
    }

    /// The rows that have been flushed. The table has come to be this wide, perhaps on a row that
    /// was not kept.
    pub fn store(&self, width: usize) -> Store {
        let written = self.written.lock().unwrap_or_else(PoisonError::into_inner);
        let rows = written.stretches.last().map_or(0, |stretch| stretch.rows.end);
        Store { written: self.written.clone(), blocks: Mutex::default(), width, rows }
    }

    pub fn finish(mut self, width: usize) -> Result<Store, Problem> {
        self.flush()?;
        Ok(self.store(width))
    }
}

impl Store {
    /// Gives a row as wide as the table, or `None` past the last that has been written.
    pub fn row(&self, index: u64) -> Option<Vec<f64>> {
        let mut blocks = self.blocks.lock().ok()?;
        if !blocks.iter().any(|block| block.rows.contains(&index)) {
            blocks.insert(0, self.written.lock().ok()?.block_with(index)?);
            blocks.truncate(KEPT);
        }
        let block = blocks.iter().find(|block| block.rows.contains(&index))?;
        let size = CELL * block.width;
        let start = (index - block.rows.start) as usize * size;
        let (cells, _) = block.bytes[start..][..size].as_chunks();
        let mut row: Vec<f64> = cells.iter().map(|cell| f64::from_ne_bytes(*cell)).collect();
        row.resize(self.width, f64::NAN);
        Some(row)
    }
}

impl Clone for Store {
    fn clone(&self) -> Self {
        Self { written: self.written.clone(), blocks: Mutex::default(), ..*self }
    }
}

impl Written {
    /// Reads the block that holds the row at `index`.
    fn block_with(&mut self, index: u64) -> Option<Block> {
        let stretch = self.stretches.partition_point(|stretch| stretch.rows.end <= index);
        let stretch = self.stretches.get(stretch)?;
        let skipped = (index - stretch.rows.start) / BLOCK * BLOCK;
        let first = stretch.rows.start + skipped;
        let end = stretch.rows.end.min(first + BLOCK);
        let mut bytes = vec![0; CELL * stretch.width * (end - first) as usize];
        let cell = stretch.start + skipped * stretch.width as u64;
        self.file.seek(SeekFrom::Start(cell * CELL as u64)).ok()?;
        self.file.read_exact(&mut bytes).ok()?;
        Some(Block { rows: first..end, width: stretch.width, bytes })
    }
}

fn unstorable(error: &io::Error) -> Problem {
    Problem::new(format!(
        "cannot keep its rows in a temporary file ({}); free some space, or set TMPDIR",
        plain(error)
    ))
}
