//! A diff as text: the first difference, the outcomes, and the most important columns.

use crate::cli::summary::format_hanging_indent;
use crate::ride::diff::{
    ComparedTotal, DiffExplanation, DiffTolerance, RowDifference, RunDiff, SharedColumn,
};
use crate::text::{format_compact, format_count, truncate_with_ellipsis};
use crate::tick::Column;

/// The maximum number of columns listed. The JSON has them all.
const MAX_LISTED_COLUMNS: usize = 6;
/// The columns listed first: what a rider would notice, then the drift. Others keep their order.
const PRIORITY_COLUMNS: [Column; 6] =
    [Column::Speed, Column::S, Column::GVert, Column::GLat, Column::GLong, Column::Drift];
/// The width of a run's column in the table of outcomes.
const RUN_WIDTH: usize = 18;

/// Formats the whole diff. `names` are the names of the two runs.
pub fn format_diff(
    diff: &RunDiff,
    explanation: Option<&DiffExplanation>,
    names: [&str; 2],
    tolerance: Option<DiffTolerance>,
) -> String {
    let within = match tolerance {
        Some(tolerance) => format!("within {tolerance}"),
        None => "to the digits that both have".into(),
    };
    let compared = format!(
        "{} of {}, paired by {}",
        format_count(diff.pair_count as usize, "row"),
        format_count(diff.columns.len(), "column"),
        diff.pair_by.key_column().name()
    );
    let Some(first) = &diff.first_difference else {
        return format_hanging_indent("", &format!("the same {within}: {compared}"));
    };

    let [a, b] = names;
    let mut text = format_hanging_indent(
        "",
        &format!("first differ at tick {}: {}", first.at.tick, first.describe(names)),
    );
    if let Some(explanation) = explanation {
        text += &match &explanation.stage {
            Some(Ok(difference)) => format_hanging_indent("stage: ", &difference.to_string()),
            Some(Err(why)) => format_hanging_indent("stage: ", &why.to_string()),
            None => String::new(),
        };
        text += &format_outcome_table(explanation, names);
    }
    text += &format_column_table(diff, first);
    text += "\n";
    text + &format_hanging_indent(
        "",
        &format!("compared {compared}, {within}; each difference is {a} minus {b}"),
    )
}

fn format_outcome_table(explanation: &DiffExplanation, names: [&str; 2]) -> String {
    let line = |label: &str, [a, b]: [&str; 2], difference: &str, unit: &str| {
        let line = format!("{label:<10} {a:>RUN_WIDTH$} {b:>RUN_WIDTH$} {difference:>12}  {unit}");
        format!("{}\n", line.trim_end())
    };
    let [a, b] = names
        .map(|name| truncate_with_ellipsis(name.rsplit('/').next().unwrap_or(name), RUN_WIDTH));
    let mut text = format!("\n{}", line("at the end", [&a, &b], "difference", ""));
    let endings = explanation.endings.map(|ending| ending.name().unwrap_or("not recorded"));
    text += &line("ending", endings, "", "");
    for &ComparedTotal { name, unit, values: [a, b] } in &explanation.totals {
        text += &line(
            name,
            [&format_compact(a, 7), &format_compact(b, 7)],
            &format_compact(a - b, 4),
            unit,
        );
    }
    text
}

fn format_column_table(diff: &RunDiff, first: &RowDifference) -> String {
    let mut differing: Vec<&SharedColumn> =
        diff.columns.iter().filter(|column| column.largest_difference != 0.0).collect();
    if differing.is_empty() {
        return String::new();
    }
    differing.sort_by_key(|column| {
        let rank = PRIORITY_COLUMNS.iter().position(|priority| priority.name() == column.name);
        (column.name != first.column, rank.unwrap_or(usize::MAX))
    });
    let mut text = String::from("\ncolumn                 largest   at tick         rms\n");
    text.extend(differing.iter().take(MAX_LISTED_COLUMNS).copied().map(format_column_row));
    if differing.len() > MAX_LISTED_COLUMNS {
        text +=
            &format!("and {} more; --json lists them all\n", differing.len() - MAX_LISTED_COLUMNS);
    }
    text
}

fn format_column_row(column: &SharedColumn) -> String {
    let SharedColumn { name, unit, .. } = column;
    let largest = format_compact(column.largest_difference, 4);
    let tick = column.largest_difference_at.tick;
    let rms = format_compact(column.rms(), 4);
    let line = format!("{name:<18} {largest:>11} {tick:>9} {rms:>11}  {unit}");
    format!("{}\n", line.trim_end())
}
