//! Reading and writing files of any kind: encodings, tables, errors, and never losing one.

pub mod cell;
mod decode;
mod error;
mod output;

pub use decode::decode;
pub use error::{FileError, Problem, plain};
pub use output::{Format, Output, cannot_write};
