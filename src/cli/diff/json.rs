//! A diff, for scripts.

use serde_json::{Map, Value, json};

use crate::ride::diff::{Diff, Explanation, RunEnd, Shared, Total};

pub fn diff(diff: &Diff, explanation: Option<&Explanation>) -> Value {
    let stage = explanation.and_then(|explanation| explanation.stage.as_ref()?.as_ref().ok());
    let first = diff.first.as_ref().map(|first| {
        json!({
            "tick": first.at.tick,
            "column": first.column,
            "a": first.values[0],
            "b": first.values[1],
            "message": first.describe(["A", "B"]),
            "stage": stage.map(|difference| difference.stage),
        })
    });
    let columns = diff.columns.iter().map(|shared| (shared.name.clone(), column(shared)));
    json!({
        "same": first.is_none(),
        "first": first,
        "outcome": explanation.map(outcome),
        "rows": diff.pairs,
        "by": diff.by.column().name(),
        "columns": Map::from_iter(columns),
    })
}

fn outcome(explanation: &Explanation) -> Value {
    let [a, b] = explanation.endings.map(RunEnd::name);
    let mut outcome = json!({ "end": { "a": a, "b": b } });
    for Total { name, values: [a, b], .. } in &explanation.totals {
        outcome[name] = json!({ "a": a, "b": b, "difference": a - b });
    }
    outcome
}

fn column(column: &Shared) -> Value {
    json!({
        "max": column.largest.abs(),
        "rms": column.rms(),
        "signed": column.largest,
        "tick": column.largest_at.tick,
        "at": column.largest_at.key,
    })
}
