//! `heartline diff`: where two runs first differ. The answer is laid out as `text` or as `json`.

mod json;
mod text;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueHint};
use color_eyre::eyre::Result;

use super::args::ColumnNameArgs;
use super::console::{print, print_diagnostic, print_json, print_notices};
use super::flags::SettingFlags;
use super::progress::ProgressIndicator;
use crate::ride::diff::{DiffOperand, DiffTolerance, PairBy, RunPair};
use crate::text::escape_control_chars;
use crate::words::Audience;

/// The number of rows compared between progress updates.
const ROWS_PER_UPDATE: u32 = 1 << 12;

#[derive(Args)]
pub struct DiffArgs {
    /// A trace, a recording, or a track to ride with the settings given
    #[arg(value_hint = ValueHint::FilePath)]
    pub a: PathBuf,
    /// The run to compare with A, of any of the same kinds. Each difference is A minus B
    #[arg(value_hint = ValueHint::FilePath)]
    pub b: PathBuf,
    /// Pair rows by tick, or interpolate B at A's time or distance [default: chosen to suit the two
    /// runs]
    #[arg(long, value_name = "tick|t|s", value_parser = ["tick", "t", "s"], hide_possible_values = true)]
    pub by: Option<String>,
    /// How far numbers may differ; 1cm counts only lengths [default: the precision that both runs
    /// have]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    pub tolerance: Option<DiffTolerance>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub names: ColumnNameArgs,
    #[command(flatten)]
    pub flags: SettingFlags,
}

pub fn run(args: &DiffArgs) -> Result<ExitCode> {
    let by = PairBy::ALL.into_iter().find(|by| Some(by.key_column().name()) == args.by.as_deref());
    let paths = [&args.a, &args.b].map(PathBuf::as_path);
    let names = paths.map(|path| escape_control_chars(&path.display().to_string()).into_owned());
    let names = names.each_ref().map(String::as_str);

    let mut progress = ProgressIndicator::new("reading", true);
    let pair = RunPair::open(paths, &args.names.columns, &args.flags.0, &mut |fraction| {
        progress.show_fraction(fraction)
    })?;
    drop(progress);
    print_input_notices(&pair);

    let mut diff = pair.diff(by, args.tolerance)?;
    print_notices(&diff.notices(names));
    let mut progress = ProgressIndicator::new("comparing", true);
    while (0..ROWS_PER_UPDATE).all(|_| diff.compare_next_row()) {
        progress.show_fraction(diff.progress());
    }
    let differs = diff.outcome()?.is_some();
    let explanation = pair.explain_difference(&diff, args.tolerance.is_some());
    drop(progress);
    if args.json {
        print_json(&json::diff_json(&diff, explanation.as_ref()))?;
    } else {
        print(&text::format_diff(&diff, explanation.as_ref(), names, args.tolerance))?;
    }
    Ok(ExitCode::from(u8::from(differs)))
}

fn print_input_notices(pair: &RunPair) {
    for operand in &pair.operands {
        match (operand, &pair.overlay) {
            (DiffOperand::Track(track), _) => print_notices(&track.notices),
            (DiffOperand::Trace(trace), _) => {
                let notices = trace.notices.iter().map(ToString::to_string);
                for notice in notices.chain(trace.crash.iter().map(ToString::to_string)) {
                    print_diagnostic("notice", &format!("{}: {notice}", trace.name()));
                }
            }
            // The inspector's commands are of no use here, so the report's wording is used.
            (DiffOperand::Recording(_), Some(overlay)) => {
                print_notices(&overlay.notices(Audience::Page))
            }
            (DiffOperand::Recording(recording), None) => {
                for notice in &recording.notices {
                    print_diagnostic("notice", &format!("{}: {notice}", recording.display_name()));
                }
            }
            (DiffOperand::Telemetry(telemetry), _) => {
                print_notices(&pair.locate_telemetry(telemetry).notices())
            }
        }
    }
}
