//! Bad input: where it is, what is wrong, and how to mend it.

use std::io;
use std::path::Path;

use crate::text::{harmless, shortened};

/// Something wrong within a file.
#[derive(Clone, Debug)]
pub struct Problem {
    /// A line, or a JSON path.
    place: Option<String>,
    /// The cause, then the mend.
    message: String,
}

impl Problem {
    pub fn new(message: impl ToString) -> Self {
        Self { place: None, message: message.to_string() }
    }

    pub fn at(place: impl ToString, message: impl ToString) -> Self {
        Self { place: Some(place.to_string()), ..Self::new(message) }
    }

    pub fn on_line(line: usize, message: impl ToString) -> Self {
        Self::at(format!("line {line}"), message)
    }

    pub fn in_file(self, given: &Path) -> FileError {
        let file = if given == Path::new("-") {
            "standard input".into()
        } else {
            given.display().to_string()
        };
        let place =
            self.place.map(|place| format!("{}: ", shortened(&place, 120))).unwrap_or_default();
        FileError(
            harmless(&format!("{file}: {place}{}", shortened(&self.message, 500))).into_owned(),
        )
    }
}

/// One plain line about a file that cannot be read or written, safe to print.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct FileError(String);

/// An operating system's complaint, without its error number.
pub fn plain(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

pub fn unreadable(error: &io::Error) -> Problem {
    match error.kind() {
        // One of our own, such as a limit.
        io::ErrorKind::Other => Problem::new(error),
        _ => Problem::new(format!(
            "cannot read it ({}); check the path and its permissions",
            plain(error)
        )),
    }
}
