//! `heartline run`: ride headless, stream rows, and check the gates.

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use color_eyre::eyre::{Result, bail};

use super::args::Run;
use super::console::{Progress, Quietly, Sink, print, say, say_notices};
use super::summary;
use crate::ride::units::brief;
use crate::ride::{Analysis, Breakpoint, End, Report, Rider, csv};
use crate::track::Track;

/// Ticks between looks at the clock and the signals.
const BATCH: u64 = 1 << 12;

pub fn run(mut args: Run) -> Result<ExitCode> {
    let rows_on_stdout = args.csv.as_deref() == Some(Path::new("-"));
    if rows_on_stdout && args.json {
        bail!("--json and --csv - would both write to standard output; give --csv a file");
    }
    let track = Arc::new(Track::open(&args.input.track, args.input.flags.0.clone())?);
    let mut sink = args.csv.as_deref().map(|path| Sink::open(path, &track.source)).transpose()?;
    say_notices(&track.notices);

    let mut analysis = Analysis::new(Rider::new(track.clone()));
    let progress =
        Progress::new(!(rows_on_stdout && std::io::IsTerminal::is_terminal(&std::io::stdout())));
    let end = ride(
        &mut analysis,
        &mut args.breakpoints,
        sink.as_mut(),
        args.every.unwrap_or(1),
        progress,
    )?;
    sink.map(Sink::finish).transpose()?;

    let (report, rider) = (analysis.report(Some(end)), &analysis.rider);
    say_notices(&report.notices[track.notices.len()..]);
    let printed = match (rows_on_stdout, args.json) {
        (true, _) => Ok(()),
        (false, true) => print(&format!("{:#}\n", summary::json(rider, &report, end))),
        (false, false) => print(&summary::text(rider, &report, end)),
    };
    let failures = failures(&args, rider, &report, end);
    failures.iter().for_each(|(label, message)| say(label, message));
    match printed {
        // A reader that left early must not turn a failed gate into a pass.
        Err(error) if !error.is::<Quietly>() => Err(error),
        _ => Ok(ExitCode::from(u8::from(!failures.is_empty()))),
    }
}

fn ride(
    analysis: &mut Analysis,
    breakpoints: &mut [Breakpoint],
    mut sink: Option<&mut Sink>,
    every: u64,
    mut progress: Progress,
) -> Result<End> {
    let track = analysis.rider.track.clone();
    let (distance, max_time) = (track.distance(), track.settings.max_time);
    if let Some(sink) = &mut sink {
        sink.write(|out| csv::write_header(out))?;
    }

    let end = loop {
        let (rider, tick) = (&analysis.rider, analysis.rider.now.tick);
        if let Some(sink) = sink.as_mut().filter(|_| tick.is_multiple_of(every)) {
            sink.write(|out| csv::write_row(out, &rider.row()))?;
        }
        if !breakpoints.is_empty() {
            let row = rider.row();
            if breakpoints.iter_mut().any(|breakpoint| breakpoint.fires(rider, &row)) {
                break End::Break;
            }
        }
        if tick.is_multiple_of(BATCH) {
            progress.show((rider.now.place.s / distance).max(rider.now.t / max_time));
            sink.as_deref().map(Sink::check_signals).transpose()?;
        }
        if let Err(end) = analysis.advance() {
            break end;
        }
    };
    if let Some(sink) = sink.filter(|_| !analysis.rider.now.tick.is_multiple_of(every)) {
        sink.write(|out| csv::write_row(out, &analysis.rider.row()))?;
    }
    Ok(end)
}

/// The fault, if there was one, and each gate that failed.
fn failures(args: &Run, rider: &Rider, report: &Report, end: End) -> Vec<(&'static str, String)> {
    let ending = || format!("{}: {}", end.name(), report.ending());
    let drift = report.figures.max_drift / rider.mass;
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
        (args.check_limits && !report.limits.passes())
            .then(|| ("--check-limits failed", report.limits.summary())),
    ];
    checks.into_iter().flatten().collect()
}
