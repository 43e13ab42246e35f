//! Arguments and the headless commands.
//!
//! `args` defines the command line, and `flags` adds a flag for each setting. `inspect`, `run`
//! (with its `gates`), `audit`, `diff`, `sweep`, `converge`, `optimise` and `convert` each
//! implement one command, and the small commands are in this file. Commands format results with
//! `summary` for people or `json` for scripts, write through `console`, and show a `progress` bar.

mod args;
mod audit;
mod console;
mod converge;
mod convert;
mod diff;
mod flags;
mod gates;
mod inspect;
mod json;
mod optimise;
mod progress;
mod run;
mod summary;
mod sweep;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use color_eyre::eyre::{Result, WrapErr, eyre};

use crate::files::OutputFormat;
use crate::ride::{OpenRuns, RunSpec};
use crate::track::{SAMPLES, SampleTrack};
use crate::words::Audience;
use crate::{report, tui};
use args::{Cli, CliCommand, RunSelectionArgs};
use console::{OutputSink, SilentExit, print, print_diagnostic, print_notices};
use flags::SettingFlags;
use progress::ProgressIndicator;

/// Runs the `heartline` program on the process's own arguments.
pub fn main() -> ExitCode {
    // Only a panic, which is a bug, gets color-eyre's full report. Errors get one plain line.
    let coloured = io::stderr().is_terminal() && !tui::is_colour_disabled();
    let theme =
        if coloured { color_eyre::config::Theme::dark() } else { color_eyre::config::Theme::new() };
    let _ = color_eyre::config::HookBuilder::default().theme(theme).install();
    dispatch(Cli::parse()).unwrap_or_else(|error| match error.downcast_ref() {
        Some(&SilentExit(status)) => ExitCode::from(status),
        None => {
            print_diagnostic("error", &format!("{error:#}"));
            ExitCode::from(2)
        }
    })
}

fn dispatch(cli: Cli) -> Result<ExitCode> {
    match cli.action {
        None => return inspect::run(cli.inspect),
        Some(CliCommand::Run(args)) => return run::run(args),
        Some(CliCommand::Audit(args)) => return audit::run(args),
        Some(CliCommand::Sweep(args)) => return sweep::run(&args),
        Some(CliCommand::Optimise(args)) => return optimise::run(&args),
        Some(CliCommand::Diff(args)) => return diff::run(&args),
        Some(CliCommand::Converge { json, input }) => {
            return converge::run(&input.open_track(json)?, json);
        }
        Some(CliCommand::Convert { output, input }) => convert::run(&input, &output)?,
        Some(CliCommand::Report { output, runs, track, flags }) => {
            write_report(&open_runs(track, flags, runs)?, &output)?
        }
        Some(CliCommand::Samples) => {
            let line =
                |sample: &SampleTrack| format!("{:<12} {}\n", sample.name, sample.description());
            print(&SAMPLES.each_ref().map(line).concat())?;
        }
        Some(CliCommand::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "heartline", &mut script);
            print(&String::from_utf8_lossy(&script))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn build_run_spec(
    track: Option<PathBuf>,
    flags: SettingFlags,
    args: RunSelectionArgs,
) -> Result<RunSpec> {
    let compare = args.compare.as_deref().map(str::parse).transpose();
    Ok(RunSpec {
        track,
        flags: flags.0,
        trace: args.trace,
        columns: args.names.columns,
        compare: compare.map_err(|why| eyre!("--compare: {why}"))?,
        ..RunSpec::default()
    })
}

fn open_runs(
    track: Option<PathBuf>,
    flags: SettingFlags,
    args: RunSelectionArgs,
) -> Result<OpenRuns> {
    let spec = build_run_spec(track, flags, args)?;
    let mut progress = ProgressIndicator::new("reading", true);
    Ok(spec.open(None, &mut |fraction| progress.show_fraction(fraction))?)
}

fn write_report(runs: &OpenRuns, output: &Path) -> Result<()> {
    let format = OutputFormat::for_path(output, &report::FORMATS)?;
    let inputs: Vec<_> = runs.spec.files().chain(runs.first.track.source.input_path()).collect();
    let mut sink = OutputSink::open(output, format, &inputs)?;
    print_notices(&runs.first.track.notices);
    print_notices(&runs.comparison_notices(Audience::Terminal));
    print_notices(&report::missing_glyph_notices(runs, format));
    let mut progress = ProgressIndicator::new("riding", true);
    let bytes = report::render(runs, format, &mut |fraction| {
        progress.show_fraction(fraction);
        sink.check_signals().is_ok()
    });
    drop(progress);
    sink.check_signals()?;
    let bytes = bytes.wrap_err("the report could not be drawn")?;
    sink.write(|out| out.write_all(&bytes))?;
    sink.finish()
}
