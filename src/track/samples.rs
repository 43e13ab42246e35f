//! The sample tracks that are built into the program.

use std::path::Path;

/// A track file from `samples/`.
pub struct SampleTrack {
    pub name: &'static str,
    /// The track file's text, which is empty for a trace that has no track.
    pub text: &'static str,
    /// A solver's trace as CSV, if the sample demonstrates an audit.
    pub trace: Option<&'static str>,
}

macro_rules! samples {
    ($($name:literal),*) => {
        [$(SampleTrack { name: $name, text: include_str!(concat!("../../samples/", $name, ".json")), trace: None },)* LEAK, LOST_STEP]
    };
}

const LEAK: SampleTrack = SampleTrack {
    name: "leak",
    text: include_str!("../../samples/camelback.json"),
    trace: Some(include_str!("../../samples/leak.csv")),
};

const LOST_STEP: SampleTrack = SampleTrack {
    name: "lost-step",
    text: "",
    trace: Some(include_str!("../../samples/lost-step.csv")),
};

/// The built-in samples, of which the first is the default.
pub static SAMPLES: [SampleTrack; 14] = samples![
    "circuit",
    "camelback",
    "launch",
    "inline-roll",
    "key-modes",
    "back-seat",
    "valley",
    "drift-stall",
    "shake",
    "too-tight",
    "gap",
    "rough"
];

impl SampleTrack {
    /// Finds the sample with this name, unless a file of the same name exists.
    pub fn find_by_name(name_or_path: &Path) -> Option<&'static Self> {
        SAMPLES
            .iter()
            .find(|sample| name_or_path == Path::new(sample.name) && !name_or_path.is_file())
    }

    /// A one-line description of what the sample shows.
    #[cfg(feature = "cli")]
    pub fn description(&self) -> String {
        if self.text.is_empty() {
            return "A trace with no track, from an Euler solver with an ordinary bug".into();
        } else if self.trace.is_some() {
            return "A trace on the camelback, from a solver with one planted bug".into();
        }
        super::formats::track_file::read(self.text, &mut Vec::new())
            .ok()
            .and_then(|design| design.description)
            .unwrap_or_default()
    }
}
