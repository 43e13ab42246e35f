//! The one place that decides whether a file may be written, and writes it whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::TempPath;

use super::plain;
use super::{FileError, Problem};

/// What is being written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Csv,
    Json,
    Html,
    Svg,
}

/// Extensions that promise some format. Any other, such as `txt`, promises nothing.
const KNOWN_EXTENSIONS: &str = "csv json html htm svg png jpg jpeg gif bmp webp pdf tsv jsonl ndjson xml \
    yaml yml toml xls xlsx ods parquet zip gz zst obj stl gltf glb sp nl2elem nl2park nl2pkg nlelem \
    nltrack fvd kex rs py";
/// The most links that are followed, as in Linux.
const MAX_LINKS: usize = 40;

impl Format {
    fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Json => "json",
            Self::Html => "html",
            Self::Svg => "svg",
        }
    }

    /// The one of `formats` that `path` asks for, or the first if it asks for none.
    pub fn of(path: &Path, formats: &[Self]) -> Result<Self, FileError> {
        let given = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let given = if given == "htm" { "html" } else { &given };
        let is_promise = KNOWN_EXTENSIONS.split_whitespace().any(|promise| promise == given);
        let found = formats.iter().find(|format| !is_promise || format.extension() == given);
        found.copied().ok_or_else(|| {
            let known: Vec<_> =
                formats.iter().map(|format| format!(".{}", format.extension())).collect();
            let message = format!(
                "this would not be a .{given} file; end its name in {}",
                known.join(" or ")
            );
            Problem::new(message).in_file(path)
        })
    }
}

/// A file being written. It takes its name only on [`Output::finish`], and is removed if dropped.
pub struct Output {
    writer: BufWriter<File>,
    /// The draft and the name it will take. A device, a pipe or a standard stream has neither.
    draft: Option<(TempPath, PathBuf)>,
}

impl Output {
    /// Refuses a name that promises another format, and any of the `inputs` that are being read.
    pub fn create(path: &Path, format: Format, inputs: &[&Path]) -> Result<Self, FileError> {
        if inputs.iter().any(|input| is_same_file(input, path)) {
            let problem =
                Problem::new("this is the track being read, or a run on it; choose another name");
            return Err(problem.in_file(path));
        }
        Format::of(path, &[format])?;
        Self::open(path).map_err(|error| cannot_write(path, &error))
    }

    /// Whether finishing would replace a file.
    pub fn replaces(&self) -> bool {
        self.draft.as_ref().is_some_and(|(_, path)| path.exists())
    }

    fn open(path: &Path) -> io::Result<Self> {
        let direct = |file| Self { writer: BufWriter::with_capacity(1 << 16, file), draft: None };
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|about| !about.is_file()) {
            return File::options().write(true).open(path).map(direct);
        } else if let Some(stream) = standard_stream(path) {
            return stream.map(direct);
        } else if existing.as_ref().is_some_and(|about| about.permissions().readonly()) {
            return Err(ErrorKind::PermissionDenied.into());
        }
        // A link is written through, and the draft must share a disk with its destination.
        let path = link_target(path)?;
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

/// Only ordinary files are compared: opening a pipe to look at it could wait for ever.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}

/// Standard output or error, if `path` is the file that it goes to. Replacing that file would lose
/// what was in it, and all that is printed afterward.
fn standard_stream(path: &Path) -> Option<io::Result<File>> {
    let file = Handle::from_path(path).ok()?;
    let stream = [Handle::stdout(), Handle::stderr()].into_iter().flatten().find(|it| *it == file);
    Some(stream?.as_file().try_clone())
}

/// Where `path` leads, whether or not anything is there yet.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path.set_file_name(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

pub fn cannot_write(path: &Path, error: &io::Error) -> FileError {
    let mend = match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            "free some space or write elsewhere"
        }
        ErrorKind::NotFound => "make its folder first",
        _ => "choose another place",
    };
    Problem::new(format!("cannot write it ({}); {mend}", plain(error))).in_file(path)
}
