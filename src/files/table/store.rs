//! A table's numbers, kept in a nameless temporary file so that any length takes the same memory.

use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Mutex;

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
const CELL: usize = size_of::<f64>();

/// Rows of one width. A table has several if it gains columns as it goes.
#[derive(Debug)]
struct Stretch {
    rows: Range<u64>,
    /// The cells that are stored before it.
    start: u64,
    width: usize,
}

pub struct StoreWriter {
    file: BufWriter<SpooledTempFile>,
    stretches: Vec<Stretch>,
    rows: u64,
    cells: u64,
    numbers: u64,
}

#[derive(Debug)]
pub struct Store {
    reader: Mutex<Reader>,
    stretches: Vec<Stretch>,
    width: usize,
    pub rows: u64,
}

#[derive(Debug)]
struct Reader {
    file: SpooledTempFile,
    /// The blocks that were last read: their rows, and their bytes.
    blocks: Vec<(Range<u64>, Vec<u8>)>,
}

impl StoreWriter {
    pub fn new() -> Self {
        let file = BufWriter::with_capacity(1 << 18, SpooledTempFile::new(IN_MEMORY));
        Self { file, stretches: Vec::new(), rows: 0, cells: 0, numbers: 0 }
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
        let mut cells = row.iter().map(|value| value.to_ne_bytes());
        cells.try_for_each(|bytes| self.file.write_all(&bytes)).map_err(|error| unstorable(&error))
    }

    /// The table has come to be this wide, perhaps on a row that was not kept.
    pub fn finish(self, width: usize) -> Result<Store, Problem> {
        let file = self.file.into_inner().map_err(|failure| unstorable(failure.error()))?;
        let reader = Mutex::new(Reader { file, blocks: Vec::new() });
        Ok(Store { reader, stretches: self.stretches, width, rows: self.rows })
    }
}

impl Store {
    /// Gives a row as wide as the table, or `None` past the last.
    pub fn row(&self, index: u64) -> Option<Vec<f64>> {
        let stretch = self.stretches.partition_point(|stretch| stretch.rows.end <= index);
        let stretch = self.stretches.get(stretch)?;
        let mut reader = self.reader.lock().ok()?;
        if !reader.blocks.iter().any(|(rows, _)| rows.contains(&index)) {
            reader.load(stretch, index).ok()?;
        }
        let (rows, bytes) = reader.blocks.iter().find(|(rows, _)| rows.contains(&index))?;
        let size = CELL * stretch.width;
        let (cells, _) = bytes[(index - rows.start) as usize * size..][..size].as_chunks();
        let mut row: Vec<f64> = cells.iter().map(|cell| f64::from_ne_bytes(*cell)).collect();
        row.resize(self.width, f64::NAN);
        Some(row)
    }
}

impl Reader {
    /// Reads the block that holds the row at `index`, which is in that `stretch`.
    fn load(&mut self, stretch: &Stretch, index: u64) -> io::Result<()> {
        let skipped = (index - stretch.rows.start) / BLOCK * BLOCK;
        let first = stretch.rows.start + skipped;
        let end = stretch.rows.end.min(first + BLOCK);
        let mut bytes = vec![0; CELL * stretch.width * (end - first) as usize];
        let cell = stretch.start + skipped * stretch.width as u64;
        self.file.seek(SeekFrom::Start(cell * CELL as u64))?;
        self.file.read_exact(&mut bytes)?;
        self.blocks.insert(0, (first..end, bytes));
        self.blocks.truncate(KEPT);
        Ok(())
    }
}

fn unstorable(error: &io::Error) -> Problem {
    Problem::new(format!(
        "cannot keep its rows in a temporary file ({}); free some space, or set TMPDIR",
        plain(error)
    ))
}
