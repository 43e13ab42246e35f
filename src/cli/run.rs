//! `heartline run`: ride headless, stream rows, and check the gates.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use color_eyre::eyre::{Result, bail};
use serde_json::{Map, Value, json};

use super::args::Run;
use super::console::{Sink, is_reader_gone, print, say, say_notices};
use super::progress::Progress;
use super::summary;
use crate::files::Format;
use crate::ride::{Breakpoint, Cursor, Ride, Summary, csv};
use crate::text::brief;
use crate::tick::{Column, End};
use crate::trials::follow_up;

/// Ticks between looks at the clock and the signals.
const BATCH: u64 = 1 << 12;

pub fn run(mut args: Run) -> Result<ExitCode> {
    let rows_on_stdout = args.csv.as_deref() == Some(Path::new("-"));
    if rows_on_stdout && args.json {
        bail!("--json and --csv - would both write to standard output; give --csv a file");
    }
    let track = args.input.open(args.json)?;
    let open = |path| Sink::open(path, Format::Csv, track.source.file().as_slice());
    let path = args.csv.clone();
    let sink = path.as_deref().map(open).transpose()?;
    say_notices(&track.notices);

    let is_gated = args.max_drift.is_some() || args.expect_finish || args.check_limits;
    let columns = if args.select.is_empty() { Column::ALL.into() } else { args.select.clone() };
    let mut rows = Rows { sink, columns, every: args.every.unwrap_or(1), is_gated };
    let mut ride = track.ride();
    let progress = Progress::new("riding", !(rows_on_stdout && io::stdout().is_terminal()));
    let end = take_ticks(&mut ride, &mut args.breakpoints, &mut rows, progress)?;
    rows.finish()?;

    let mut summary = ride.summary();
    let cursor = &ride.cursor;
    summary.add(follow_up(&summary, &mut |_| true));
    let gates = gates(&args, cursor, &summary);
    say_notices(&summary.notices[track.notices.len()..]);
    match (rows_on_stdout, args.json) {
        (true, _) => {}
        (false, true) => {
            let mut object = summary::json(cursor, &summary, end);
            object["gates"] = gates.iter().map(Gate::json).collect::<Map<_, _>>().into();
            print(&format!("{object:#}\n"))?;
        }
        (false, false) => print(&summary::text(cursor, &summary, end))?,
    }
    if end.is_fault() {
        say("fault", &summary.named_ending());
    }
    let failed: Vec<&Gate> = gates.iter().filter(|gate| !gate.passes).collect();
    for gate in &failed {
        say(&format!("--{} failed", gate.name.replace('_', "-")), &gate.message);
    }
    Ok(ExitCode::from(u8::from(end.is_fault() || !failed.is_empty())))
}

/// Where the rows go, if anywhere.
struct Rows<'a> {
    sink: Option<Sink<'a>>,
    columns: Vec<Column>,
    every: u64,
    /// With a gate to judge, the ride goes on even if the rows' reader leaves.
    is_gated: bool,
}

impl Rows<'_> {
    fn write(
        &mut self,
        write: impl FnOnce(&mut &mut dyn Write, &[Column]) -> io::Result<()>,
    ) -> Result<()> {
        match self.sink.as_mut().map(|sink| sink.write(|out| write(out, &self.columns))) {
            Some(Err(error)) if self.is_gated && is_reader_gone(&error) => self.sink = None,
            Some(Err(error)) => return Err(error),
            _ => {}
        }
        Ok(())
    }

    fn finish(self) -> Result<()> {
        match self.sink.map(Sink::finish) {
            Some(Err(error)) if !is_reader_gone(&error) => Err(error),
            _ => Ok(()),
        }
    }
}

fn take_ticks(
    ride: &mut Ride,
    breakpoints: &mut [Breakpoint],
    rows: &mut Rows,
    mut progress: Progress,
) -> Result<End> {
    let track = ride.cursor.track.clone();
    rows.write(|out, columns| csv::write_header(out, columns))?;
    let end = loop {
        let cursor = &ride.cursor;
        let tick = ride.cursor.now.tick;
        if rows.sink.is_some() && tick.is_multiple_of(rows.every) {
            rows.write(|out, columns| csv::write_row(out, &cursor.row(), columns))?;
        }
        if !breakpoints.is_empty() {
            let row = cursor.row();
            if breakpoints.iter_mut().any(|breakpoint| breakpoint.fires(cursor, &row)) {
                ride.stop_at_breakpoint();
                break End::Break;
            }
        }
        if tick.is_multiple_of(BATCH) {
            progress.show(
                track.share_ridden(cursor.now.place.s).max(cursor.now.t / track.settings.max_time),
            );
            rows.sink.as_ref().map(Sink::check_signals).transpose()?;
        }
        if let Err(end) = ride.step() {
            break end;
        }
    };
    if !ride.cursor.now.tick.is_multiple_of(rows.every) {
        rows.write(|out, columns| csv::write_row(out, &ride.cursor.row(), columns))?;
    }
    Ok(end)
}

/// A condition that the user has set on the ride, and how the ride met it.
struct Gate {
    name: &'static str,
    passes: bool,
    message: String,
}

impl Gate {
    fn json(&self) -> (String, Value) {
        (self.name.into(), json!({ "pass": self.passes, "message": self.message }))
    }
}

fn gates(args: &Run, cursor: &Cursor, summary: &Summary) -> Vec<Gate> {
    let mut gates = Vec::new();
    if args.expect_finish {
        let passes = summary.end == Some(End::FINISHED);
        gates.push(Gate { name: "expect_finish", passes, message: summary.named_ending() });
    }
    if let Some(allowed) = args.max_drift {
        let drift = summary.figures.max_drift / cursor.mass;
        let passes = drift <= allowed;
        let side = if passes { "within" } else { "over" };
        let message = format!("the drift reached {} J/kg, {side} {allowed}", brief(drift, 4));
        gates.push(Gate { name: "max_drift", passes, message });
    }
    if args.check_limits {
        let message = summary.limits.in_words(summary.units());
        gates.push(Gate { name: "check_limits", passes: summary.limits.passes(), message });
    }
    gates
}
