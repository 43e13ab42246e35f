//! Reading and writing files of any kind: encodings, tables, errors, and never losing one.
//!
//! To read, `decode` makes text, `table/` cuts it into rows and `cell` makes numbers; each `error`
//! names its place, and each `notice` says what was assumed. Every file is written through `output`,
//! by way of a `draft`. A `stamp` tells when a file has been saved again.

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
