//! A recording: the forces of a real ride against time, as a phone or a logger writes them.
//!
//! It has no positions, so it cannot be ridden or audited. It is laid over a ride's charts.
//!
//! A `survey` of how a file begins says whether it is one, and settles its `columns`. Once it is
//! `read`, its `clock` and its `scale` are settled from all of its rows. Each choice has a `notice`.
//! A phone's export is an `archive` of tables. A simulator's `telemetry` has speeds and no clock.

mod archive;
mod clock;
mod columns;
mod notice;
mod read;
mod scale;
mod survey;
mod telemetry;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use crate::curve::Vec3;
use crate::files::table::{Digits, Store};
use crate::files::{Problem, Stamp};
use crate::text::file_label;
pub use clock::Clock;
pub use columns::{Axes, names_a_clock, names_forces};
pub use notice::RecordingNotice;
pub use scale::{Grounds, Scale};
pub use survey::{Evidence, Survey};
pub use telemetry::Telemetry;

#[derive(Debug)]
pub struct Recording {
    /// What the user called it.
    pub given: PathBuf,
    pub stamp: Option<Stamp>,
    pub channels: Vec<Channel>,
    pub columns: columns::Columns,
    /// The unit of its forces, or why they are not those that a rider feels.
    pub scale: Result<Scale, Problem>,
    pub notices: Vec<RecordingNotice>,
    /// The rows that have a time and a force, in order of time.
    store: Store,
}

/// One column of the file.
#[derive(Clone, Debug)]
pub struct Channel {
    /// Our name for it, or else its heading. No two are alike, and each is safe to print.
    pub label: String,
    /// The label as an expression can hold it.
    pub name: String,
    /// A channel that has our name is in our unit: what is written, less the origin, times this.
    factor: f64,
    origin: f64,
    digits: Digits,
}

impl Channel {
    fn value(&self, written: f64) -> f64 {
        self.digits.counted_from(self.origin, written) * self.factor
    }

    /// The most that printing can have moved one of its values.
    pub fn rounding(&self, value: f64) -> f64 {
        self.digits.rounding_of_converted(value, self.origin, self.factor)
    }
}

impl Recording {
    /// What to call it on the screen, safe to print.
    pub fn name(&self) -> String {
        file_label(&self.given)
    }

    /// There is at least one.
    pub fn samples(&self) -> u64 {
        self.store.rows
    }

    /// One sample, channel by channel.
    pub fn cells(&self, index: u64) -> Option<Vec<f64>> {
        let written = self.store.row(index)?.into_iter().zip(&self.channels);
        Some(written.map(|(cell, channel)| channel.value(cell)).collect())
    }

    /// The time of a sample by the recording's own clock, s.
    pub fn time(&self, index: u64) -> Option<f64> {
        let clock = self.columns.clock;
        Some(self.channels[clock].value(self.store.row(index)?[clock]))
    }

    /// The seconds from its first sample to its last.
    pub fn duration(&self) -> f64 {
        self.time(self.samples() - 1).unwrap_or(0.0) - self.time(0).unwrap_or(0.0)
    }

    /// The seconds from one sample to the next, on average.
    pub fn interval(&self) -> f64 {
        let mean = self.duration() / (self.samples() - 1) as f64;
        if (1e-9..1e9).contains(&mean) { mean } else { 1e-3 }
    }

    /// A sample's force along its three axes, in g. An axis that the file lacks is NaN.
    pub fn force(&self, index: u64) -> Option<Vec3> {
        let scale = self.scale.as_ref().ok()?;
        Some(self.columns.force_in(&self.store.row(index)?) * scale.in_g)
    }

    /// The most that printing can have moved the size of a sample's force, g.
    pub fn force_rounding(&self, index: u64) -> f64 {
        let (Ok(scale), Some(row)) = (&self.scale, self.store.row(index)) else { return 0.0 };
        let parts = (0..row.len()).filter(|column| self.columns.holds_force(*column));
        let errors = parts.map(|column| self.channels[column].digits.rounding(row[column]));
        errors.map(|error| error * error).sum::<f64>().sqrt() * scale.in_g
    }

    /// The labels of its force's axes.
    pub fn force_labels(&self) -> Vec<String> {
        let force = self.columns.force.into_iter().flatten();
        force.map(|column| self.channels[column].label.clone()).collect()
    }

    /// The names of the channels that an expression may use.
    pub fn extras(&self) -> impl Iterator<Item = &str> {
        self.channels.iter().map(|channel| channel.name.as_str())
    }

    /// A sample's value in one of those, or NaN.
    pub fn extra(&self, index: u64, name: &str) -> f64 {
        let place = self.extras().position(|own| own == name);
        place.and_then(|place| Some(self.cells(index)?[place])).unwrap_or(f64::NAN)
    }
}
