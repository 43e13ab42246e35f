//! The real binary, as people and scripts use it.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod commands;
mod files;
mod limits;
#[cfg(target_os = "linux")]
mod live;
mod logs;
mod manual;
mod ordinary_files;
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

struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

fn ran(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

fn heartline(args: &[&str]) -> Ran {
    ran(Command::new(HEARTLINE).args(args))
}

/// The path of a small file that once went wrong.
fn case(name: &str) -> String {
    format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// Runs a line in a `folder`, and holds it to an exit status and to words that it prints.
#[track_caller]
fn assert_says(folder: impl AsRef<std::path::Path>, line: &str, status: i32, text: &str) {
    let ran = ran(Command::new(HEARTLINE).args(words(line)).current_dir(&folder));
    let printed = words(&(ran.stderr + &ran.stdout)).join(" ");
    let start: String = printed.chars().take(1500).collect();
    assert!(ran.status == status && printed.contains(text), "{line}: {} {start}", ran.status);
}

/// A folder that holds these files, each with its text.
fn folder_of(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// What `run --json` says of a track with some flags.
#[track_caller]
fn summary(track: &str, flags: &str) -> Value {
    let flags = shlex::split(flags).unwrap();
    let flags: Vec<&str> = flags.iter().map(String::as_str).collect();
    let ran = heartline(&[&["run", track, "--json"], &flags[..]].concat());
    serde_json::from_str(&ran.stdout).unwrap_or_else(|_| panic!("{}", ran.stderr))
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

    fn of_ride(track: &str, flags: &str) -> Self {
        Self::parse(&heartline(&[&["run", track, "--csv", "-"], &words(flags)[..]].concat()).stdout)
    }

    fn column(&self, name: &str) -> Vec<f64> {
        let index = self.names.iter().position(|found| found == name).unwrap();
        self.rows.iter().map(|row| row[index]).collect()
    }

    /// A column at the given distances, by linear interpolation in `s`.
    fn along(&self, name: &str, places: &[f64]) -> Vec<f64> {
        let s = self.column("s");
        let values = self.column(name);
        let at = |&place: &f64| {
            let next = s.partition_point(|&s| s < place).clamp(1, s.len() - 1);
            values[next - 1]
                + (values[next] - values[next - 1]) * (place - s[next - 1])
                    / (s[next] - s[next - 1])
        };
        places.iter().map(at).collect()
    }
}
