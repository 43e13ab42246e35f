//! User-facing text for how a recording was read, and for how well it fits the ride that it is laid
//! over.

use std::fmt;

use super::Audience;
use super::files::format_quoted_list;
use crate::recording::{ForceAxes, Recording, RecordingNotice, ScaleReason, TimestampFormat};
use crate::ride::overlay::{
    LocatedTelemetry, LoggedSpeeds, MatchQuality, MeasuredData, MeasuredOverlay, RecordingMatch,
};
use crate::text::{format_compact, format_count, quote_for_message};

impl fmt::Display for RecordingNotice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File(notice) => notice.fmt(f),
            Self::Clock { heading, clock } => {
                let heading = quote_for_message(heading);
                let from_first = "so time is counted from the first row";
                match clock {
                    TimestampFormat::Plain(_) => {
                        write!(f, "{heading} begins far from 0, {from_first}")
                    }
                    TimestampFormat::TimeOfDay => {
                        write!(f, "{heading} is the time of day, {from_first}")
                    }
                    TimestampFormat::Epoch(unit) => {
                        write!(f, "{heading} counts {unit} from 1970, {from_first}")
                    }
                    TimestampFormat::InferredFromSteps(unit) => {
                        write!(f, "{heading} increases like a clock in {unit}, {from_first}")
                    }
                }
            }
            Self::IncompleteRows(rows) => {
                write!(
                    f,
                    "skipped {} with no time or no force",
                    format_count(*rows as usize, "row")
                )
            }
            Self::OutOfOrder { rows, line } => {
                let rows = format_count(*rows as usize, "row");
                write!(f, "skipped {rows} where the clock has gone back, the first on line {line}")
            }
            Self::CutOff(line) => write!(f, "skipped line {line}, which is cut off"),
            Self::GravityAdded => f.write_str("added its gravity columns to its acceleration"),
            Self::Unpacked { force, gravity: None } => {
                write!(f, "read {} from the archive", quote_for_message(force))
            }
            Self::Unpacked { force, gravity: Some(gravity) } => {
                write!(
                    f,
                    "read {} from the archive, and added {}",
                    quote_for_message(force),
                    quote_for_message(gravity)
                )
            }
        }
    }
}

impl Recording {
    /// Describes which columns hold the recording's force, in what unit, and how the unit was
    /// chosen.
    fn describe_force_columns(&self) -> Option<String> {
        let scale = self.scale.as_ref().ok()?;
        let reason = match scale.reason {
            ScaleReason::Heading => "its header says".into(),
            ScaleReason::Rest(size) => format!("it reads {} at rest", format_compact(size, 3)),
            ScaleReason::Median(size) => format!("it usually reads {}", format_compact(size, 3)),
            ScaleReason::Percentile90(size) => {
                format!("a guess, as it rarely exceeds {}", format_compact(size, 3))
            }
        };
        let axes = match self.columns.axes {
            ForceAxes::Rider => "",
            ForceAxes::Logger => {
                "; its axes are not the rider's, so only the size of the force is compared"
            }
        };
        let name = self.display_name();
        let labels = format_quoted_list(&self.force_labels());
        Some(format!(
            "{name} is a recording in {} ({reason}), with its force in {labels}{axes}",
            scale.unit
        ))
    }
}

impl MeasuredOverlay {
    /// The overlay's display name, safe to print.
    pub fn name(&self) -> String {
        match &self.measured {
            MeasuredData::Forces { recording, .. } => recording.display_name(),
            MeasuredData::Speeds(speeds) => speeds.log.telemetry.display_name(),
        }
    }

    /// Notices on how the overlay was matched with the ride, how well it fits, and how it was read.
    pub fn notices(&self, audience: Audience) -> Vec<String> {
        match &self.measured {
            MeasuredData::Forces { recording, is_fitted, fit } => {
                let file_notices = recording.notices.iter().map(ToString::to_string);
                let fit = fit.describe(self.shift, *is_fitted)
                    + audience.terminal_only_hint("; `:shift 2.5s` moves it");
                [fit]
                    .into_iter()
                    .chain(recording.describe_force_columns())
                    .chain(file_notices)
                    .collect()
            }
            MeasuredData::Speeds(speeds) => {
                let fit =
                    speeds.to_string() + audience.terminal_only_hint("; `:plot speed` charts both");
                [fit].into_iter().chain(speeds.log.notices()).collect()
            }
        }
    }
}

impl fmt::Display for LoggedSpeeds {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.times.is_empty() {
            return f.write_str("the ride never reaches the place where the log begins");
        }
        write!(
            f,
            "the logged speed is laid over the ride's by distance: they differ by {:.2} m/s rms \
             over {:.0} m of the log's {:.0} m, and most at {:.0} m, where the ride is {:.2} m/s \
             {}",
            self.rms,
            self.covered_distance(),
            self.log.length(),
            self.largest_difference_at,
            self.largest_difference.abs(),
            if self.largest_difference < 0.0 { "slower" } else { "faster" }
        )
    }
}

impl LocatedTelemetry {
    /// How the log was read, and which of its rows and columns were not.
    pub fn notices(&self) -> Vec<String> {
        let name = self.telemetry.display_name();
        let distances = match self.is_on_track {
            true => "each row is placed on the track by its position",
            false => "it does not lie on a given track, so distance is measured along its own path",
        };
        let mut notices =
            vec![format!("{name} is a log of positions and speeds with no clock; {distances}")];
        let skipped = self.telemetry.rows.len() - self.row_distances.len();
        if skipped > 0 {
            notices.push(format!(
                "skipped {} where the car does not advance",
                format_count(skipped, "row")
            ));
        }
        if !self.telemetry.unused_headings.is_empty() {
            notices.push(format!(
                "left out {} of {name}",
                format_quoted_list(&self.telemetry.unused_headings)
            ));
        }
        notices
    }
}

impl RecordingMatch {
    /// Describes the match. `is_fitted` says that the `shift`, in seconds, is the one that fits
    /// best.
    fn describe(&self, shift: f64, is_fitted: bool) -> String {
        let shifted = format!("shifted by {} s", format_compact(shift, 7));
        let fits_best = if is_fitted { ", which fits best" } else { "" };
        let at_any_shift = if is_fitted { " at any shift" } else { "" };
        let fit = self;
        match fit.quality() {
            MatchQuality::Close => {
                format!("the recording is {shifted}{fits_best}, and is close: {fit}")
            }
            MatchQuality::Rough => format!(
                "the recording is {shifted}{fits_best}, but is only roughly like this ride: {fit}"
            ),
            MatchQuality::Poor => {
                format!("the recording does not fit this ride{at_any_shift}: {shifted}, {fit}")
            }
            MatchQuality::Unknown => format!(
                "the recording is {shifted}, but too little changes where it meets the ride to \
                 tell whether it fits"
            ),
        }
    }
}

impl fmt::Display for RecordingMatch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "the two agree by {:.0}%, and differ by {:.2} g rms over {} s",
            100.0 * self.agreement.max(0.0),
            self.rms,
            format_compact(self.seconds, 3)
        )
    }
}
