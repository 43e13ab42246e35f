//! Which runs the user wants to look at.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use super::Expression;
use crate::files::typed_path;
use crate::trace::ColumnMap;
use crate::track::{Overrides, setting_named};

#[derive(Clone, Debug)]
pub struct RunSpec {
    pub track: PathBuf,
    pub flags: Overrides,
    /// A trace to follow, in place of solving the ride.
    pub trace: Option<PathBuf>,
    pub columns: ColumnMap,
    pub compare: Option<Compare>,
    pub plots: Arc<[Expression]>,
}

/// How a second run differs from the first.
#[derive(Clone, Debug, Default)]
pub struct Compare {
    /// A trace, a recording or another track.
    pub file: Option<PathBuf>,
    pub changes: Overrides,
    /// Seconds to add to a recording's clock, in place of those that fit best.
    pub shift: Option<f64>,
}

impl FromStr for Compare {
    type Err = String;

    /// A file, settings such as `solver=verlet`, or a file and then settings.
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let (word, rest) = match text.strip_prefix(['"', '\'']) {
            _ if typed_path(text).is_file() => (text, ""),
            Some(quoted) => quoted.split_once(&text[..1]).unwrap_or((quoted, "")),
            None => text.split_once(' ').unwrap_or((text, "")),
        };
        let is_named = |name: &str| setting_named(name).is_ok() || word.contains('=');
        let is_file = typed_path(word).exists() || !is_named(word);
        let mut compare = Self { file: is_file.then(|| typed_path(word)), ..Self::default() };
        compare.changes.apply(if is_file { rest } else { text })?;
        Ok(compare)
    }
}

impl fmt::Display for Compare {
    /// As [`Self::from_str`] reads it.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let settings =
            self.changes.given().map(|(setting, value)| format!("{}={value}", setting.name));
        let is_alone = self.changes == Overrides::default();
        let file = self.file.iter().map(|file| file.display().to_string());
        let file = file
            .map(|name| if name.contains(' ') && !is_alone { format!("\"{name}\"") } else { name });
        f.write_str(&file.chain(settings).collect::<Vec<_>>().join(" "))
    }
}

impl RunSpec {
    pub fn new(track: PathBuf, flags: Overrides) -> Self {
        Self {
            track,
            flags,
            trace: None,
            columns: ColumnMap::default(),
            compare: None,
            plots: Arc::default(),
        }
    }

    /// The files that it names.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let compared = self.compare.as_ref().and_then(|compare| compare.file.as_ref());
        [Some(&self.track), self.trace.as_ref(), compared]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
    }
}
