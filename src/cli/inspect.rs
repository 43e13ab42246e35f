//! `heartline` with no command: opening the inspector.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, OnceLock};

use clap::{Args, ValueHint};
use color_eyre::eyre::{Result, WrapErr, bail};

use super::args::RunSelectionArgs;
use super::flags::SettingFlags;
use super::{build_run_spec, open_runs};
use crate::live::TraceStream;
use crate::ride::RidePosition;
use crate::text::{quote_for_message, shell};
use crate::track::SAMPLES;
use crate::tui;

#[derive(Args)]
pub struct InspectArgs {
    /// A track file, an export from another program, or a sample's name
    #[arg(value_hint = ValueHint::FilePath)]
    pub track: Option<PathBuf>,
    /// Open at this tick, or at a place such as 6.4s or 118m
    #[arg(long, value_name = "TICK")]
    pub at: Option<RidePosition>,
    /// Run this solver through the shell, and follow what it prints; R runs it again
    #[arg(long, value_name = "COMMAND", conflicts_with = "trace", value_hint = ValueHint::CommandString)]
    pub exec: Option<OsString>,
    /// Run the solver again whenever this file, or one in this folder, is saved
    #[arg(long, value_name = "PATH", requires = "exec", value_hint = ValueHint::AnyPath)]
    pub watch: Vec<PathBuf>,
    #[command(flatten)]
    pub runs: RunSelectionArgs,
    /// Run these commands at the start, as in 'break jitter; view step'
    #[arg(long = "do", value_name = "COMMANDS", allow_hyphen_values = true)]
    pub commands: Vec<String>,
    /// Frames a second while playing, at most
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..=240))]
    pub fps: u32,
    /// Kilobytes a second to write while playing, at most [default: adapts to the connection]
    #[arg(long, value_name = "KB", value_parser = clap::value_parser!(u32).range(1..))]
    pub bandwidth: Option<u32>,
    /// Draw with ASCII characters only
    #[arg(long)]
    pub ascii: bool,
    /// Do not capture the mouse
    #[arg(long)]
    pub no_mouse: bool,
    #[command(flatten)]
    pub flags: SettingFlags,
}

pub fn run(args: InspectArgs) -> Result<ExitCode> {
    let has_trace = args.runs.trace.is_some() || args.exec.is_some();
    let track = args.track.or_else(|| (!has_trace).then(|| SAMPLES[0].name.into()));
    if track.as_deref() == Some(Path::new("-")) {
        bail!(
            "the inspector needs standard input for its keys; name a file, use `heartline run -`, \
             or for a trace, --trace -"
        );
    }
    if let Some(path) = args.watch.iter().find(|path| !path.exists()) {
        bail!(
            "--watch: there is no {}; name a file or a folder",
            quote_for_message(&path.to_string_lossy())
        );
    }
    let is_live =
        args.exec.is_some() || args.runs.trace.as_deref().is_some_and(TraceStream::is_needed_for);
    let failure = Arc::new(OnceLock::new());
    let live = is_live.then(|| tui::LiveOptions {
        command: args.exec.clone(),
        watched_paths: args.watch,
        start_position: args.at,
        failure: failure.clone(),
    });
    let runs = match &live {
        Some(live) => live.placeholder_runs(build_run_spec(track, args.flags, args.runs)?)?,
        None => open_runs(track, args.flags, args.runs)?,
    };
    // If a trace is piped to standard input, the keys come from the terminal itself.
    let is_piped = runs.spec.files().any(|file| file == Path::new("-"));
    let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    if is_dumb || !(io::stdin().is_terminal() || is_piped) || !io::stdout().is_terminal() {
        if args.exec.is_some() {
            bail!(
                "the inspector needs a terminal; pipe the solver into `heartline audit -`, or over \
                 SSH, use `ssh -t`"
            );
        }
        let command = if has_trace { "audit" } else { "run" };
        let files = runs.spec.track.iter().chain(&runs.spec.trace);
        let files: Vec<String> =
            files.map(|file| shell::quote_for_terminal(file.as_os_str(), false)).collect();
        bail!(
            "the inspector needs a terminal; use `heartline {command} {}`, or over SSH, `ssh -t`",
            files.join(" ")
        );
    }
    let options = tui::InspectorOptions {
        start_position: args.at.unwrap_or(RidePosition::Tick(0.0)),
        live,
        commands: args.commands,
        fps: args.fps,
        bytes_per_second: args.bandwidth.map(|kilobytes| 1000.0 * f64::from(kilobytes)),
        ascii: args.ascii,
        mouse: !args.no_mouse,
    };
    let status = tui::run_inspector(runs, options).wrap_err("the terminal failed")?;
    failure.get().map_or(Ok(ExitCode::from(status)), |error| Err(error.clone().into()))
}
