//! Finding a track by name or path, and reading it.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::formats::{self, ParsedTrackFile};
use super::{MAX_BYTES, SAMPLES, SampleTrack, TrackNotice};
use crate::files::{FileError, FileProblem, FileStamp, FixHint, read_error};
use crate::text::closest_name;

/// A file that has been read, before any flag is applied to it.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct TrackSource {
    /// The name that the user gave: a path, a sample's name, or `-`.
    pub given_name: PathBuf,
    /// The file's path, if the source is a file on disk.
    pub path: Option<PathBuf>,
    /// The file's stamp from just before it was read.
    pub stamp: Option<FileStamp>,
    pub(super) content: ParsedTrackFile,
    pub(super) notices: Vec<TrackNotice>,
}

impl TrackSource {
    pub fn open(given_name: &Path) -> Result<Self, FileError> {
        let in_file = |problem: FileProblem| problem.in_file(given_name);
        match SampleTrack::find_by_name(given_name) {
            Some(sample) if sample.text.is_empty() => Err(in_file(FileProblem::new(
                "this sample is a trace with no track; audit it, or inspect it",
            ))),
            Some(sample) => Self::from_bytes(given_name, sample.text.as_bytes()),
            _ if given_name == Path::new("-") => {
                Self::from_reader(given_name, std::io::stdin().lock())
            }
            _ => {
                let stamp = FileStamp::from_path(given_name);
                let bytes = read_file(given_name).map_err(in_file)?;
                Ok(Self {
                    path: Some(given_name.into()),
                    stamp,
                    ..Self::from_bytes(given_name, &bytes)?
                })
            }
        }
    }

    pub fn from_reader(given_name: &Path, reader: impl Read) -> Result<Self, FileError> {
        Self::from_bytes(
            given_name,
            &read_all(reader).map_err(|problem| problem.in_file(given_name))?,
        )
    }

    pub fn from_bytes(given_name: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        let mut notices = Vec::new();
        let content = formats::read(given_name, bytes, &mut notices);
        let content = content.map_err(|problem| problem.in_file(given_name))?;
        Ok(Self { given_name: given_name.into(), path: None, stamp: None, content, notices })
    }

    /// A source with no file behind it. `given_name` names the input that it was derived from.
    pub(super) fn from_design(given_name: &Path, design: super::TrackDesign) -> Self {
        let content = ParsedTrackFile::Design(design);
        Self {
            given_name: given_name.into(),
            path: None,
            stamp: None,
            content,
            notices: Vec::new(),
        }
    }

    /// The file that the track was read from, which output must never overwrite.
    #[cfg(feature = "cli")]
    pub fn input_path(&self) -> Option<&Path> {
        self.path.as_deref().or(self.is_stdin().then_some(Path::new("/dev/stdin")))
    }

    /// Whether the source is a track file on disk, which saving the track may replace.
    #[cfg(feature = "cli")]
    pub fn is_track_file(&self) -> bool {
        self.path.is_some()
            && matches!(&self.content, ParsedTrackFile::Design(design) if design.is_track_file)
    }

    /// What to call a track that has no name of its own.
    pub(super) fn default_track_name(&self) -> String {
        let stem = self.given_name.file_stem().filter(|_| !self.is_stdin());
        stem.map_or("standard input".into(), |stem| stem.to_string_lossy().into_owned())
    }

    pub fn is_stdin(&self) -> bool {
        self.given_name == Path::new("-")
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>, FileProblem> {
    if path.is_dir() {
        return Err(FileProblem::new("this is a folder; name a track file in it"));
    }
    let file = File::open(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => {
            let closest_sample =
                closest_name(&path.to_string_lossy(), SAMPLES.iter().map(|sample| sample.name));
            match closest_sample {
                Some(name) => FileProblem::new(format!(
                    "no such file or sample; did you mean the sample `{name}`?"
                )),
                None => {
                    FileProblem::new("no such file or sample").with_fix_hint(FixHint::CheckPath)
                }
            }
        }
        _ => read_error(&error),
    })?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_BYTES) {
        return Err(file_too_large_error());
    }
    read_all(file)
}

fn read_all(reader: impl Read) -> Result<Vec<u8>, FileProblem> {
    let mut bytes = Vec::new();
    reader.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(|error| read_error(&error))?;
    if bytes.len() as u64 > MAX_BYTES { Err(file_too_large_error()) } else { Ok(bytes) }
}

fn file_too_large_error() -> FileProblem {
    FileProblem::new(format!(
        "it is over the limit of {} MB; export it with a wider spacing",
        MAX_BYTES >> 20
    ))
}
