//! `heartline converge`: the ladder as a table or as JSON.

use std::process::ExitCode;

use color_eyre::eyre::{OptionExt, Result};
use serde_json::{Value, json};

use super::console::{print, say, say_notices};
use super::progress::Progress;
use crate::text::{significant, wrapped};
use crate::track::{Named, Track};
use crate::trials::Trials;
use crate::trials::converge::{
    Convergence, DRIFT_TOLERANCE, DURATION_TOLERANCE, FORCE_TOLERANCE, Rung, converge,
};

pub fn run(track: &Track, as_json: bool) -> Result<ExitCode> {
    say_notices(&track.notices);
    let mut progress = Progress::new("riding", true);
    let ladders = converge(&mut Trials::new(track, &mut |share| progress.goes_on(share)))?;
    let ladders = ladders.ok_or_eyre("the rides were stopped")?;
    drop(progress);
    if as_json {
        print(&format!(
            "{:#}\n",
            json!({ "name": track.name, "solvers": ladders.each_ref().map(json) })
        ))?;
    } else {
        let tables = ladders.each_ref().map(table).join("\n");
        let percent = 100.0 * DURATION_TOLERANCE;
        print(&format!(
            "{}\n\n{tables}\nAdequate: the same end as the finest verlet ride, its duration within {percent}%,\n\
             its peak within {FORCE_TOLERANCE} g, and drift under {DRIFT_TOLERANCE} J/kg.\n",
            track.name
        ))?;
    }
    let fault = ladders[1].rungs.last().map(|finest| finest.end()).filter(|end| end.is_fault());
    if let Some(fault) = fault {
        say(
            "fault",
            &format!(
                "the finest ride ends in {}; `heartline run` says where and what to try",
                fault.name()
            ),
        );
    }
    Ok(ExitCode::from(u8::from(fault.is_some())))
}

fn table(ladder: &Convergence) -> String {
    let order = |order: Option<f64>| order.map_or("-".into(), |order| format!("{order:.2}"));
    let row = |rung: &Rung| {
        let drift = significant(rung.outcome.drift, 3);
        let end = rung.end().name();
        format!(
            "{:>12} {:>13.6} {:>8.3} {drift:>11} {:>6}  {end}\n",
            rung.dt,
            rung.outcome.duration,
            rung.outcome.peak_g(),
            order(rung.order)
        )
    };
    let adequate = ladder
        .adequate_dt
        .map_or("no dt here is adequate".into(), |dt| format!("largest adequate dt {dt}"));
    format!(
        "{}: {}, {adequate}\n{}        dt s    duration s   peak g  drift J/kg  order  end\n{}",
        ladder.solver.name(),
        ladder.order.map_or("no steady order".into(), |order| format!("observed order {order:.2}")),
        ladder
            .note
            .iter()
            .flat_map(|note| wrapped(&note.to_string(), 78))
            .map(|line| format!("  {line}\n"))
            .collect::<String>(),
        ladder.rungs.iter().map(row).collect::<String>()
    )
}

fn json(ladder: &Convergence) -> Value {
    let run = |rung: &Rung| {
        json!({
            "dt": rung.dt,
            "end": rung.end().name(),
            "duration": rung.outcome.duration,
            "peak_g": rung.outcome.peak_g(),
            "drift_per_kg": rung.outcome.drift,
            "order": rung.order,
        })
    };
    let runs: Vec<Value> = ladder.rungs.iter().map(run).collect();
    json!({ "solver": ladder.solver.name(), "order": ladder.order, "adequate_dt": ladder.adequate_dt, "runs": runs, "note": ladder.note.map(|note| note.to_string()) })
}
