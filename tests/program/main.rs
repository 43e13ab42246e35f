//! End-to-end tests of the binary, as people and scripts use it.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod commands;
mod files;
mod import_regressions;
mod input_limits;
#[cfg(target_os = "linux")]
mod live;
mod logs;
mod manual;
mod parks;
mod processors;
#[cfg(target_os = "linux")]
#[path = "../support/pty.rs"]
mod pty;
mod real_tracks;
mod recordings;
mod reports;
mod small_rides;
#[cfg(target_os = "linux")]
mod ssh;
mod sweeps;
#[cfg(target_os = "linux")]
mod terminal;
mod trace_files;
mod traces;
mod trains;
mod verdicts;

use std::process::Command;

use serde_json::Value;

const HEARTLINE: &str = env!("CARGO_BIN_EXE_heartline");

/// The exit status and output of a process that has finished.
struct RunOutput {
    status: i32,
    stdout: String,
    stderr: String,
}

/// Runs a command to completion.
fn capture(command: &mut Command) -> RunOutput {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    RunOutput {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

fn heartline(args: &[&str]) -> RunOutput {
    capture(Command::new(HEARTLINE).args(args))
}

/// The path of a regression case in `tests/cases/`.
fn case_path(name: &str) -> String {
    format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// Runs the program in `folder` with the arguments in `line`, and asserts that it exits with
/// `status` and prints `text` on either stream. Each run of whitespace counts as one space.
#[track_caller]
fn assert_prints(folder: impl AsRef<std::path::Path>, line: &str, status: i32, text: &str) {
    let output = capture(Command::new(HEARTLINE).args(words(line)).current_dir(&folder));
    let printed = words(&(output.stderr + &output.stdout)).join(" ");
    let excerpt: String = printed.chars().take(1500).collect();
    assert!(
        output.status == status && printed.contains(text),
        "{line}: {} {excerpt}",
        output.status
    );
}

/// Creates a temporary folder from pairs of a file name and its contents.
fn temp_folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// The summary that `run --json` prints for a track. `flags` is split as a shell would split it.
#[track_caller]
fn summary(track: &str, flags: &str) -> Value {
    let flags = shlex::split(flags).unwrap();
    let flags: Vec<&str> = flags.iter().map(String::as_str).collect();
    let output = heartline(&[&["run", track, "--json"], &flags[..]].concat());
    serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{}", output.stderr))
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// A CSV of numbers. An empty cell is NaN.
struct Table {
    names: Vec<String>,
    rows: Vec<Vec<f64>>,
}

impl Table {
    fn parse(text: &str) -> Self {
        let mut lines = text.lines().filter(|line| !line.is_empty());
        let names = lines.next().unwrap().split(',').map(String::from).collect();
        let cell = |text: &str| if text.is_empty() { f64::NAN } else { text.parse().unwrap() };
        Self { names, rows: lines.map(|line| line.split(',').map(cell).collect()).collect() }
    }

    /// The rows that `run --csv` writes for a track.
    fn from_ride(track: &str, flags: &str) -> Self {
        Self::parse(&heartline(&[&["run", track, "--csv", "-"], &words(flags)[..]].concat()).stdout)
    }

    fn column(&self, name: &str) -> Vec<f64> {
        let index = self.names.iter().position(|found| found == name).unwrap();
        self.rows.iter().map(|row| row[index]).collect()
    }

    /// A column at the given distances, by linear interpolation in `s`.
    fn at_distances(&self, name: &str, distances: &[f64]) -> Vec<f64> {
        let s = self.column("s");
        let values = self.column(name);
        let interpolate = |&distance: &f64| {
            let next = s.partition_point(|&s| s < distance).clamp(1, s.len() - 1);
            values[next - 1]
                + (values[next] - values[next - 1]) * (distance - s[next - 1])
                    / (s[next] - s[next - 1])
        };
        distances.iter().map(interpolate).collect()
    }
}
