//! File input and output: encodings, tables, errors and safe replacement.
//!
//! For reading, `decode` produces text, `table/` splits it into rows and `numbers` parses its
//! cells. An
//! `error` carries its location, and a `notice` records an assumption. Every file is written
//! through `output`, by way of a temporary `draft`. A `stamp` detects that a file has been
//! modified.

mod decode;
#[cfg(feature = "cli")]
mod draft;
mod error;
mod notice;
pub mod numbers;
#[cfg(feature = "cli")]
mod output;
mod stamp;
pub mod table;

pub use decode::{decode_text, utf8_reader};
pub use error::{
    ErrorKind, FileError, FileProblem, FixHint, ListedChoice, describe_io_error, read_error,
};
pub use notice::FileNotice;
pub use stamp::FileStamp;

#[cfg(feature = "cli")]
pub use output::{OutputFile, OutputFormat, is_same_file, write_error};
