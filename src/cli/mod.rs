//! Arguments and the headless commands.
//!
//! `args` is the grammar. `run`, `audit`, `diff` and `converge` are a command each, and the small
//! ones are here. They write through `console`, with a `summary` and a `progress` bar.

mod args;
mod audit;
mod console;
mod converge;
mod diff;
mod progress;
mod run;
mod summary;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use color_eyre::eyre::{Result, WrapErr, bail, eyre};

use crate::files::Format;
use crate::ride::{RunSpec, Runs};
use crate::track::SAMPLES;
use crate::{report, tui};
use args::{Action, Cli, Flags, Inspect, RunArgs};
use console::{Quietly, Sink, print, say, say_notices};
use progress::Progress;

/// Runs the `heartline` program on the process's own arguments.
pub fn main() -> ExitCode {
    // Only a panic, which is a bug, gets color-eyre's full report. Errors get one plain line.
    let coloured = io::stderr().is_terminal() && !tui::colour_refused();
    let theme =
        if coloured { color_eyre::config::Theme::dark() } else { color_eyre::config::Theme::new() };
    let _ = color_eyre::config::HookBuilder::default().theme(theme).install();
    dispatch(Cli::parse()).unwrap_or_else(|error| match error.downcast_ref() {
        Some(&Quietly(status)) => ExitCode::from(status),
        None => {
            say("error", &format!("{error:#}"));
            ExitCode::from(2)
        }
    })
}

fn dispatch(cli: Cli) -> Result<ExitCode> {
    match cli.action {
        None => return inspect(cli.inspect),
        Some(Action::Run(args)) => return run::run(args),
        Some(Action::Audit(args)) => return audit::run(args),
        Some(Action::Diff(args)) => return diff::run(&args),
        Some(Action::Converge { json, input }) => return converge::run(&input.open(json)?, json),
        Some(Action::Convert { output, input }) => {
            let track = input.open(true)?;
            let mut sink = Sink::open(&output, Format::Json, track.source.file().as_slice())?;
            say_notices(&track.notices);
            sink.write(|out| track.write(out))?;
            sink.finish()?;
        }
        Some(Action::Report { output, runs, input }) => {
            write_report(&open_runs(&input.track, input.flags, runs)?, &output)?
        }
        Some(Action::Samples) => {
            print(
                &SAMPLES
                    .each_ref()
                    .map(|sample| format!("{:<12} {}\n", sample.name, sample.description()))
                    .concat(),
            )?;
        }
        Some(Action::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "heartline", &mut script);
            print(&String::from_utf8_lossy(&script))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn open_runs(track: &Path, flags: Flags, args: RunArgs) -> Result<Runs> {
    let compare = args.compare.as_deref().map(str::parse).transpose();
    let spec = RunSpec {
        trace: args.trace,
        columns: args.names.columns,
        compare: compare.map_err(|why| eyre!("--compare: {why}"))?,
        ..RunSpec::new(track.into(), flags.0)
    };
    let mut progress = Progress::new("reading", true);
    Ok(spec.open(None, &mut |share| progress.show(share))?)
}

fn write_report(runs: &Runs, output: &Path) -> Result<()> {
    let format = Format::of(output, &[Format::Html, Format::Svg])?;
    let inputs: Vec<_> = runs.spec.files().chain(runs.first.track.source.file()).collect();
    let mut sink = Sink::open(output, format, &inputs)?;
    say_notices(&runs.first.track.notices);
    let mut progress = Progress::new("riding", true);
    let text = report::draw(runs, format, &mut |share| {
        progress.show(share);
        sink.check_signals().is_ok()
    });
    drop(progress);
    sink.check_signals()?;
    let text = text.wrap_err("the report could not be drawn")?;
    sink.write(|out| out.write_all(text.as_bytes()))?;
    sink.finish()
}

fn inspect(args: Inspect) -> Result<ExitCode> {
    let given = args.track.as_deref().unwrap_or(Path::new(SAMPLES[0].name));
    if given == Path::new("-") {
        bail!(
            "the inspector needs standard input for its keys; name a file, or use `heartline run -`"
        );
    }
    let runs = open_runs(given, args.flags, args.runs)?;
    let dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    if dumb || !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        bail!(
            "the inspector needs a terminal; use `heartline run {}`, or over SSH, `ssh -t`",
            given.display()
        );
    }
    let options = tui::Options {
        at: args.at,
        commands: args.commands,
        fps: args.fps,
        bytes_per_second: 1000.0 * f64::from(args.bandwidth),
        ascii: args.ascii,
        mouse: !args.no_mouse,
    };
    let status = tui::inspect(runs, options).wrap_err("the terminal failed")?;
    Ok(ExitCode::from(status))
}
