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

pub use decode::{decode, decoding};
pub use error::{ErrorKind, FileError, Listed, Mend, Problem, plain, unreadable};
pub use notice::FileNotice;
pub use output::{Format, Output, cannot_write, is_same_file};
pub use stamp::Stamp;
