//! `heartline` with no command: opening the inspector.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueHint};
use color_eyre::eyre::{Result, WrapErr, bail};

use super::args::RunArgs;
use super::flags::Flags;
use super::open_runs;
use crate::ride::Place;
use crate::text::shell;
use crate::track::SAMPLES;
use crate::tui;

#[derive(Args)]
pub struct Inspect {
    /// A track file, an export from another program, or a sample's name
    #[arg(value_hint = ValueHint::FilePath)]
    pub track: Option<PathBuf>,
    /// Open at this tick, or at a place such as 6.4s or 118m
    #[arg(long, value_name = "TICK", default_value = "0", hide_default_value = true)]
    pub at: Place,
    #[command(flatten)]
    pub runs: RunArgs,
    /// Run these commands at the start, as in 'break jitter; view step'
    #[arg(long = "do", value_name = "COMMANDS", allow_hyphen_values = true)]
    pub commands: Vec<String>,
    /// Frames a second while playing, at most
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..=240))]
    pub fps: u32,
    /// Kilobytes a second to write while playing, at most [default: what the link carries]
    #[arg(long, value_name = "KB", value_parser = clap::value_parser!(u32).range(1..))]
    pub bandwidth: Option<u32>,
    /// Draw with ASCII characters only
    #[arg(long)]
    pub ascii: bool,
    /// Leave the mouse to the terminal
    #[arg(long)]
    pub no_mouse: bool,
    #[command(flatten)]
    pub flags: Flags,
}

pub fn run(args: Inspect) -> Result<ExitCode> {
    let has_trace = args.runs.trace.is_some();
    let track = args.track.or_else(|| (!has_trace).then(|| SAMPLES[0].name.into()));
    if track.as_deref() == Some(Path::new("-")) {
        bail!(
            "the inspector needs standard input for its keys; name a file, use `heartline run -`, or for a trace, --trace -"
        );
    }
    let runs = open_runs(track, args.flags, args.runs)?;
    // Once standard input has given its rows, the keys come from the terminal itself.
    let is_piped = runs.spec.files().any(|file| file == Path::new("-"));
    let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    if is_dumb || !(io::stdin().is_terminal() || is_piped) || !io::stdout().is_terminal() {
        let command = if has_trace { "audit" } else { "run" };
        let files = runs.spec.track.iter().chain(&runs.spec.trace);
        let files: Vec<String> =
            files.map(|file| shell::printed(file.as_os_str(), false)).collect();
        bail!(
            "the inspector needs a terminal; use `heartline {command} {}`, or over SSH, `ssh -t`",
            files.join(" ")
        );
    }
    let options = tui::Options {
        at: args.at,
        commands: args.commands,
        fps: args.fps,
        bytes_per_second: args.bandwidth.map(|kilobytes| 1000.0 * f64::from(kilobytes)),
        ascii: args.ascii,
        mouse: !args.no_mouse,
    };
    let status = tui::inspect(runs, options).wrap_err("the terminal failed")?;
    Ok(ExitCode::from(status))
}
