//! A recording that has been read: its samples, channel by channel.

use std::path::PathBuf;

use super::columns::RecordingColumns;
use super::notice::RecordingNotice;
use super::scale::ForceScale;
use crate::curve::Vec3;
use crate::files::table::{PrintedPrecision, RowStore};
use crate::files::{FileProblem, FileStamp};
use crate::text::file_label;

#[derive(Debug)]
pub struct Recording {
    /// The path as the user gave it.
    pub path: PathBuf,
    pub stamp: Option<FileStamp>,
    pub channels: Vec<RecordingChannel>,
    pub columns: RecordingColumns,
    /// The unit of the forces, or why they are not those that a rider feels.
    pub scale: Result<ForceScale, FileProblem>,
    pub notices: Vec<RecordingNotice>,
    /// The rows that have a time and a force, in order of time.
    pub(super) store: RowStore,
}

/// One column of the file.
#[derive(Clone, Debug)]
pub struct RecordingChannel {
    /// The standard name of the column, or else its heading. Labels are unique and safe to print.
    pub label: String,
    /// The label as an identifier for use in expressions.
    pub name: String,
    /// A channel with a standard name is converted to the standard unit: `(raw − origin) · factor`.
    pub(super) factor: f64,
    pub(super) origin: f64,
    pub(super) precision: PrintedPrecision,
}

impl RecordingChannel {
    pub(super) fn convert_raw_value(&self, raw: f64) -> f64 {
        self.precision.subtract_origin(self.origin, raw) * self.factor
    }

    /// The largest error that rounding in the file can have caused in `value`.
    pub fn max_rounding_error(&self, value: f64) -> f64 {
        self.precision.max_converted_rounding_error(value, self.origin, self.factor)
    }
}

impl Recording {
    /// The recording's name on the screen, safe to print.
    pub fn display_name(&self) -> String {
        file_label(&self.path)
    }

    /// The number of samples, which is at least one.
    pub fn sample_count(&self) -> u64 {
        self.store.row_count
    }

    /// One sample, channel by channel.
    pub fn sample_values(&self, index: u64) -> Option<Vec<f64>> {
        let raw = self.store.row(index)?.into_iter().zip(&self.channels);
        Some(raw.map(|(cell, channel)| channel.convert_raw_value(cell)).collect())
    }

    /// The time of a sample by the recording's own clock, s.
    pub fn time_at(&self, index: u64) -> Option<f64> {
        let clock = self.columns.time_column;
        Some(self.channels[clock].convert_raw_value(self.store.row(index)?[clock]))
    }

    /// The seconds from the first sample to the last.
    pub fn duration(&self) -> f64 {
        self.time_at(self.sample_count() - 1).unwrap_or(0.0) - self.time_at(0).unwrap_or(0.0)
    }

    /// The seconds from one sample to the next, on average.
    pub fn mean_sample_interval(&self) -> f64 {
        let mean = self.duration() / (self.sample_count() - 1) as f64;
        if (1e-9..1e9).contains(&mean) { mean } else { 1e-3 }
    }

    /// A sample's force along its three axes, in g. An axis that the file lacks is NaN.
    pub fn force_at(&self, index: u64) -> Option<Vec3> {
        let scale = self.scale.as_ref().ok()?;
        Some(self.columns.force_in_row(&self.store.row(index)?) * scale.to_g)
    }

    /// The largest error that rounding in the file can have caused in a sample's force magnitude,
    /// g.
    pub fn force_rounding_error(&self, index: u64) -> f64 {
        let (Ok(scale), Some(row)) = (&self.scale, self.store.row(index)) else { return 0.0 };
        let force_columns = (0..row.len()).filter(|column| self.columns.is_force_column(*column));
        let errors = force_columns
            .map(|column| self.channels[column].precision.max_rounding_error(row[column]));
        errors.map(|error| error * error).sum::<f64>().sqrt() * scale.to_g
    }

    /// The labels of the force's axes.
    pub fn force_labels(&self) -> Vec<String> {
        let force = self.columns.force.into_iter().flatten();
        force.map(|column| self.channels[column].label.clone()).collect()
    }

    /// The names of the channels that an expression may use.
    pub fn channel_names(&self) -> impl Iterator<Item = &str> {
        self.channels.iter().map(|channel| channel.name.as_str())
    }

    /// A sample's value in the channel with this name, or NaN.
    pub fn channel_value(&self, index: u64, name: &str) -> f64 {
        let column = self.channel_names().position(|channel| channel == name);
        column.and_then(|column| Some(self.sample_values(index)?[column])).unwrap_or(f64::NAN)
    }
}
