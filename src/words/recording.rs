//! The words for how a recording was read, and for how well it fits the ride that it is laid over.

use std::fmt;

use super::Reader;
use super::files::quoted_list;
use crate::recording::{Axes, Clock, Grounds, Recording, RecordingNotice};
use crate::ride::{Fit, Likeness, Overlay};
use crate::text::{brief, counted, quoted};

impl fmt::Display for RecordingNotice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File(notice) => notice.fmt(f),
            Self::Clock { heading, clock } => {
                let heading = quoted(heading);
                let from_first = "so time is counted from the first row";
                match clock {
                    Clock::Plain(_) => write!(f, "{heading} begins far from 0, {from_first}"),
                    Clock::TimeOfDay => write!(f, "{heading} is the time of day, {from_first}"),
                    Clock::Epoch(unit) => {
                        write!(f, "{heading} counts {unit} from 1970, {from_first}")
                    }
                    Clock::ByItsSteps(unit) => {
                        write!(f, "{heading} has the steps of a clock in {unit}, {from_first}")
                    }
                }
            }
            Self::Gaps(rows) => {
                write!(f, "skipped {} with no time or no force", counted(*rows as usize, "row"))
            }
            Self::OutOfOrder { rows, line } => {
                let rows = counted(*rows as usize, "row");
                write!(f, "skipped {rows} where the clock has gone back, the first on line {line}")
            }
            Self::CutOff(line) => write!(f, "skipped line {line}, which is cut off"),
            Self::GravityAdded => f.write_str("added its columns of gravity to its acceleration"),
        }
    }
}

impl Recording {
    /// Which columns are its force, in what unit, and on what grounds.
    fn reading(&self) -> Option<String> {
        let scale = self.scale.as_ref().ok()?;
        let force = self.columns.force.into_iter().flatten();
        let labels: Vec<String> = force.map(|column| self.channels[column].label.clone()).collect();
        let grounds = match scale.grounds {
            Grounds::Heading => "its header says".into(),
            Grounds::Rest(size) => format!("it reads {} at rest", brief(size, 3)),
            Grounds::Usual(size) => format!("it usually reads {}", brief(size, 3)),
            Grounds::Range(size) => format!("a guess, for it seldom reads over {}", brief(size, 3)),
        };
        let axes = match self.columns.axes {
            Axes::Rider => "",
            Axes::Logger => {
                "; its axes are not the rider's, so only the size of the force is compared"
            }
        };
        let name = self.name();
        let labels = quoted_list(&labels);
        Some(format!(
            "{name} is a recording in {} ({grounds}), with its force in {labels}{axes}",
            scale.unit
        ))
    }
}

impl Overlay {
    /// How far the recording was moved, how well it then fits, and how it was read.
    pub fn notices(&self, reader: Reader) -> Vec<String> {
        let of_file = self.recording.notices.iter().map(ToString::to_string);
        let fit = self.fit_in_words() + reader.hint("; `:shift 2.5s` moves it");
        [fit].into_iter().chain(self.recording.reading()).chain(of_file).collect()
    }

    fn fit_in_words(&self) -> String {
        let shifted = format!("shifted by {} s", brief(self.shift, 7));
        let best = if self.is_fitted { ", which fits best" } else { "" };
        let nearest = if self.is_fitted { " at any shift" } else { "" };
        let fit = &self.fit;
        match fit.likeness() {
            Likeness::Close => format!("the recording is {shifted}{best}, and is close: {fit}"),
            Likeness::Rough => format!(
                "the recording is {shifted}{best}, but is only roughly like this ride: {fit}"
            ),
            Likeness::Unlike => {
                format!("the recording does not fit this ride{nearest}: {shifted}, {fit}")
            }
            Likeness::Untold => format!(
                "the recording is {shifted}, but too little changes where it meets the ride to \
                 tell whether it fits"
            ),
        }
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "the two agree by {:.0}%, and differ by {:.2} g rms over {} s",
            100.0 * self.agreement.max(0.0),
            self.rms,
            brief(self.seconds, 3)
        )
    }
}
