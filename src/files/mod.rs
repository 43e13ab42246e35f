//! Reading and writing files of any kind: encodings, tables, errors, and never losing one.
//!
//! To read, `decode` makes text, `table/` cuts it into rows and `cell` makes numbers; each `error`
//! names its place. Every file is written through `output`.

pub mod cell;
mod decode;
mod error;
mod output;
pub mod table;

pub use decode::{decode, decoding};
pub use error::{FileError, Problem, plain, unreadable};
pub use output::{Format, Output, cannot_write, is_same_file};

/// A path as a shell would take it: without quotes round it, and with `~` for home.
pub fn typed_path(text: &str) -> std::path::PathBuf {
    let text = text.trim_matches(['"', '\'']);
    let from_home = text.strip_prefix("~/").zip(std::env::home_dir());
    from_home.map_or(text.into(), |(rest, home)| home.join(rest))
}
