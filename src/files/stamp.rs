//! Detecting that a file has been modified.

use std::path::Path;
use std::time::SystemTime;

#[cfg(feature = "cli")]
use std::time::Duration;

/// When a file was last changed, and its size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FileStamp {
    modified: Option<SystemTime>,
    size: u64,
}

impl FileStamp {
    /// Returns `None` for a missing file, or for a pipe, which cannot be read twice.
    pub fn from_path(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
        Some(Self { modified: metadata.modified().ok(), size: metadata.len() })
    }

    /// The size in bytes.
    #[cfg(feature = "cli")]
    pub fn size(self) -> u64 {
        self.size
    }

    #[cfg(feature = "cli")]
    pub fn modified(self) -> Option<SystemTime> {
        self.modified
    }

    /// The time since the file was modified, or `None` if that is unknown or in the future.
    #[cfg(feature = "cli")]
    pub fn age(self) -> Option<Duration> {
        self.modified?.elapsed().ok()
    }
}
