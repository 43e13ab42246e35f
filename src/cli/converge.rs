//! `heartline converge`: results at a series of time steps, as a table or as JSON.

use std::process::ExitCode;

use color_eyre::eyre::{OptionExt, Result};
use serde_json::{Value, json};

use super::console::{print, print_diagnostic, print_json, print_notices};
use super::progress::ProgressIndicator;
use crate::text::{format_significant, wrap_lines};
use crate::track::{Named, Track};
use crate::trials::TrialPool;
use crate::trials::converge::{
    Convergence, DRIFT_TOLERANCE, DURATION_TOLERANCE, FORCE_TOLERANCE, TimeStepTrial,
    measure_convergence,
};

pub fn run(track: &Track, as_json: bool) -> Result<ExitCode> {
    print_notices(&track.notices);
    let mut progress = ProgressIndicator::new("riding", true);
    let convergences = measure_convergence(&mut TrialPool::new(track, &mut |fraction| {
        progress.show_and_continue(fraction)
    }))?;
    let convergences = convergences.ok_or_eyre("the rides were stopped")?;
    drop(progress);
    if as_json {
        print_json(
            &json!({ "name": track.name, "solvers": convergences.each_ref().map(convergence_json) }),
        )?;
    } else {
        let tables = convergences.each_ref().map(format_convergence_table).join("\n");
        let percent = 100.0 * DURATION_TOLERANCE;
        print(&format!(
            "{}\n\n{tables}\nAdequate: the same end as the finest verlet ride, its duration within {percent}%,\n\
             its peak within {FORCE_TOLERANCE} g, and drift under {DRIFT_TOLERANCE} J/kg.\n",
            track.name
        ))?;
    }
    let [_, verlet] = &convergences;
    let fault = verlet.trials.last().map(TimeStepTrial::end).filter(|end| end.is_fault());
    if let Some(name) = fault.map(|end| end.name()) {
        let hint = "`heartline run` says where and what to try";
        print_diagnostic("fault", &format!("the finest ride ends in {name}; {hint}"));
    }
    Ok(ExitCode::from(u8::from(fault.is_some())))
}

fn format_convergence_table(convergence: &Convergence) -> String {
    let solver = convergence.solver.name();
    let order = match convergence.order {
        Some(order) => format!("observed order {order:.2}"),
        None => "no steady order".into(),
    };
    let adequate = match convergence.adequate_dt {
        Some(dt) => format!("largest adequate dt {dt}"),
        None => "no dt here is adequate".into(),
    };
    let mut text = format!("{solver}: {order}, {adequate}\n");
    for line in convergence.note.iter().flat_map(|note| wrap_lines(&note.to_string(), 78)) {
        text += &format!("  {line}\n");
    }
    text += "        dt s    duration s   peak g  drift J/kg  order  end\n";
    text.extend(convergence.trials.iter().map(format_table_row));
    text
}

fn format_table_row(trial: &TimeStepTrial) -> String {
    let dt = trial.dt;
    let duration = trial.outcome.duration;
    let peak = trial.outcome.peak_g();
    let drift = format_significant(trial.outcome.drift, 3);
    let order = trial.order.map_or("-".into(), |order| format!("{order:.2}"));
    let end = trial.end().name();
    format!("{dt:>12} {duration:>13.6} {peak:>8.3} {drift:>11} {order:>6}  {end}\n")
}

fn convergence_json(convergence: &Convergence) -> Value {
    let run = |trial: &TimeStepTrial| {
        json!({
            "dt": trial.dt,
            "end": trial.end().name(),
            "duration": trial.outcome.duration,
            "peak_g": trial.outcome.peak_g(),
            "drift_per_kg": trial.outcome.drift,
            "order": trial.order,
        })
    };
    json!({
        "solver": convergence.solver.name(),
        "order": convergence.order,
        "adequate_dt": convergence.adequate_dt,
        "runs": Value::from_iter(convergence.trials.iter().map(run)),
        "note": convergence.note.map(|note| note.to_string()),
    })
}
