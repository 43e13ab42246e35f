//! Arguments and the headless commands.

mod args;
mod audit;
mod console;
mod converge;
mod diff;
mod run;
mod summary;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use color_eyre::eyre::{Result, WrapErr, bail, eyre};

use crate::files::Format;
use crate::ride::Order;
use crate::track::SAMPLES;
use crate::tui;
use args::{Action, Cli, Inspect};
use console::{Progress, Quietly, Sink, print, say, say_notices};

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

fn inspect(args: Inspect) -> Result<ExitCode> {
    let given = args.track.as_deref().unwrap_or(Path::new(SAMPLES[0].name));
    if given == Path::new("-") {
        bail!(
            "the inspector needs standard input for its keys; name a file, or use `heartline run -`"
        );
    }
    let compare = args
        .compare
        .as_deref()
        .map(str::parse)
        .transpose()
        .map_err(|why| eyre!("--compare: {why}"))?;
    let order = Order {
        trace: args.trace,
        columns: args.names.columns,
        compare,
        ..Order::new(given.into(), args.flags.0)
    };
    let mut progress = Progress::new("reading", true);
    let runs = order.fill(None, &mut |share| progress.show(share))?;
    drop(progress);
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
