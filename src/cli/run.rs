//! `heartline run`: ride headless, stream rows, and check the gates.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use color_eyre::eyre::{Result, bail};

use super::args::Run;
use super::console::{Sink, is_reader_gone, print, say, say_notices};
use super::progress::Progress;
use super::summary;
use crate::files::Format;
use crate::ride::{Breakpoint, Cursor, Ride, Summary, csv};
use crate::text::brief;
use crate::tick::End;
use crate::trials::advice;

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
    let mut rows = Rows { sink, every: args.every.unwrap_or(1), is_gated };
    let mut ride = track.ride();
    let progress = Progress::new("riding", !(rows_on_stdout && io::stdout().is_terminal()));
    let end = take_ticks(&mut ride, &mut args.breakpoints, &mut rows, progress)?;
    rows.finish()?;

    let (mut summary, cursor) = (ride.summary(), &ride.cursor);
    summary.advise(advice(&track, end, &summary.last));
    say_notices(&summary.notices[track.notices.len()..]);
    match (rows_on_stdout, args.json) {
        (true, _) => {}
        (false, true) => print(&format!("{:#}\n", summary::json(cursor, &summary, end)))?,
        (false, false) => print(&summary::text(cursor, &summary, end))?,
    }
    let failures = failures(&args, cursor, &summary, end);
    failures.iter().for_each(|(label, message)| say(label, message));
    Ok(ExitCode::from(u8::from(!failures.is_empty())))
}

/// Where the rows go, if anywhere.
struct Rows<'a> {
    sink: Option<Sink<'a>>,
    every: u64,
    /// With a gate to judge, the ride goes on even if the rows' reader leaves.
    is_gated: bool,
}

impl Rows<'_> {
    fn write(&mut self, write: impl FnOnce(&mut &mut dyn Write) -> io::Result<()>) -> Result<()> {
        match self.sink.as_mut().map(|sink| sink.write(write)) {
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
    rows.write(|out| csv::write_header(out))?;
    let end = loop {
        let (cursor, tick) = (&ride.cursor, ride.cursor.now.tick);
        if rows.sink.is_some() && tick.is_multiple_of(rows.every) {
            rows.write(|out| csv::write_row(out, &cursor.row()))?;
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
                (cursor.now.place.s / track.distance()).max(cursor.now.t / track.settings.max_time),
            );
            rows.sink.as_ref().map(Sink::check_signals).transpose()?;
        }
        if let Err(end) = ride.step() {
            break end;
        }
    };
    if !ride.cursor.now.tick.is_multiple_of(rows.every) {
        rows.write(|out| csv::write_row(out, &ride.cursor.row()))?;
    }
    Ok(end)
}

/// The fault, if there was one, and each gate that failed.
fn failures(
    args: &Run,
    cursor: &Cursor,
    summary: &Summary,
    end: End,
) -> Vec<(&'static str, String)> {
    let ending = || summary.named_ending();
    let drift = summary.figures.max_drift / cursor.mass;
    let too_much = |allowed| {
        (
            "--max-drift failed",
            format!("the drift reached {} J/kg, over {allowed}", brief(drift, 4)),
        )
    };
    let checks = [
        end.is_fault().then(|| ("fault", ending())),
        (args.expect_finish && end != End::FINISHED).then(|| ("--expect-finish failed", ending())),
        args.max_drift.filter(|&allowed| drift > allowed).map(too_much),
        (args.check_limits && !summary.limits.passes())
            .then(|| ("--check-limits failed", summary.limits.in_words(summary.units()))),
    ];
    checks.into_iter().flatten().collect()
}
