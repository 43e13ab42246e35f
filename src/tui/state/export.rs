//! Writing a file in the background: rows, a report, or the track itself.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::job::{BackgroundJob, JobProgress, SpawnError};
use crate::files::{FileError, OutputFile, OutputFormat, write_error};
use crate::report;
use crate::ride::{OpenRuns, RunCursor, csv};
use crate::tick::Column;
use crate::track::{Track, ZoneEdit};

/// How long a cancelled export has to remove its temporary file.
const CLEANUP_TIMEOUT: Duration = Duration::from_secs(2);

/// An export that has yet to be written: its open output file, and the contents for it.
pub struct PendingExport {
    path: PathBuf,
    output: OutputFile,
    contents: ExportContents,
}

pub enum ExportContents {
    /// The rows from this cursor's tick to the one at the index `last`.
    Rows {
        cursor: Box<RunCursor>,
        last: u64,
    },
    Report(Box<OpenRuns>, OutputFormat),
    /// A track file. `replaces_source` is true if it replaces the file that the track came from.
    Track {
        track: Box<Track>,
        replaces_source: bool,
    },
}

/// What an export has written.
pub enum ExportOutcome {
    Ticks { first: u64, last: u64 },
    Report,
    Track { zones: Vec<ZoneEdit>, replaces_source: bool },
}

impl PendingExport {
    pub fn new(
        path: PathBuf,
        contents: ExportContents,
        inputs: &[&Path],
    ) -> Result<Self, FileError> {
        let format = match contents {
            ExportContents::Rows { .. } => OutputFormat::Csv,
            ExportContents::Report(_, format) => format,
            ExportContents::Track { .. } => OutputFormat::Json,
        };
        Ok(Self { output: OutputFile::create(&path, format, inputs)?, path, contents })
    }

    /// The question to ask first, if the export would replace a file.
    pub fn overwrite_question(&self) -> Option<String> {
        let replaces_source =
            matches!(self.contents, ExportContents::Track { replaces_source: true, .. });
        let warning = if replaces_source { ", losing its layout and any comments" } else { "" };
        self.output
            .would_replace_file()
            .then(|| format!("{} exists. Replace it{warning}?", self.path.display()))
    }

    fn write(self, progress: &JobProgress) -> Result<(PathBuf, ExportOutcome), FileError> {
        let Self { path, mut output, contents } = self;
        let written = contents.write(&mut output, progress);
        match written.and_then(|written| output.finish().map(|()| written)) {
            Ok(written) => Ok((path, written)),
            Err(error) => Err(write_error(&path, &error)),
        }
    }
}

impl ExportContents {
    fn write(self, out: &mut OutputFile, progress: &JobProgress) -> io::Result<ExportOutcome> {
        match self {
            Self::Rows { mut cursor, last } => {
                let first = cursor.now.tick;
                let residuals = if cursor.trace().is_some() { &Column::RESIDUALS[..] } else { &[] };
                let columns = [&Column::CSV, residuals].concat();
                csv::write_header(out, &columns)?;
                while progress.report(0.0) {
                    csv::write_row(out, &cursor.current_row(), &columns)?;
                    if cursor.now.index >= last || cursor.advance().is_err() {
                        return Ok(ExportOutcome::Ticks { first, last: cursor.now.tick });
                    }
                }
                Err(io::ErrorKind::Interrupted.into())
            }
            Self::Report(runs, format) => {
                let page =
                    report::render(&runs, format, &mut |fraction| progress.report(fraction))?;
                out.write_all(&page).map(|()| ExportOutcome::Report)
            }
            Self::Track { track, replaces_source } => {
                track.write_without_defaults(out)?;
                Ok(ExportOutcome::Track { zones: track.flags.zones.clone(), replaces_source })
            }
        }
    }
}

/// Writes one file at a time in the background.
#[derive(Default)]
pub struct Exporter {
    job: Option<BackgroundJob<Result<(PathBuf, ExportOutcome), FileError>>>,
    /// An export that is waiting for permission to replace a file.
    pub unconfirmed: Option<PendingExport>,
    /// Whether the user has asked to quit, and is waiting for the file.
    pub quit_when_done: bool,
    /// The changes to zones as they were last saved under another name.
    pub saved_zones: Vec<ZoneEdit>,
}

impl Exporter {
    pub fn is_writing(&self) -> bool {
        self.job.is_some()
    }

    pub fn start_export(&mut self, export: PendingExport) -> Result<(), SpawnError> {
        let job = BackgroundJob::spawn("writing", move |progress| export.write(progress))?;
        self.job = Some(job);
        Ok(())
    }

    /// The result of the export, if it finishes within `wait`.
    pub fn poll_result(
        &mut self,
        wait: Duration,
    ) -> Option<Result<(PathBuf, ExportOutcome), FileError>> {
        let outcome = self.job.as_ref()?.poll_result(wait)?;
        self.job = None;
        Some(outcome)
    }

    /// Whether the track has zone edits that are not saved in any file.
    pub fn has_unsaved_zones(&self, track: &Track) -> bool {
        !track.flags.zones.is_empty() && track.flags.zones != self.saved_zones
    }
}

impl Drop for Exporter {
    fn drop(&mut self) {
        if let Some(job) = &self.job {
            job.cancel_and_wait(CLEANUP_TIMEOUT);
        }
    }
}
