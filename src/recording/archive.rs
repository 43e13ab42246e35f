//! The recording in a ZIP archive, as phyphox and Sensor Logger export it: one table to a sensor.

use std::fmt::Write;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use zip::ZipArchive;

use super::{Recording, RecordingNotice, RecordingSurvey};
use crate::curve::Vec3;
use crate::files::{FileError, FileProblem, FileStamp, decode_text};
use crate::text::quote_for_message;

/// The most bytes that are unpacked from an entry. The sizes that an archive states are not
/// trusted.
const MAX_ENTRY_BYTES: u64 = 256 << 20;
/// Words in the names of other sensors' tables, which may have an `x`, `y` and `z` too.
const OTHER_SENSORS: [&str; 5] = ["gravity", "gyro", "magnet", "orientation", "location"];
/// Column renames that let a table of gravity be read as a table of force.
const GRAVITY_AS_FORCE: [(&str, &str); 6] = [
    ("ax", "x"),
    ("ay", "y"),
    ("az", "z"),
    ("ax", "gravity x"),
    ("ay", "gravity y"),
    ("az", "gravity z"),
];

impl Recording {
    /// `None` unless the file is a ZIP archive that holds a recording and no NoLimits 2 park.
    pub fn from_archive(path: &Path) -> Result<Option<Self>, FileError> {
        let stamp = FileStamp::from_path(path);
        let Some(mut archive) = SensorArchive::open(path) else { return Ok(None) };
        let recording = archive.find_recording()?;
        Ok(recording.map(|recording| Self { path: path.into(), stamp, ..recording }))
    }

    /// Whether the force may exclude gravity. Sensor Logger's does, though its header does not say
    /// so.
    fn may_lack_gravity(&self) -> bool {
        self.columns.gravity.is_none() && (self.columns.is_bare_xyz() || self.scale.is_err())
    }

    /// Each sample's time on the clock that an app's tables share (s), and its force as written.
    fn raw_samples(&self) -> Vec<(f64, Vec3)> {
        let clock = self.columns.time_column;
        let rows = (0..self.sample_count()).filter_map(|index| self.store.row(index));
        let sample = |row: Vec<f64>| {
            (row[clock] * self.channels[clock].factor, self.columns.force_in_row(&row))
        };
        rows.map(sample).collect()
    }

    /// This recording as CSV, with columns of `gravity` interpolated at this recording's times.
    fn to_csv_with_gravity(&self, gravity: &Self) -> String {
        let gravity = gravity.raw_samples();
        let mut text =
            String::from("t (s),linacc x,linacc y,linacc z,gravity x,gravity y,gravity z\n");
        for (time, force) in self.raw_samples() {
            let next = gravity.partition_point(|(gravity_time, _)| *gravity_time < time);
            let (start, from) = gravity[next.saturating_sub(1)];
            let (end, to) = gravity[next.min(gravity.len() - 1)];
            let fraction = if end > start { (time - start) / (end - start) } else { 0.0 };
            let interpolated = from.lerp(&to, fraction);
            let cells: Vec<String> =
                force.iter().chain(&interpolated).map(f64::to_string).collect();
            // Writing to a string cannot fail.
            let _ = writeln!(text, "{time},{}", cells.join(","));
        }
        text
    }
}

struct SensorArchive<'p> {
    path: &'p Path,
    zip: ZipArchive<File>,
    /// Each entry's name without its folders.
    names: Vec<String>,
}

impl<'p> SensorArchive<'p> {
    /// Returns `None` for a damaged archive, so that the park reader reports what is wrong with it.
    fn open(path: &'p Path) -> Option<Self> {
        let mut file = File::open(path).ok()?;
        let mut magic = [0; 4];
        file.read_exact(&mut magic).ok().filter(|()| magic == *b"PK\x03\x04")?;
        let zip = ZipArchive::new(file).ok()?;
        let file_name = |entry: &str| entry.rsplit(['/', '\\']).next().unwrap_or(entry).to_owned();
        let names: Vec<String> =
            zip.file_names().map(|entry| file_name(&entry.unwrap_or_default())).collect();
        let has_park = names.iter().any(|name| name.to_lowercase().contains(".nl2p"));
        (!has_park).then_some(Self { path, zip, names })
    }

