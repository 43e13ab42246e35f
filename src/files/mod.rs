//! File input and output: encodings, tables, errors and safe replacement.
//!
//! For reading, `decode` produces text, `table/` splits it into rows and `cell` parses numbers. An
//! `error` carries its location, and a `notice` records an assumption. Every file is written
//! through `output`, by way of a temporary `draft`. A `stamp` detects that a file has been
//! modified.

pub mod cell;
mod decode;
mod draft;
mod error;
mod notice;
mod output;
mod stamp;
pub mod table;

pub use decode::{decode_text, utf8_reader};
pub use error::{ErrorKind, FileError, ListedChoice, FixHint, FileProblem, describe_io_error, read_error};
pub use notice::FileNotice;
pub use output::{OutputFormat, OutputFile, write_error, is_same_file};
pub use stamp::FileStamp;
