//! `heartline audit`: a solver's method, its forces and its bugs, from its trace.

use std::io;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use color_eyre::eyre::{OptionExt, Result};
use serde_json::{Value, json};

use super::args;
use super::console::{
    CtrlCWatcher, SilentExit, print, print_diagnostic, print_json, print_notices,
};
use super::json::event_json;
use super::progress::ProgressIndicator;
use super::summary::{format_event_table, format_hanging_indent};
use crate::audit::{AuditNotice, AuditVerdict, EnergyRise, ForceInterval};
use crate::library::Audit;
use crate::ride::{EnergyBreakdown, EnergyVerdict, Event, LargestFinding, RunNotice, RunSpec};
use crate::text::format_count;
use crate::tick::End;
use crate::trace::{ColumnMap, Trace};
use crate::track::Named;
use crate::words::Audience;

/// The exit status after Ctrl-C, as a shell would give it.
const INTERRUPTED_STATUS: u8 = 130;

pub fn run(args: args::AuditArgs) -> Result<ExitCode> {
    let mut flags = args.flags.0;
    if args.json {
        // Output for scripts is always in SI units.
        flags.units = None;
    }
    let (track, trace) = match args.second {
        Some(trace) => (Some(args.first), trace),
        None => (None, args.first),
    };
    let mut spec =
        RunSpec { columns: args.names.columns, ..RunSpec::for_trace(trace, track, flags) };
    let mut was_interrupted = false;
    if spec.trace.as_deref() == Some(Path::new("-")) {
        let interrupt = CtrlCWatcher::install()?;
        spec.add_streamed_trace(Arc::new(read_standard_input(&spec.columns, &interrupt)?));
        was_interrupted = interrupt.is_pressed();
        interrupt.restore_default_handler()?;
    }
    let mut reading = ProgressIndicator::new("reading", true);
    let runs = spec.open(None, &mut |fraction| reading.show_fraction(fraction))?;
    drop(reading);

    let analysis = runs.first.analysis.ok_or_eyre("there is no trace to audit")?;
    let mut auditing = ProgressIndicator::new("auditing", true);
    let mut audit =
        Audit::from_analysis(analysis, &mut |fraction| auditing.show_fraction(fraction));
    drop(auditing);

    // An audit shows no g-forces, so the notice about the assumed bank is irrelevant.
    audit.summary.notices.retain(|notice| *notice != RunNotice::Audit(AuditNotice::AssumedBank));
    print_notices(&audit.summary.notices);
    if args.json {
        print_json(&audit_json(&audit))?;
    } else {
        print(&format_audit(&audit))?;
    }
    if was_interrupted {
        return Ok(ExitCode::from(INTERRUPTED_STATUS));
    }
    let passes =
        if args.strict { audit.verdict() == AuditVerdict::Clean } else { audit.is_clean() };
    Ok(ExitCode::from(u8::from(!passes)))
}

/// Reads rows until the solver ends or Ctrl-C is pressed, and counts them on a terminal.
fn read_standard_input(columns: &ColumnMap, interrupt: &CtrlCWatcher) -> Result<Trace> {
    let mut counter = ProgressIndicator::new("rows read; Ctrl-C audits them", true);
    let read = Trace::from_stream(Path::new("-"), io::stdin(), columns, &mut |rows| {
        counter.show_count(rows);
        !interrupt.is_pressed()
    });
    match read {
        Err(error) if interrupt.is_pressed() => {
            print_diagnostic("error", &error.to_string());
            Err(SilentExit(INTERRUPTED_STATUS).into())
        }
        read => Ok(read?),
    }
}

fn format_audit(Audit { analysis, summary }: &Audit) -> String {
    let place = if analysis.has_track { &summary.track.name } else { "its own path" };
    let rows = format_count(analysis.trace().row_count() as usize, "row");
    let mut text = format!(
        "{} on {place}: {rows} to {:.3} s\n\n",
        analysis.trace().name(),
        summary.duration()
    );
    for (label, description) in summary.audit_rows(Audience::Terminal) {
        text += &format_hanging_indent(&format!("{label:<10}"), &description);
    }
    let findings: Vec<&Event> = summary.findings().collect();
    text + &format_event_table(&findings, "finding", summary.units())
}

fn audit_json(audit: &Audit) -> Value {
    let Audit { analysis, summary } = audit;
    let ledger = summary.ledger();
    let fitted = analysis.fitted_settings();
    json!({
        "name": summary.track.name,
        "clean": audit.is_clean(),
        "verdict": audit.verdict().name(),
        "reasons": Value::from_iter(analysis.unexplained_reasons.iter().map(|reason| reason.describe(Audience::Terminal))),
        "rules_out": (audit.verdict() == AuditVerdict::Clean).then(|| {
            json!({ "step_share": analysis.sensitivity.distance, "force": analysis.sensitivity.force })
        }),
        "measured_energy": measured_energy_json(&summary.energy),
        "law": analysis.drift_law().map_or("none", Named::name),
        "method": audit.method(),
        "fitted": {
            "gravity": fitted.gravity,
            "friction": fitted.friction,
            "friction_model": fitted.friction_law.map(|law| law.name()),
            "damping": fitted.damping,
            "drag": fitted.drag,
            "up": fitted.axes.up_axis_name(),
            "scale": fitted.axes.scale,
            "speed_scale": fitted.axes.speed_unit,
            "offset": fitted.offset,
        },
        "ticks": summary.last.tick,
        "rows": analysis.trace().row_count(),
        "messages": analysis.trace().messages.count(),
        "duration": summary.duration(),
        "end": summary.end().map(End::name),
        "drift": ledger.drift(),
        "drift_explained": ledger.explained,
        "drift_unexplained": ledger.unexplained(),
        "work_friction": ledger.friction,
        "energy": summary.describe_energy(),
        "notices": Value::from_iter(summary.notices().map(|notice| notice.to_string())),
        "stretches": Value::from_iter(analysis.force_intervals.iter().map(force_interval_json)),
        "largest": Value::from_iter(summary.largest_findings.iter().map(largest_finding_json)),
        "findings": Value::from_iter(audit.findings().map(event_json)),
    })
}

fn measured_energy_json(energy: &EnergyVerdict) -> Value {
    let EnergyVerdict::Trace(energy) = energy else { return Value::Null };
    let measured = &energy.measured;
    let rise = |rise: &EnergyRise| json!({ "tick": rise.from.tick, "last_tick": rise.to.tick, "size": rise.size() });
    let parts = |parts: EnergyBreakdown| {
        json!({
            "friction": parts.friction,
            "drag": parts.drag,
            "brakes": parts.brakes,
            "drives": parts.drives,
            "rotation": parts.rotation,
            "method": parts.method,
            "unexplained": parts.unexplained,
        })
    };
    json!({
        "change": measured.change,
        "largest_rise": measured.largest_rise(),
        "gravity": measured.gravity,
        "gravity_source": measured.source.name(),
        "rises": Value::from_iter(measured.rises.iter().map(rise)),
        "parts": energy.breakdown.map(parts),
    })
}

fn force_interval_json(interval: &ForceInterval) -> Value {
    let [tick, last_tick] = interval.ticks;
    json!({
        "kind": interval.kind.name(),
        "tick": tick,
        "last_tick": last_tick,
        "force": interval.mean_force,
    })
}

fn largest_finding_json(largest: &LargestFinding) -> Value {
    json!({
        "kind": largest.kind.name(),
        "tick": largest.at.tick,
        "size": largest.size,
        "ticks": largest.ticks,
        "times_usual": largest.ratio_to_geometric_mean(),
    })
}
