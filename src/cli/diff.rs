//! `heartline diff`: where two runs first differ.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{Args, ValueHint};
use color_eyre::eyre::Result;
use serde_json::{Map, Value, json};

use super::args::Names;
use super::console::{print, print_json, say, say_notices};
use super::flags::Flags;
use super::progress::Progress;
use super::summary::hanging;
use crate::ride::Cursor;
use crate::ride::diff::{By, Diff, Shared, Side, Tolerance};
use crate::text::{brief, counted, harmless};
use crate::trace::{Opened, open_run};
use crate::track::Track;

/// This many rows are compared between looks at the clock.
const BATCH: u32 = 1 << 12;

#[derive(Args)]
pub struct DiffArgs {
    /// A trace, or a track to ride with the settings given
    #[arg(value_hint = ValueHint::FilePath)]
    pub a: PathBuf,
    /// The same. Each difference is A less B
    #[arg(value_hint = ValueHint::FilePath)]
    pub b: PathBuf,
    /// Pair rows by tick, or interpolate B at A's time or distance
    #[arg(long, value_name = "tick|t|s", default_value = "tick", value_parser = ["tick", "t", "s"], hide_possible_values = true)]
    pub by: String,
    /// How far numbers may differ, in place of the digits that both have; 1cm counts only lengths
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    pub tolerance: Option<Tolerance>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub names: Names,
    #[command(flatten)]
    pub flags: Flags,
}

pub fn run(args: &DiffArgs) -> Result<ExitCode> {
    let by = [By::Time, By::Distance]
        .into_iter()
        .find(|by| by.column().name() == args.by)
        .unwrap_or(By::Tick);
    let [a, b] = open_both(args)?;
    let sides = [side(a, args)?, side(b, args)?];
    let mut diff = Diff::new(sides, by, args.tolerance)?;
    let [first, second] = names(args);
    say_notices(&diff.notices([&first, &second]));
    let mut progress = Progress::new("comparing", true);
    while (0..BATCH).all(|_| diff.extend()) {
        progress.show(diff.progress());
    }
    drop(progress);
    if args.json {
        print_json(&json(&diff))?;
    } else {
        print(&text(&diff, args))?;
    }
    Ok(ExitCode::from(u8::from(diff.first.is_some())))
}

/// Reading is most of the work, so the two are read at once.
fn open_both(args: &DiffArgs) -> Result<[Opened; 2]> {
    let columns = &args.names.columns;
    let mut progress = Progress::new("reading", true);
    std::thread::scope(|scope| {
        let b = scope.spawn(|| open_run(&args.b, columns, None, &mut |_| {}));
        let a = open_run(&args.a, columns, None, &mut |share| progress.show(share));
        Ok([a?, b.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?])
    })
}

fn side(opened: Opened, args: &DiffArgs) -> Result<Side> {
    Ok(match opened {
        Opened::Trace(trace) => {
            let notices = trace.notices.iter().map(ToString::to_string);
            let notices = notices.chain(trace.broken.iter().map(ToString::to_string));
            notices.for_each(|notice| say("notice", &format!("{}: {notice}", trace.name())));
            Side::of_trace(trace)
        }
        Opened::Recording(recording) => {
            let name = recording.name();
            recording.notices.iter().for_each(|it| say("notice", &format!("{name}: {it}")));
            Side::of_recording(recording)
        }
        Opened::Track(source) => {
            let track = Track::build(source, args.flags.0.clone())?;
            say_notices(&track.notices);
            Side::of(&Cursor::new(Arc::new(track)))
        }
    })
}

fn names(args: &DiffArgs) -> [String; 2] {
    [&args.a, &args.b].map(|path| harmless(&path.display().to_string()).into_owned())
}

fn text(diff: &Diff, args: &DiffArgs) -> String {
    let [a, b] = names(args);
    let within =
        args.tolerance.map_or("to the digits that both have".into(), |it| format!("within {it}"));
    let compared = format!(
        "{} of {}, paired by {}",
        counted(diff.pairs as usize, "row"),
        counted(diff.columns.len(), "column"),
        args.by
    );
    let Some(first) = &diff.first else {
        return hanging("", &format!("the same {within}: {compared}"));
    };
    let tick = first.at.tick;
    let difference = first.describe([&a, &b]);
    let mut text = hanging("", &format!("first differ at tick {tick}: {difference}"));
    text +=
        &hanging("", &format!("compared {compared}, {within}; each difference is {a} less {b}"));
    let rows: String =
        diff.columns.iter().filter(|column| column.largest != 0.0).map(row).collect();
    if !rows.is_empty() {
        text += &format!("\ncolumn                 largest   at tick         rms\n{rows}");
    }
    text
}

fn row(column: &Shared) -> String {
    let Shared { name, unit, .. } = column;
    let largest = brief(column.largest, 4);
    let tick = column.largest_at.tick;
    let rms = brief(column.rms(), 4);
    let line = format!("{name:<18} {largest:>11} {tick:>9} {rms:>11}  {unit}");
    format!("{}\n", line.trim_end())
}

fn json(diff: &Diff) -> Value {
    let first = diff.first.as_ref().map(|first| {
        json!({
            "tick": first.at.tick,
            "column": first.column,
            "a": first.values[0],
            "b": first.values[1],
            "message": first.describe(["A", "B"]),
        })
    });
    let columns = diff.columns.iter().map(|column| (column.name.clone(), column_json(column)));
    json!({
        "same": first.is_none(),
        "first": first,
        "rows": diff.pairs,
        "columns": Map::from_iter(columns),
    })
}

fn column_json(column: &Shared) -> Value {
    json!({
        "max": column.largest.abs(),
        "rms": column.rms(),
        "signed": column.largest,
        "tick": column.largest_at.tick,
        "at": column.largest_at.key,
    })
}
