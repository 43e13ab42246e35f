//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::error::plain;
use super::{Problem, Source, TrackError};

/// A file being written. It takes its name only on [`Output::finish`], and is removed if dropped.
pub struct Output {
    writer: BufWriter<File>,
    /// The draft and the name it will take. A device or a pipe has neither.
    draft: Option<(TempPath, PathBuf)>,
}

impl Output {
    /// Refuses to replace the file that `source` came from.
    pub fn create(path: &Path, source: &Source) -> Result<Self, TrackError> {
        let input = source.path.as_deref().or(source.is_stdin().then_some(Path::new("/dev/stdin")));
        if path.is_file()
            && input.is_some_and(|input| same_file::is_same_file(input, path).unwrap_or(false))
        {
            let problem = Problem::new("this is the track being read; choose another name");
            return Err(problem.in_file(&path.display().to_string()));
        }
        Self::open(path).map_err(|error| cannot_write(path, &error))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|about| !about.is_file()) {
            return Ok(Self {
                writer: BufWriter::new(File::options().write(true).open(path)?),
                draft: None,
            });
        } else if existing.as_ref().is_some_and(|about| about.permissions().readonly()) {
            return Err(ErrorKind::PermissionDenied.into());
        }
        // A link is written through, and the draft must share a disk with its destination.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().unwrap_or(Path::new("."));
        let (file, draft) = tempfile::Builder::new()
            .prefix(".heartline-")
            .make_in(folder, |draft| File::create_new(draft))?
            .into_parts();
        if let Some(about) = existing {
            file.set_permissions(about.permissions())?;
        }
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), draft: Some((draft, path)) })
    }

    pub fn is_draft(&self) -> bool {
        self.draft.is_some()
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.writer.flush()?;
        let Some((draft, path)) = self.draft else { return Ok(()) };
        self.writer.get_ref().sync_all()?;
        draft.persist(path).map_err(|failure| failure.error)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

pub fn cannot_write(path: &Path, error: &io::Error) -> TrackError {
    let mend = match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            "free some space or write elsewhere"
        }
        ErrorKind::NotFound => "make its folder first",
        _ => "choose another place",
    };
    Problem::new(format!("cannot write it ({}); {mend}", plain(error)))
        .in_file(&path.display().to_string())
}
