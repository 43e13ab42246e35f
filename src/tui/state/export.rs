//! Writing a file in the background: rows, a report, or the track itself.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::Duration;

use super::{App, Reason};
use crate::files::{FileError, Format, Output, cannot_write};
use crate::ride::{Cursor, RunSpec, csv};
use crate::track::Overrides;

pub struct Export {
    path: PathBuf,
    output: Output,
    contents: Contents,
    outcome: Option<io::Result<()>>,
    /// The user has asked to leave, and is waiting for this.
    pub then_quit: bool,
}

pub enum Contents {
    /// From this first tick. The cursor is at the next row to write, and stops at the index `last`.
    Rows { first: u64, cursor: Box<Cursor>, last: u64 },
    /// While it is being drawn.
    Report(Option<JoinHandle<io::Result<String>>>),
    /// With whether it replaces the file that it came from.
    Track { text: Vec<u8>, is_own: bool },
}

impl Export {
    pub fn new(
        path: PathBuf,
        format: Format,
        contents: Contents,
        inputs: &[&Path],
    ) -> Result<Self, FileError> {
        let mut output = Output::create(&path, format, inputs)?;
        let outcome =
            (format == Format::Csv).then(|| csv::write_header(&mut output)).filter(Result::is_err);
        Ok(Self { path, output, contents, outcome, then_quit: false })
    }

    /// What to ask before it begins, if it would replace a file.
    pub fn question(&self) -> Option<String> {
        let loss = if matches!(self.contents, Contents::Track { is_own: true, .. }) {
            ", losing its layout and any comments"
        } else {
            ""
        };
        self.output.replaces().then(|| format!("{} exists. Replace it{loss}?", self.path.display()))
    }

    pub fn is_over(&self) -> bool {
        self.outcome.is_some()
    }

    /// Writes a little more, and says whether any is left.
    pub fn extend(&mut self) -> bool {
        if !self.is_over() {
            self.outcome = self.write_more().map(|is_whole| is_whole.then_some(())).transpose();
        }
        !self.is_over()
    }

    /// Says whether that was all.
    fn write_more(&mut self) -> io::Result<bool> {
        match &mut self.contents {
            Contents::Rows { cursor, last, .. } => {
                csv::write_row(&mut self.output, &cursor.row())?;
                Ok(cursor.now.index >= *last || cursor.advance().is_err())
            }
            Contents::Track { text, .. } => self.output.write_all(text).map(|()| true),
            Contents::Report(job) => match job.take_if(|job| job.is_finished()) {
                Some(done) => {
                    let page = done.join().map_err(|_| io::Error::other("drawing it failed"))??;
                    self.output.write_all(page.as_bytes()).map(|()| true)
                }
                None => {
                    std::thread::sleep(Duration::from_micros(50));
                    Ok(false)
                }
            },
        }
    }
}

impl App {
    /// Whether zones have been tried out that are in no file.
    pub fn has_unsaved_zones(&self) -> bool {
        let zones = &self.track().flags.zones;
        !zones.is_empty() && *zones != self.saved_zones
    }

    /// Gives the file its name, and says what is in it.
    pub(super) fn finish_export(&mut self, export: Export) {
        let Export { path, output, contents, outcome, then_quit } = export;
        if let Err(error) = outcome.unwrap_or(Ok(())).and_then(|()| output.finish()) {
            return self.complain(cannot_write(&path, &error));
        }
        let name = path.display();
        match contents {
            Contents::Rows { first, cursor, .. } => {
                self.tell(format!("wrote ticks {first} to {} to {name}", cursor.now.tick))
            }
            Contents::Report(_) => self.tell(format!("wrote the report {name}")),
            Contents::Track { is_own: false, .. } => {
                self.saved_zones = self.track().flags.zones.clone();
                self.tell(format!("saved the track and its settings as {name}"))
            }
            // The file now has all that the flags did, and a scale must not be applied twice.
            Contents::Track { is_own: true, .. } => {
                let flags = Overrides { units: self.track().flags.units, ..Overrides::default() };
                self.load(
                    RunSpec { flags, ..self.spec() },
                    Reason::Change,
                    format!("saved {name}"),
                );
            }
        }
        if then_quit {
            self.quit();
        }
    }
}
