//! A recording: the forces of a real ride against time, as a phone or a logger writes them.
//!
//! A recording has no positions, so it cannot be ridden or audited, only drawn over a ride's
//! charts.
//!
//! `survey` picks the `columns` from the start of a file, and decides from their `magnitudes`
//! whether it is a recording. `read` then loads all rows as `samples`, from which `clock` infers
//! the unit of time and `scale` the unit of force. Each inference is reported as a `notice`.
//! `archive` reads a phone's ZIP export, and `telemetry` a simulator's log, which has speeds and no
//! clock.

#[cfg(feature = "cli")]
mod archive;
mod clock;
mod columns;
mod magnitudes;
#[cfg(feature = "cli")]
mod notice;
#[cfg(feature = "cli")]
mod read;
#[cfg(feature = "cli")]
mod samples;
#[cfg(feature = "cli")]
mod scale;
mod survey;
#[cfg(feature = "cli")]
mod telemetry;
#[cfg(test)]
#[cfg(feature = "cli")]
mod tests;

pub use columns::{has_force_columns, is_telemetry_log};
pub use survey::{RecordingEvidence, RecordingSurvey};

#[cfg(feature = "cli")]
pub use {
    clock::TimestampFormat,
    columns::{ForceAxes, is_time_heading},
    notice::RecordingNotice,
    samples::{Recording, RecordingChannel},
    scale::ScaleReason,
    telemetry::Telemetry,
};
