//! Opening a track, changing its settings, and starting a ride on it.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::curve::Curve;
use crate::files::{FileError, FileProblem};
use crate::ride::{Ride, RunCursor};
use crate::track::{Overrides, Track};

impl Track {
    /// Opens a track file, an export from another program, a park, or a built-in sample by its
    /// name.
    pub fn open(track: impl AsRef<Path>) -> Result<Self, FileError> {
        Self::open_with(track, &[])
    }

    /// Opens a track with settings that override the file's own, as in
    /// `&[("up", "z"), ("scale", "1ft")]`. Some files cannot be ridden without them.
    pub fn open_with(
        track: impl AsRef<Path>,
        settings: &[(&str, &str)],
    ) -> Result<Self, FileError> {
        let path = track.as_ref();
        Self::read(path, parse_overrides(settings, path)?)
    }

    /// Changes one setting, which has the name that a track file gives it. The value may have a
    /// unit, so `set("speed", 12.5)` and `set("speed", "45 km/h")` are the same.
    ///
    /// The name may also be a zone's field or a typed point's coordinate, as in `zone1.speed` or
    /// `points[4].y`. Zones are counted from 1, and points from 0.
    ///
    /// If the name is unknown, or the track cannot be ridden with the value, the error says why and
    /// nothing changes.
    pub fn set(&mut self, name: &str, value: impl fmt::Display) -> Result<(), FileError> {
        let change = parse_overrides(&[(name, &value.to_string())], &self.source.given_name)?;
        *self = self.with_overrides(&change)?;
        Ok(())
    }

    /// The track's name from its file, or else the file's name, safe to print.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The metres of heartline in one lap.
    pub fn length(&self) -> f64 {
        self.curve.length()
    }

    /// The heartline, for a solver of your own to ride.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// A ride at tick 0. Later changes to the track do not affect it.
    pub fn ride(&self) -> Ride {
        Ride::new(RunCursor::new(Arc::new(self.clone())))
    }
}

/// Parses settings from their names and values. An error names the track at `path`.
fn parse_overrides(settings: &[(&str, &str)], path: &Path) -> Result<Overrides, FileError> {
    let mut parsed = Overrides::default();
    for (name, value) in settings {
        parsed.assign(name, value).map_err(|error| FileProblem::new(error).in_file(path))?;
    }
    Ok(parsed)
}

impl fmt::Debug for Track {
    /// Leaves out the curve, which can have a million points.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = f.debug_struct("Track");
        fields.field("name", &self.name).field("settings", &self.settings).finish_non_exhaustive()
    }
}
