//! Errors for bad input: the location, the cause and the fix.

use std::io;
use std::path::{Path, PathBuf};

/// An error in a file's contents, before the file's path is attached.
#[derive(Clone, Debug)]
pub struct FileProblem {
    /// The location: a line, a byte offset or a JSON path.
    pub location: Option<String>,
    /// The cause, and any change to the file that would fix it.
    pub message: String,
    pub fix_hint: Option<FixHint>,
    pub kind: ErrorKind,
}

/// The kind of an [`Error`](crate::Error), for a program to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// There is no such file or sample.
    NotFound,
    /// The operating system could not read the file.
    Io,
    /// The file's contents, the rows or a setting cannot be used.
    Invalid,
}

/// A suggested fix that changes the command and not the file. `words/files.rs` names the flag or
/// command.
#[derive(Clone, Debug)]
pub enum FixHint {
    /// Check the path, or look at the list of samples.
    CheckPath,
    /// Give this option outside the file.
    PassAsOption(&'static str),
    /// Choose a lower seat number, or add cars.
    LowerSeat,
    /// Use the `auto` bank, or a single car.
    UseAutoBank,
    /// Use fewer cars, or a smaller spacing between them.
    ShorterTrain,
    /// Choose one of a park's coasters.
    ChooseCoaster(Vec<ListedChoice>),
    /// Choose one of a coaster's tracks.
    ChooseTrack(Vec<ListedChoice>),
    /// Check the track in NoLimits 2, or choose another.
    ChooseOtherTrack,
    /// Print the standard column names in the trace, or map its own names to them.
    NameColumns,
    /// Print a header, or list the names of the columns.
    ListColumns,
    /// The file is a recording, which can only be laid over a ride.
    UseAsOverlay,
}

/// A coaster or track that the user can choose from a file. Numbers start at 1.
#[derive(Clone, Debug, PartialEq)]
pub enum ListedChoice {
    Coaster { number: usize, name: String },
    Track { number: usize, metres: f64 },
}

impl FileProblem {
    pub fn new(message: impl ToString) -> Self {
        Self {
            location: None,
            message: message.to_string(),
            fix_hint: None,
            kind: ErrorKind::Invalid,
        }
    }

    pub fn at_location(place: impl ToString, message: impl ToString) -> Self {
        Self { location: Some(place.to_string()), ..Self::new(message) }
    }

    pub fn on_line(line: usize, message: impl ToString) -> Self {
        Self::at_location(format!("line {line}"), message)
    }

    /// Lines and columns both count from 1.
    pub fn at_line_and_column(line: usize, column: usize, message: impl ToString) -> Self {
        Self::at_location(format!("line {line}, column {column}"), message)
    }

    pub fn with_fix_hint(self, fix_hint: FixHint) -> Self {
        let kind =
            if matches!(fix_hint, FixHint::CheckPath) { ErrorKind::NotFound } else { self.kind };
        Self { fix_hint: Some(fix_hint), kind, ..self }
    }

    pub fn in_file(self, path: &Path) -> FileError {
        FileError { path: path.into(), problem: Box::new(self) }
    }
}

/// Why a file cannot be read or written. It prints as one plain line that is safe for a terminal.
#[derive(Clone, Debug)]
pub struct FileError {
    /// The path as the user gave it.
    pub(crate) path: PathBuf,
    pub(crate) problem: Box<FileProblem>,
}

impl FileError {
    /// The kind of error, for a program to match on. People are better served by its message.
    pub fn kind(&self) -> ErrorKind {
        self.problem.kind
    }
}

impl std::error::Error for FileError {}

/// The text of an I/O error, in lower case and without its error number.
pub fn describe_io_error(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

pub fn read_error(error: &io::Error) -> FileProblem {
    let kind = match error.kind() {
        // Errors of kind `Other` are raised by this crate, such as for a size limit.
        io::ErrorKind::Other => return FileProblem::new(error),
        io::ErrorKind::NotFound => ErrorKind::NotFound,
        _ => ErrorKind::Io,
    };
    let message = format!(
        "cannot read it ({}); check the path and its permissions",
        describe_io_error(error)
    );
    FileProblem { kind, ..FileProblem::new(message) }
}
