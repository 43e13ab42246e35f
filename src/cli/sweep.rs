//! `heartline sweep`: many rides as a table, as CSV or as JSON.

use std::process::ExitCode;

use color_eyre::eyre::{OptionExt, Result};
use serde_json::{Map, Value as Json, json};

use super::args;
use super::console::{
    OutputSink, are_rows_on_stdout, print, print_diagnostic, print_json, print_notices,
};
use super::json::value_json;
use super::progress::ProgressIndicator;
use super::summary::format_hanging_indent;
use crate::files::OutputFormat;
use crate::text::{escape_control_chars, format_compact, format_signed};
use crate::track::{SettingValue, Track};
use crate::trials::sweep::{Sweep, SweepPoint, SweepThreshold, run_sweep};
use crate::trials::{TrialOutcome, TrialPool};

type OutcomeField = (&'static str, fn(&TrialOutcome) -> Json);

/// The JSON and CSV fields of each ride, besides its varied values and its `end`, in SI or in g.
const OUTCOME_FIELDS: [OutcomeField; 12] = [
    ("duration", |outcome| json!(outcome.duration)),
    ("max_speed", |outcome| json!(outcome.top_speed)),
    ("g_vert_min", |outcome| json!(outcome.g[0][0])),
    ("g_vert_max", |outcome| json!(outcome.g[0][1])),
    ("g_lat_min", |outcome| json!(outcome.g[1][0])),
    ("g_lat_max", |outcome| json!(outcome.g[1][1])),
    ("g_long_min", |outcome| json!(outcome.g[2][0])),
    ("g_long_max", |outcome| json!(outcome.g[2][1])),
    ("pass", |outcome| json!(outcome.summary.passes == Some(true))),
    ("margin", |outcome| json!(outcome.summary.passes.map(|_| outcome.margin))),
    ("drift_per_kg", |outcome| json!(outcome.drift)),
    ("cost", |outcome| json!(outcome.cost)),
];

pub fn run(args: &args::SweepArgs) -> Result<ExitCode> {
    let rows_on_stdout = are_rows_on_stdout(args.csv.as_deref(), args.json)?;
    let track = args.input.open_track(args.json)?;
    let open =
        |path| OutputSink::open(path, OutputFormat::Csv, track.source.input_path().as_slice());
    let sink = args.csv.as_deref().map(open).transpose()?;

    let mut progress = ProgressIndicator::new("riding", true);
    let mut on_progress = |fraction| {
        progress.show_and_continue(fraction) && sink.iter().all(|sink| sink.check_signals().is_ok())
    };
    let sweep = run_sweep(&mut TrialPool::new(&track, &mut on_progress), &args.vary)?;
    drop(progress);
    sink.iter().try_for_each(OutputSink::check_signals)?;
    let sweep = sweep.ok_or_eyre("the rides were stopped")?;

    print_notices(&track.notices);
    if let Some(error) = sweep.points.iter().find_map(|point| point.outcome.as_ref().err()) {
        print_diagnostic("notice", &format!("some values cannot be ridden, as in {error}"));
    }
    if let Some(mut sink) = sink {
        sink.write(|out| write_csv(&sweep, out))?;
        sink.finish()?;
    }
    match (rows_on_stdout, args.json) {
        (true, _) => sweep
            .thresholds
            .iter()
            .for_each(|threshold| print_diagnostic("threshold", &threshold.to_string())),
        (false, true) => print_json(&sweep_json(&track, &sweep))?,
        (false, false) => print(&format_sweep(&track, &sweep))?,
    }
    Ok(ExitCode::SUCCESS)
}

fn ending_name(point: &SweepPoint) -> &'static str {
    point.outcome.as_ref().map_or("refused", |outcome| outcome.summary.end.name())
}

/// One ride's fields, by name. The results are null if the ride's values were rejected.
fn ride_fields(sweep: &Sweep, point: &SweepPoint) -> Map<String, Json> {
    let values = sweep
        .variables
        .iter()
        .zip(&point.values)
        .map(|(variable, value)| (variable.name(), value_json(value)));
    let figure = |(name, extract): OutcomeField| {
        (name.into(), point.outcome.as_ref().map_or(Json::Null, extract))
    };
    values
        .chain([("end".into(), json!(ending_name(point)))])
        .chain(OUTCOME_FIELDS.map(figure))
        .collect()
}

