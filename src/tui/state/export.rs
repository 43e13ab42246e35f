//! Writing ticks to a CSV file in the background.

use std::io;
use std::path::{Path, PathBuf};

use crate::files::{FileError, Format, Output, cannot_write};
use crate::ride::{Cursor, csv};

pub struct Export {
    path: PathBuf,
    output: Output,
    /// At the next row to write.
    cursor: Cursor,
    range: [u64; 2],
    outcome: Option<io::Result<()>>,
    /// The user has asked to leave, and is waiting for this.
    pub then_quit: bool,
}

impl Export {
    /// From `first`'s tick to `last`, or to the end of the ride.
    pub fn new(
        path: PathBuf,
        first: Cursor,
        last: u64,
        inputs: &[&Path],
    ) -> Result<Self, FileError> {
        let mut output = Output::create(&path, Format::Csv, inputs)?;
        let outcome = csv::write_header(&mut output).err().map(Err);
        Ok(Self {
            path,
            output,
            range: [first.now.tick, last],
            cursor: first,
            outcome,
            then_quit: false,
        })
    }

    /// What to ask before it begins, if it would replace a file.
    pub fn question(&self) -> Option<String> {
        self.output.replaces().then(|| format!("{} exists. Replace it?", self.path.display()))
    }

    pub fn is_over(&self) -> bool {
        self.outcome.is_some()
    }

    /// Writes one more row, and says whether any are left.
    pub fn extend(&mut self) -> bool {
        if !self.is_over() {
            let written = csv::write_row(&mut self.output, &self.cursor.row());
            if written.is_err()
                || self.cursor.now.index >= self.range[1]
                || self.cursor.advance().is_err()
            {
                self.outcome = Some(written);
            }
        }
        !self.is_over()
    }

    /// Gives the file its name, and says what is in it.
    pub fn finish(self) -> Result<String, FileError> {
        let written = self.outcome.unwrap_or(Ok(())).and_then(|()| self.output.finish());
        written.map_err(|error| cannot_write(&self.path, &error))?;
        Ok(format!(
            "wrote ticks {} to {} to {}",
            self.range[0],
            self.cursor.now.tick,
            self.path.display()
        ))
    }
}