    fn find_recording(&mut self) -> Result<Option<Recording>, FileError> {
        let mut tables =
            self.find_csv_entries(|name| !OTHER_SENSORS.iter().any(|word| name.contains(word)));
        tables.sort_by_key(|entry| rank_table_name(&self.names[*entry].to_lowercase()));
        for entry in tables {
            if let Some(recording) = self.read_entry(entry, &[])? {
                return self.add_gravity_if_needed(entry, recording).map(Some);
            }
        }
        Ok(None)
    }

    /// Adds the archive's gravity table to the recording from `entry` if that may lack gravity, and
    /// adds a notice that names the tables that were read.
    fn add_gravity_if_needed(
        &mut self,
        entry: usize,
        mut recording: Recording,
    ) -> Result<Recording, FileError> {
        let force = self.names[entry].clone();
        let is_needed = recording.may_lack_gravity() && !force.to_lowercase().contains("total");
        let mut gravity = None;
        if is_needed
            && let Some(&gravity_entry) =
                self.find_csv_entries(|name| name.contains("gravity")).first()
            && let Some(gravity_table) = self.read_entry(gravity_entry, &GRAVITY_AS_FORCE)?
            && let Some(joined) =
                self.parse_entry(entry, &recording.to_csv_with_gravity(&gravity_table), &[])?
        {
            recording = Recording { notices: recording.notices, ..joined };
            gravity = Some(self.names[gravity_entry].clone());
        }
        recording.notices.insert(0, RecordingNotice::Unpacked { force, gravity });
        Ok(recording)
    }

    /// The indices of the CSV entries whose lower-case names satisfy `wanted`.
    fn find_csv_entries(&self, wanted: impl Fn(&str) -> bool) -> Vec<usize> {
        let is_wanted = |entry: &usize| {
            let name = self.names[*entry].to_lowercase();
            // macOS adds a `._` copy of each file, for its attributes.
            name.ends_with(".csv") && !name.starts_with("._") && wanted(&name)
        };
        (0..self.names.len()).filter(is_wanted).collect()
    }

    /// Unpacks and parses an entry. Returns `None` if it is not a recording.
    fn read_entry(
        &mut self,
        entry: usize,
        renames: &[(&str, &str)],
    ) -> Result<Option<Recording>, FileError> {
        let bytes = self.unpack_entry(entry).map_err(|error| {
            let name = quote_for_message(&self.names[entry]);
            let message = format!(
                "{name} cannot be unpacked ({error}); unpack the archive, and open that file"
            );
            FileProblem::new(message).in_file(self.path)
        })?;
        let Ok(text) = decode_text(&bytes, &mut Vec::new()) else { return Ok(None) };
        self.parse_entry(entry, &text, renames)
    }

    fn unpack_entry(&mut self, entry: usize) -> std::io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.zip.by_index(entry)?.take(MAX_ENTRY_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_ENTRY_BYTES {
            return Err(std::io::Error::other(format!("it is over {} MB", MAX_ENTRY_BYTES >> 20)));
        }
        Ok(bytes)
    }

    fn parse_entry(
        &self,
        entry: usize,
        text: &str,
        renames: &[(&str, &str)],
    ) -> Result<Option<Recording>, FileError> {
        let entry_path = self.path.join(&self.names[entry]);
        let survey = RecordingSurvey::from_file_start(text.as_bytes(), renames);
        survey.map(|survey| Recording::read(&entry_path, None, text.as_bytes(), survey)).transpose()
    }
}

/// Ranks a table by its lower-case name. Rank 0 is the likeliest to be the force a rider feels.
fn rank_table_name(name: &str) -> u8 {
    if name.contains("total") {
        0
    } else if name.contains("linear") || name.contains("uncalibrated") {
        3
    } else if name.contains("accel") {
        1
    } else {
        2
    }
}