fn write_csv(sweep: &Sweep, out: &mut impl std::io::Write) -> std::io::Result<()> {
    let text = |value: &Json| match value {
        Json::Null => String::new(),
        Json::String(word) => word.clone(),
        other => other.to_string(),
    };
    let mut table = csv::Writer::from_writer(out);
    for (index, point) in sweep.points.iter().enumerate() {
        let fields = ride_fields(sweep, point);
        if index == 0 {
            table.write_record(fields.keys())?;
        }
        table.write_record(fields.values().map(text))?;
    }
    table.flush()
}

fn sweep_json(track: &Track, sweep: &Sweep) -> Json {
    let threshold = |threshold: &SweepThreshold| {
        let [below, above] = threshold.outcome_names();
        let other_variable = threshold
            .other_variable
            .iter()
            .map(|(variable, value)| (variable.name(), value_json(value)));
        json!({
            "name": threshold.bracket.variable.name(),
            "value": threshold.last_good_value(),
            "below": below,
            "above": above,
            "between": threshold.bracket.ends.map(|(value, _)| value),
            "at": Map::from_iter(other_variable),
            "message": threshold.to_string(),
        })
    };
    json!({
        "name": track.name,
        "vary": Json::from_iter(sweep.variables.iter().map(|variable| variable.name())),
        "rides": Json::from_iter(sweep.points.iter().map(|point| ride_fields(sweep, point))),
        "thresholds": Json::from_iter(sweep.thresholds.iter().map(threshold)),
        "notices": Json::from_iter(track.notices.iter().map(ToString::to_string)),
    })
}

fn format_sweep(track: &Track, sweep: &Sweep) -> String {
    let (speed_unit, speed_factor) = track.units().unit_and_factor_for("m/s");
    let mut names: Vec<String> = sweep.variables.iter().map(|variable| variable.name()).collect();
    names.extend(
        ["end", "time", "top", "vertical", "lat", "margin", "drift", "cost"].map(String::from),
    );
    let mut units: Vec<String> =
        sweep.variables.iter().map(|variable| variable.unit().into()).collect();
    units.extend(["", "s", speed_unit, "g", "g", "", "J/kg", ""].map(String::from));

    let mut rows = vec![names, units];
    for point in &sweep.points {
        let format_value = |value: &SettingValue| match value {
            SettingValue::Number(number) => format_compact(*number, 6),
            other => escape_control_chars(&other.to_string()).into_owned(),
        };
        let mut row: Vec<String> = point.values.iter().map(format_value).collect();
        row.push(ending_name(point).into());
        row.extend(
            point.outcome.iter().flat_map(|outcome| format_outcome_cells(outcome, speed_factor)),
        );
        rows.push(row);
    }
    let mut text = format!("{}\n\n{}\n", track.name, format_aligned_table(&rows));
    for threshold in &sweep.thresholds {
        text += &format_hanging_indent("", &threshold.to_string());
    }
    let mut summaries =
        sweep.points.iter().flat_map(|point| &point.outcome).map(|outcome| outcome.summary);
    let first = summaries.next();
    if summaries.all(|summary| Some(summary) == first) {
        let end = first.map(|summary| format!(": every ride ends as {}", summary.end.name()));
        text += &format!("neither the ending nor the verdict changes{}\n", end.unwrap_or_default());
    }
    text
}

/// Formats one ride's results as table cells. `speed_factor` converts m/s to the displayed unit.
fn format_outcome_cells(outcome: &TrialOutcome, speed_factor: f64) -> [String; 7] {
    let [vertical, lateral, _] = outcome.g;
    let margin =
        outcome.summary.passes.map(|_| format!("{}%", format_signed(100.0 * outcome.margin, 0)));
    [
        format!("{:.2}", outcome.duration),
        format!("{:.1}", outcome.top_speed * speed_factor),
        vertical.map(|g| format_signed(g, 2)).join(" "),
        format!("{:.2}", lateral[1].max(-lateral[0])),
        margin.unwrap_or("-".into()),
        format_compact(outcome.drift, 3),
        format_compact(outcome.cost, 3),
    ]
}

/// Formats rows as right-aligned columns, each as wide as its widest cell.
fn format_aligned_table(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        let cells: Vec<String> =
            row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")).collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
