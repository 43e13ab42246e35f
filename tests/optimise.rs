//! `heartline optimise` and the NoLimits 2 export, checked from outside by riding what they write.

#![cfg(feature = "cli")]
#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

#[path = "optimise/command.rs"]
mod command;
#[path = "optimise/export.rs"]
mod export;
#[path = "optimise/results.rs"]
mod results;

use std::process::Command;

use heartline::Track;
use heartline::nalgebra::Vector3;
use serde_json::Value;

const HEARTLINE: &str = env!("CARGO_BIN_EXE_heartline");

/// A folder in which the program is run.
struct Folder(tempfile::TempDir);

/// The exit status and output of a process that has finished.
struct RunOutput {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that holds `track` as `in.json`.
    fn with_track(track: impl ToString) -> Self {
        let folder = Self::new();
        std::fs::write(folder.0.path().join("in.json"), track.to_string()).unwrap();
        folder
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(HEARTLINE);
        command.args(shlex::split(line).unwrap()).current_dir(&self.0);
        command
    }

    fn run(&self, line: &str) -> RunOutput {
        let output = self.command(line).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let status = output.status.code().unwrap();
        RunOutput { status, stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    fn run_json(&self, line: &str) -> Value {
        let output = self.run(&format!("{line} --json"));
        serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{}", output.stderr))
    }

    fn read_text(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn read_json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read_text(name)).unwrap()
    }

    fn open_track(&self, name: &str) -> Track {
        Track::open(self.0.path().join(name)).unwrap()
    }
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn vector(value: &Value) -> Vector3<f64> {
    Vector3::from_fn(|axis, _| number(&value[axis]))
}
