//! Replacing a file with a finished temporary file (the draft), while preserving everything that
//! the shell's `>` preserves.
//!
//! Renaming is atomic even if the machine fails, but it creates a new file. So it is used only
//! where the draft can be given the old file's metadata. Otherwise the draft is copied into the old
//! file, which keeps its owner, its hard links and its attributes.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// How a finished draft reaches the file that it replaces.
pub enum DraftDestination {
    /// The draft is renamed to `path`, replacing any `old` file.
    Renamed { draft: TempPath, path: PathBuf, old: Option<File> },
    /// The draft has no name, and is copied into this file.
    Copied(File),
}

/// Creates an empty draft for the regular file at `path`, which is not a link and need not exist.
pub fn create_temp_file(path: PathBuf) -> io::Result<(File, DraftDestination)> {
    // Opening the file changes nothing, and checks the same permissions as `>` would.
    let old = match File::options().write(true).open(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        opened => Some(opened?),
    };
    let folder = path.parent().unwrap_or(Path::new("."));
    let named_draft = tempfile::Builder::new()
        .prefix(".heartline-")
        .make_in(folder, |temp_path| File::create_new(temp_path));
    let named_draft = named_draft.map(tempfile::NamedTempFile::into_parts);
    match (named_draft, old) {
        (named_draft, None) => named_draft
            .map(|(file, draft)| (file, DraftDestination::Renamed { draft, path, old: None })),
        (Ok((file, draft)), Some(old))
            if copy_owner_and_permissions(&file, &old).unwrap_or(false) =>
        {
            Ok((file, DraftDestination::Renamed { draft, path, old: Some(old) }))
        }
        (_, Some(old)) => {
            let file = tempfile::tempfile_in(folder).or_else(|_| tempfile::tempfile())?;
            Ok((file, DraftDestination::Copied(old)))
        }
    }
}

impl DraftDestination {
    pub fn has_existing_file(&self) -> bool {
        !matches!(self, Self::Renamed { old: None, .. })
    }

    /// Moves or copies the fully written draft, `file`, to its destination.
    pub fn commit(self, file: &File) -> io::Result<()> {
        match self {
            Self::Copied(old) => overwrite_in_place(file, &old),
            Self::Renamed { draft, path, old } => {
                file.sync_all()?;
                match (draft.persist(path), old) {
                    (Ok(()), _) => Ok(()),
                    // A file that is mounted in its place can be written, but not replaced.
                    (Err(_), Some(old)) => overwrite_in_place(file, &old),
                    (Err(failure), None) => Err(failure.error),
                }
            }
        }
    }
}

/// Copies the draft over the old file. The part that needs new space is written first, so that a
/// full disk leaves the old contents intact.
fn overwrite_in_place(mut draft: &File, mut old: &File) -> io::Result<()> {
    let length = draft.metadata()?.len();
    let old_length = old.metadata()?.len();
    let overlap_length = length.min(old_length);
    draft.seek(SeekFrom::Start(overlap_length))?;
    old.seek(SeekFrom::Start(overlap_length))?;
    if let Err(error) = io::copy(&mut draft, &mut old).and_then(|_| old.sync_all()) {
        old.set_len(old_length)?;
        return Err(error);
    }
    draft.rewind()?;
    old.rewind()?;
    io::copy(&mut draft.take(overlap_length), &mut old)?;
    old.set_len(length)?;
    old.sync_all()
}

/// Gives the draft the old file's owner and permissions. Returns false if a rename would still lose
/// something, such as a hard link.
#[cfg(unix)]
fn copy_owner_and_permissions(draft: &File, old: &File) -> io::Result<bool> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let metadata = old.metadata()?;
    if metadata.nlink() > 1 || has_extended_attributes(old) || has_extended_attributes(draft) {
        return Ok(false);
    }
    fchown(draft, Some(metadata.uid()), Some(metadata.gid()))?;
    draft.set_permissions(metadata.permissions())?;
    Ok(true)
}

#[cfg(not(unix))]
fn copy_owner_and_permissions(_: &File, _: &File) -> io::Result<bool> {
    Ok(false)
}

/// Whether a file has extended attributes, such as an access list. The label that SELinux gives
/// to every file does not count.
#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn has_extended_attributes(file: &File) -> bool {
    let mut names = [0; 64];
    match rustix::fs::flistxattr(file, &mut names[..]) {
        Ok(length) => length > 0 && names[..length] != *b"security.selinux\0",
        Err(error) => error == rustix::io::Errno::RANGE,
    }
}

#[cfg(all(unix, not(any(target_os = "linux", target_vendor = "apple"))))]
fn has_extended_attributes(_: &File) -> bool {
    false
}
