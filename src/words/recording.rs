//! The words for a recording that is laid over a ride.

use crate::recording::Axes;
use crate::ride::Overlay;
use crate::text::brief;

impl Overlay {
    /// How the recording was read, and how far it was moved.
    pub fn notices(&self) -> Vec<String> {
        let table = &self.recording.table;
        let unit = if self.recording.factor == 1.0 { "g" } else { "m/s²" };
        let axes = match self.recording.axes {
            Axes::Rider => "",
            Axes::Logger => {
                "; its axes are not the rider's, so only the size of the force is compared"
            }
        };
        let reading = format!("{} is a recording in {unit}{axes}", table.name());

        let why = if self.is_fitted { ", which fits best" } else { "" };
        let seconds = brief(self.shift, 7);
        let shift =
            format!("the recording is shifted by {seconds} s{why}; `:shift 2.5s` changes that");
        table.notices.iter().map(ToString::to_string).chain([reading, shift]).collect()
    }
}
