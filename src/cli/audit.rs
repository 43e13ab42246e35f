//! `heartline audit`: where a trace first breaks the solver's rules.

use std::process::ExitCode;
use std::sync::Arc;

use color_eyre::eyre::{Result, bail};
use serde_json::{Value, json};

use super::args::Audit;
use super::console::{print, say_notices};
use super::progress::{Progress, open_trace};
use super::summary::{event_json, event_table, hanging};
use crate::recording::Recording;
use crate::ride::{Cursor, Event, Largest, Ride};
use crate::text::counted;
use crate::track::Named;

pub fn run(args: Audit) -> Result<ExitCode> {
    let track = Arc::new(args.input.open(args.json)?);
    let trace = open_trace(&args.trace, &args.names.columns)?;
    if Recording::in_table(&trace).is_some() {
        bail!(
            "{} is a recording, which has no positions to audit; lay it over a ride with `heartline TRACK --compare FILE`",
            trace.name()
        );
    }
    let mut ride = Ride::new(Cursor::on_trace(track.clone(), trace.clone())?);
    let mut progress = Progress::new("auditing", true);
    let end = loop {
        if let Err(end) = ride.step_to(ride.cursor.now.index + (1 << 12)) {
            break end;
        }
        progress.show(ride.cursor.now.index as f64 / trace.rows() as f64);
    };
    drop(progress);

    let summary = ride.summary();
    let (findings, last): (Vec<&Event>, _) = (summary.findings().collect(), &summary.last);
    let law =
        ride.cursor.follower().and_then(|follower| follower.law()).map_or("none", Named::name);
    say_notices(&summary.notices);
    if args.json {
        let object = json!({
            "name": track.name,
            "clean": findings.is_empty(),
            "law": law,
            "ticks": last.tick,
            "rows": trace.rows(),
            "duration": last.t,
            "end": end.name(),
            "drift": last.ledger.drift(),
            "drift_explained": last.ledger.explained,
            "drift_unexplained": last.ledger.unexplained(),
            "work_friction": last.ledger.friction,
            "energy": summary.energy_in_words(),
            "notices": Value::from_iter(summary.notices.iter().map(ToString::to_string)),
            "largest": summary.largest.iter().map(largest_json).collect::<Vec<_>>(),
            "findings": findings.iter().copied().map(event_json).collect::<Vec<_>>(),
        });
        print(&format!("{object:#}\n"))?;
    } else {
        let settings = &track.settings;
        let is_judged = ride.cursor.follower().is_some_and(|follower| follower.judges_energy());
        let clean =
            if is_judged { "clean" } else { "clean, but with no speed its energy is not judged" };
        let verdict = findings.first().map_or(clean.into(), |first| {
            format!("{}, the first at tick {}", counted(findings.len(), "finding"), first.at.tick)
        });
        let lines = [
            ("verdict", verdict),
            (
                "trace",
                format!(
                    "{} over {:.3} s; {}",
                    counted(trace.rows() as usize, "row"),
                    last.t,
                    summary.ending()
                ),
            ),
            (
                "held to",
                format!(
                    "offset {}, gravity {}, mass {}, inertia {}",
                    settings.offset, settings.gravity, settings.mass, settings.inertia
                ),
            ),
            ("law", law.into()),
            ("energy", summary.energy_in_words()),
        ];
        let largest = summary.largest.iter().map(|it| ("largest", it.to_string()));
        let lines: String = lines
            .into_iter()
            .chain(largest)
            .map(|(label, text)| hanging(&format!("{label:<10}"), &text))
            .collect();
        print(&format!(
            "{} on {}\n\n{lines}{}",
            trace.name(),
            track.name,
            event_table(&findings, "finding", track.units())
        ))?;
    }
    Ok(ExitCode::from(u8::from(!findings.is_empty())))
}

fn largest_json(largest: &Largest) -> Value {
    let Largest { kind, at, size, ticks, .. } = largest;
    json!({ "kind": kind.name(), "tick": at.tick, "size": size, "ticks": ticks, "times_usual": largest.times_usual() })
}
