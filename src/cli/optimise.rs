//! `heartline optimise`: the search with its progress bar, and before and after as a table or JSON.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use color_eyre::eyre::{Result, bail};
use serde_json::{Value, json};

use super::args::TrackArgs;
use super::console::{CtrlCWatcher, print, print_diagnostic, print_json, print_notices};
use super::convert::TrackOutput;
use super::progress::ProgressIndicator;
use super::summary::format_hanging_indent;
use crate::optimise::{
    OptimiseOptions, OptimiseResult, OptimiseUpdate, optimise, parse_fixed_range, parse_max_move,
};
use crate::ride::Ride;
use crate::tick::End;
use crate::trials::run_follow_up_trials;

const LABEL_WIDTH: usize = 14;

#[derive(Args)]
pub struct OptimiseArgs {
    /// Where to write the result: FILE.json, or FILE.csv for NoLimits 2; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How far any part of the heartline may move [default: 1% of the length, up to 2m]
    #[arg(long, value_name = "DISTANCE", allow_hyphen_values = true, value_parser = parse_max_move)]
    within: Option<f64>,
    /// A range of the track, in metres, that must not move; may be repeated
    #[arg(long, value_name = "FROM..TO", allow_hyphen_values = true, value_parser = parse_fixed_range)]
    keep: Vec<Range<f64>>,
    /// Move only as far as it takes to finish within the limits
    #[arg(long)]
    until_pass: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: TrackArgs,
}

pub fn run(args: &OptimiseArgs) -> Result<ExitCode> {
    let is_track_on_stdout = args.output.as_deref() == Some(Path::new("-"));
    if is_track_on_stdout && args.json {
        bail!("--json and -o - would both write to standard output; give -o a file");
    }
    let track = args.input.open_track(args.json)?;
    let output = args.output.as_deref().map(|path| TrackOutput::open(path, &track)).transpose()?;
    print_notices(&track.notices);

    let options = OptimiseOptions {
        max_move: args.within,
        fixed_ranges: args.keep.clone(),
        until_pass: args.until_pass,
    };
    let interrupt = CtrlCWatcher::install()?;
    let check_signals = || output.as_ref().map_or(Ok(()), |output| output.sink.check_signals());
    let mut progress = ProgressIndicator::new("optimising", true);
    let result = optimise(&track, &options, &mut |update| {
        if let OptimiseUpdate::Progress(fraction) = update {
            progress.show_fraction(fraction);
        }
        !interrupt.is_pressed() && check_signals().is_ok()
    });
    drop(progress);
    let result = result.or_else(|error| check_signals().and(Err(error.into())))?;

    match output {
        Some(output) => {
            output.sink.clear_interrupt();
            output.write(result.track())?;
        }
        None => print_diagnostic("notice", "nothing was written; give -o FILE to keep the result"),
    }
    if args.json {
        print_json(&result_json(&result))?;
    } else if !is_track_on_stdout {
        print(&format_comparison_table(&result))?;
    } else {
        print_diagnostic("notice", &result.describe_in_one_line());
    }
    let obstacle = result.describe_obstacle();
    obstacle.iter().for_each(|obstacle| print_diagnostic("held back", obstacle));
    Ok(ExitCode::from(u8::from(obstacle.is_some())))
}

fn format_comparison_table(result: &OptimiseResult) -> String {
    let mut rows = result.comparison_rows();
    rows.insert(0, ("", ["before".into(), "after".into()]));
    let widest = rows.iter().map(|(_, [before, _])| before.chars().count()).max().unwrap_or(0);
    let mut text = format!("{}\n\n", result.track().name);
    for (label, [before, after]) in rows {
        text += &format!("{label:<LABEL_WIDTH$}{before:<widest$}    {after}\n");
    }
    text += "\n";
    text += &format_hanging_indent(
        &format!("{:<LABEL_WIDTH$}", "moved most"),
        &result.describe_largest_move(),
    );
    text + &format_hanging_indent(&format!("{:<LABEL_WIDTH$}", "search"), &result.describe_search())
}

fn result_json(result: &OptimiseResult) -> Value {
    json!({
        "before": ride_json(&result.before),
        "after": ride_json(&result.after),
        "moved": result.largest_move.map_or(0.0, |largest| largest.vector.norm()),
        "moved_at": result.largest_move.map(|largest| largest.s),
        "within": result.max_move,
        "rides": result.ride_count,
        "interrupted": result.was_cancelled,
        "held_back": result.describe_obstacle(),
    })
}

/// A ride as `run --json` gives it.
fn ride_json(ride: &Ride) -> Value {
    let mut summary = ride.summary();
    summary.add_trial_results(run_follow_up_trials(&summary, &mut |_| true));
    let mut object =
        super::json::summary_json(&ride.cursor, &summary, summary.end.unwrap_or(End::TimeLimit));
    object["gates"] = json!({});
    object
}
