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
    let ladders = measure_convergence(&mut TrialPool::new(track, &mut |share| {
        progress.show_and_continue(share)
    }))?;
    let ladders = ladders.ok_or_eyre("the rides were stopped")?;
    drop(progress);
    if as_json {
        print_json(
            &json!({ "name": track.name, "solvers": ladders.each_ref().map(convergence_json) }),
        )?;
    } else {
        let tables = ladders.each_ref().map(format_convergence_table).join("\n");
        let percent = 100.0 * DURATION_TOLERANCE;
        print(&format!(
            "{}\n\n{tables}\nAdequate: the same end as the finest verlet ride, its duration within {percent}%,\n\
             its peak within {FORCE_TOLERANCE} g, and drift under {DRIFT_TOLERANCE} J/kg.\n",
            track.name
        ))?;
    }
    let [_, verlet] = &ladders;
    let fault = verlet.trials.last().map(TimeStepTrial::end).filter(|end| end.is_fault());
    if let Some(name) = fault.map(|end| end.name()) {
        let hint = "`heartline run` says where and what to try";
        print_diagnostic("fault", &format!("the finest ride ends in {name}; {hint}"));
    }
    Ok(ExitCode::from(u8::from(fault.is_some())))
}

fn format_convergence_table(ladder: &Convergence) -> String {
    let solver = ladder.solver.name();
    let order = match ladder.order {
        Some(order) => format!("observed order {order:.2}"),
        None => "no steady order".into(),
    };
    let adequate = match ladder.adequate_dt {
        Some(dt) => format!("largest adequate dt {dt}"),
        None => "no dt here is adequate".into(),
    };
    let mut text = format!("{solver}: {order}, {adequate}\n");
    for line in ladder.note.iter().flat_map(|note| wrap_lines(&note.to_string(), 78)) {
        text += &format!("  {line}\n");
    }
    text += "        dt s    duration s   peak g  drift J/kg  order  end\n";
    text.extend(ladder.trials.iter().map(format_table_row));
    text
}

fn format_table_row(rung: &TimeStepTrial) -> String {
    let dt = rung.dt;
    let duration = rung.outcome.duration;
    let peak = rung.outcome.peak_g();
    let drift = format_significant(rung.outcome.drift, 3);
    let order = rung.order.map_or("-".into(), |order| format!("{order:.2}"));
    let end = rung.end().name();
    format!("{dt:>12} {duration:>13.6} {peak:>8.3} {drift:>11} {order:>6}  {end}\n")
}

fn convergence_json(ladder: &Convergence) -> Value {
    let run = |rung: &TimeStepTrial| {
        json!({
            "dt": rung.dt,
            "end": rung.end().name(),
            "duration": rung.outcome.duration,
            "peak_g": rung.outcome.peak_g(),
            "drift_per_kg": rung.outcome.drift,
            "order": rung.order,
        })
    };
    json!({
        "solver": ladder.solver.name(),
        "order": ladder.order,
        "adequate_dt": ladder.adequate_dt,
        "runs": Value::from_iter(ladder.trials.iter().map(run)),
        "note": ladder.note.map(|note| note.to_string()),
    })
}
