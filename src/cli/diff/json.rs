//! A diff, for scripts.

use serde_json::{Map, Value, json};

use crate::ride::diff::{ComparedTotal, DiffExplanation, RunDiff, RunEnd, SharedColumn};

pub fn diff_json(diff: &RunDiff, explanation: Option<&DiffExplanation>) -> Value {
    let stage = explanation.and_then(|explanation| explanation.stage.as_ref()?.as_ref().ok());
    let first = diff.first_difference.as_ref().map(|first| {
        json!({
            "tick": first.at.tick,
            "column": first.column,
            "a": first.values[0],
            "b": first.values[1],
            "message": first.describe(["A", "B"]),
            "stage": stage.map(|difference| difference.stage),
        })
    });
    let columns = diff.columns.iter().map(|shared| (shared.name.clone(), column_json(shared)));
    json!({
        "same": first.is_none(),
        "first": first,
        "outcome": explanation.map(outcome_json),
        "rows": diff.pair_count,
        "by": diff.pair_by.key_column().name(),
        "columns": Map::from_iter(columns),
    })
}

fn outcome_json(explanation: &DiffExplanation) -> Value {
    let [a, b] = explanation.endings.map(RunEnd::name);
    let mut outcome = json!({ "end": { "a": a, "b": b } });
    for ComparedTotal { name, values: [a, b], .. } in &explanation.totals {
        outcome[name] = json!({ "a": a, "b": b, "difference": a - b });
    }
    outcome
}

fn column_json(column: &SharedColumn) -> Value {
    json!({
        "max": column.largest_difference.abs(),
        "rms": column.rms(),
        "signed": column.largest_difference,
        "tick": column.largest_difference_at.tick,
        "at": column.largest_difference_at.key,
    })
}
