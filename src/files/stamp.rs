//! Telling that a file has been saved again.

use std::path::Path;
use std::time::{Duration, SystemTime};

/// When a file was last changed, and its size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp(Option<SystemTime>, u64);

impl Stamp {
    /// `None` for a pipe, which cannot be read twice, or for a file that is not there.
    pub fn of(path: &Path) -> Option<Self> {
        let about = path.metadata().ok().filter(|about| about.is_file())?;
        Some(Self(about.modified().ok(), about.len()))
    }

    /// The size in bytes.
    pub fn size(self) -> u64 {
        self.1
    }

    pub fn modified(self) -> Option<SystemTime> {
        self.0
    }

    /// How long ago the file was changed, if the clocks allow that to be told.
    pub fn age(self) -> Option<Duration> {
        self.0?.elapsed().ok()
    }
}
