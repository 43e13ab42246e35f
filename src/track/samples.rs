//! The sample tracks that are built into the program.

/// A track file from `samples/`.
pub struct Sample {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! samples {
    ($($name:literal),*) => {
        [$(Sample { name: $name, text: include_str!(concat!("../../samples/", $name, ".json")) }),*]
    };
}

/// The first is the default.
pub static SAMPLES: [Sample; 10] = samples![
    "circuit",
    "camelback",
    "launch",
    "inline-roll",
    "key-modes",
    "valley",
    "drift-stall",
    "shake",
    "too-tight",
    "gap"
];

impl Sample {
    /// One line on what it shows.
    pub fn description(&self) -> String {
        super::formats::track_file::read(self.text, &mut Vec::new())
            .ok()
            .and_then(|design| design.description)
            .unwrap_or_default()
    }
}
