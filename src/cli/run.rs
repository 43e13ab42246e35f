//! `heartline run`: riding headless, and streaming the rows.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use color_eyre::eyre::Result;
use serde_json::Map;

use super::args::RunCommandArgs;
use super::console::{
    OutputSink, are_rows_on_stdout, is_broken_pipe, print, print_diagnostic, print_json,
    print_notices,
};
use super::gates::{GateResult, evaluate_gates};
use super::progress::ProgressIndicator;
use super::{json, summary};
use crate::files::OutputFormat;
use crate::ride::{Breakpoint, Ride, csv};
use crate::tick::{Column, End};
use crate::trials::run_follow_up_trials;

/// The number of ticks between progress updates and signal checks.
const TICKS_PER_UPDATE: u64 = 1 << 12;

pub fn run(mut args: RunCommandArgs) -> Result<ExitCode> {
    let rows_on_stdout = are_rows_on_stdout(args.csv.as_deref(), args.json)?;
    let track = args.input.open_track(args.json)?;
    let open =
        |path| OutputSink::open(path, OutputFormat::Csv, track.source.input_path().as_slice());
    let path = args.csv.clone();
    let sink = path.as_deref().map(open).transpose()?;
    print_notices(&track.notices);

    let has_gates =
        args.max_drift.is_some() || args.expect_finish || args.check_limits || args.check_energy;
    let columns = if args.select.is_empty() { Column::CSV.into() } else { args.select.clone() };
    let mut rows = CsvRowWriter { sink, columns, every: args.every.unwrap_or(1), has_gates };
    let mut ride = track.ride();
    let progress =
        ProgressIndicator::new("riding", !(rows_on_stdout && io::stdout().is_terminal()));
    let end = ride_and_write_rows(&mut ride, &mut args.breakpoints, &mut rows, progress)?;
    rows.finish()?;

    let mut summary = ride.summary();
    let cursor = &ride.cursor;
    summary.add_trial_results(run_follow_up_trials(&summary, &mut |_| true));
    let gates = evaluate_gates(&args, &summary);
    print_notices(&summary.notices[track.notices.len()..]);
    match (rows_on_stdout, args.json) {
        (true, _) => {}
        (false, true) => {
            let mut object = json::summary_json(cursor, &summary, end);
            object["gates"] =
                gates.iter().map(GateResult::to_json_entry).collect::<Map<_, _>>().into();
            print_json(&object)?;
        }
        (false, false) => print(&summary::format_summary(cursor, &summary, end))?,
    }
    if end.is_fault() {
        print_diagnostic("fault", &summary.describe_ending_with_name());
    }
    gates.iter().for_each(GateResult::print_if_failed);
    let has_failed = end.is_fault() || gates.iter().any(|gate| !gate.passes);
    Ok(ExitCode::from(u8::from(has_failed)))
}

/// Writes the ride's CSV rows, if `--csv` was given.
struct CsvRowWriter<'a> {
    sink: Option<OutputSink<'a>>,
    columns: Vec<Column>,
    every: u64,
    /// Whether a gate must be checked, in which case the ride continues after the pipe closes.
    has_gates: bool,
}

impl CsvRowWriter<'_> {
    fn write(
        &mut self,
        write: impl FnOnce(&mut &mut dyn Write, &[Column]) -> io::Result<()>,
    ) -> Result<()> {
        match self.sink.as_mut().map(|sink| sink.write(|out| write(out, &self.columns))) {
            Some(Err(error)) if self.has_gates && is_broken_pipe(&error) => self.sink = None,
            Some(Err(error)) => return Err(error),
            _ => {}
        }
        Ok(())
    }

    fn finish(self) -> Result<()> {
        match self.sink.map(OutputSink::finish) {
            Some(Err(error)) if !is_broken_pipe(&error) => Err(error),
            _ => Ok(()),
        }
    }
}

fn ride_and_write_rows(
    ride: &mut Ride,
    breakpoints: &mut [Breakpoint],
    rows: &mut CsvRowWriter,
    mut progress: ProgressIndicator,
) -> Result<End> {
    let track = ride.cursor.track.clone();
    rows.write(|out, columns| csv::write_header(out, columns))?;
    let end = loop {
        let cursor = &ride.cursor;
        let tick = cursor.now.tick;
        if rows.sink.is_some() && tick.is_multiple_of(rows.every) {
            rows.write(|out, columns| csv::write_row(out, &cursor.current_row(), columns))?;
        }
        if !breakpoints.is_empty() {
            let row = cursor.current_row();
            if breakpoints.iter_mut().any(|breakpoint| breakpoint.check_triggered(cursor, &row)) {
                ride.stop_at_breakpoint();
                break End::Break;
            }
        }
        if tick.is_multiple_of(TICKS_PER_UPDATE) {
            let fraction_of_track = track.fraction_ridden(cursor.now.location.s);
            let fraction_of_time = cursor.now.t / track.settings.max_time;
            progress.show_fraction(fraction_of_track.max(fraction_of_time));
            if let Some(sink) = &rows.sink {
                sink.check_signals()?;
            }
        }
        if let Err(end) = ride.step() {
            break end;
        }
    };
    if !ride.cursor.now.tick.is_multiple_of(rows.every) {
        rows.write(|out, columns| csv::write_row(out, &ride.cursor.current_row(), columns))?;
    }
    Ok(end)
}
