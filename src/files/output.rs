//! The one place that decides whether a file may be written, and writes it whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::draft::{self, DraftDestination};
use super::{FileError, FileProblem, describe_io_error};

/// The format of an output file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OutputFormat {
    Csv,
    Json,
    Html,
    Svg,
    Png,
}

/// Extensions that imply a file format. Any other, such as `txt`, is accepted for every format.
const KNOWN_EXTENSIONS: &str = "csv json html htm svg png jpg jpeg gif bmp webp pdf tsv jsonl ndjson xml \
    yaml yml toml xls xlsx ods parquet zip gz zst obj stl gltf glb sp nl2elem nl2park nl2pkg \
    nlelem nltrack fvd kex rs py";
/// The maximum number of symbolic links to follow, as in Linux.
const MAX_LINKS: usize = 40;

impl OutputFormat {
    fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Json => "json",
            Self::Html => "html",
            Self::Svg => "svg",
            Self::Png => "png",
        }
    }

    /// Picks the format that the extension of `path` implies, or the first if it implies none.
    pub fn for_path(path: &Path, formats: &[Self]) -> Result<Self, FileError> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let extension = if extension == "htm" { "html" } else { &extension };
        let is_known_extension =
            KNOWN_EXTENSIONS.split_whitespace().any(|known| known == extension);
        let matching =
            formats.iter().find(|format| !is_known_extension || format.extension() == extension);
        matching.copied().ok_or_else(|| {
            let allowed: Vec<_> =
                formats.iter().map(|format| format!(".{}", format.extension())).collect();
            let message = format!(
                "the output is not in .{extension} format; end its name in {}",
                allowed.join(" or ")
            );
            FileProblem::new(message).in_file(path)
        })
    }
}

/// A file being written. It appears under its name only on [`Self::finish`], and is discarded if
/// dropped.
pub struct OutputFile {
    writer: BufWriter<File>,
    /// Where the temporary file will go. A device, a pipe or an open stream is written directly.
    destination: Option<DraftDestination>,
}

impl OutputFile {
    /// Opens `path` for writing. Fails if its extension implies another format, or if it is one of
    /// the `inputs` being read.
    pub fn create(path: &Path, format: OutputFormat, inputs: &[&Path]) -> Result<Self, FileError> {
        let is_output_path = |input: &&Path| match input.to_str() {
            Some("-") => is_same_file(Path::new("/dev/stdin"), path),
            _ => is_same_file(input, path),
        };
        if inputs.iter().any(is_output_path) {
            let problem = FileProblem::new("this is one of the input files; choose another name");
            return Err(problem.in_file(path));
        }
        OutputFormat::for_path(path, &[format])?;
        Self::open(path).map_err(|error| write_error(path, &error))
    }

    /// Whether finishing would replace a file.
    pub fn would_replace_file(&self) -> bool {
        self.destination.as_ref().is_some_and(DraftDestination::has_existing_file)
    }

    fn open(path: &Path) -> io::Result<Self> {
        let from_file = |file, destination| Self {
            writer: BufWriter::with_capacity(1 << 16, file),
            destination,
        };
        if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            return Ok(from_file(File::options().write(true).open(path)?, None));
        } else if let Some(stream) = matching_standard_stream(path) {
            return Ok(from_file(stream?, None));
        }
        // Write to a symbolic link's target. The draft must be on that target's file system, or it
        // cannot be renamed into place.
        let path = resolve_symlinks(path)?;
        if is_descriptor_path(&path) {
            return Ok(from_file(open_descriptor(&path)?, None));
        }
        let (file, destination) = draft::create_temp_file(path)?;
        Ok(from_file(file, Some(destination)))
    }

    pub fn uses_temp_file(&self) -> bool {
        self.destination.is_some()
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.writer.flush()?;
        self.destination.map_or(Ok(()), |destination| destination.commit(self.writer.get_ref()))
    }
}

/// Whether two paths name the same regular file. Pipes are excluded, as opening one could block.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}

/// Standard output or error, if `path` is the file that it goes to. Replacing that file would lose
/// what was in it, and all that is printed afterward.
fn matching_standard_stream(path: &Path) -> Option<io::Result<File>> {
    let file = Handle::from_path(path).ok()?;
    let stream =
        [Handle::stdout(), Handle::stderr()].into_iter().flatten().find(|handle| *handle == file);
    Some(stream?.as_file().try_clone())
}

/// Whether `path` names a file that a process has open, as `/dev/fd/3` does.
fn is_descriptor_path(path: &Path) -> bool {
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok()).unwrap_or_default();
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}

/// Opens a descriptor path for appending. Whoever opened the descriptor has already truncated the
/// file, if that was wanted.
fn open_descriptor(path: &Path) -> io::Result<File> {
    // The permissions of the link itself show whether the descriptor was opened for writing.
    if fs::symlink_metadata(path)?.permissions().readonly() {
        return Err(io::Error::other("it is open only for reading"));
    }
    File::options().append(true).open(path)
}

/// Follows symbolic links to the final path, which need not exist. A descriptor is not followed.
fn resolve_symlinks(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(target) if !is_descriptor_path(&path) => path.set_file_name(target),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

pub fn write_error(path: &Path, error: &io::Error) -> FileError {
    let advice = match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            "free some space or write elsewhere"
        }
        ErrorKind::NotFound => "make its folder first",
        _ => "choose another place",
    };
    FileProblem::new(format!("cannot write it ({}); {advice}", describe_io_error(error)))
        .in_file(path)
}
