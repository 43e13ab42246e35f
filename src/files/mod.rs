//! Reading and writing files of any kind: encodings, tables, errors, and never losing one.

pub mod cell;
mod decode;
mod error;
mod output;
pub mod table;

pub use decode::{decode, decoding};
pub use error::{FileError, Problem, plain};
pub use output::{Format, Output, cannot_write};
