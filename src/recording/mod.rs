//! A recording: the forces of a real ride against time, as a phone or a logger writes them.
//!
//! A recording has no positions, so it cannot be ridden or audited, only drawn over a ride's
//! charts.
//!
//! `survey` decides from the start of a file whether it is a recording, and picks its `columns`.
//! `read` then loads all rows as `samples`, from which `clock` infers the unit of time and `scale`
//! the unit of force. Each inference is reported as a `notice`. `archive` reads a phone's ZIP
//! export, and `telemetry` a simulator's log, which has speeds and no clock.

mod archive;
mod clock;
mod columns;
mod notice;
mod read;
mod samples;
mod scale;
mod survey;
mod telemetry;
#[cfg(test)]
mod tests;

pub use clock::TimestampFormat;
pub use columns::{ForceAxes, has_force_columns, is_telemetry_log, is_time_heading};
pub use notice::RecordingNotice;
pub use samples::{Recording, RecordingChannel};
pub use scale::ScaleReason;
pub use survey::{RecordingEvidence, RecordingSurvey};
pub use telemetry::Telemetry;
