//! A ride's summary, laid out for people.

use crate::ride::{Event, RunCursor, Summary};
use crate::text::{self, DisplayUnits};
use crate::tick::End;
use crate::words::EventRow;

/// The maximum number of events listed. The JSON has them all.
const MAX_LISTED_EVENTS: usize = 20;
const LABEL_WIDTH: usize = 14;
const LINE_WIDTH: usize = 80;

pub fn format_summary(cursor: &RunCursor, summary: &Summary, end: End) -> String {
    let track = &cursor.track;
    let mut text = format!("{}\n{}\n\n", track.name, cursor.describe_method());
    for row in summary.table_rows() {
        text += &format_hanging_indent(
            &format!("{:<LABEL_WIDTH$}", row.topic.label()),
            &row.format_side_by_side(),
        );
    }
    let notable: Vec<&Event> =
        summary.events.iter().filter(|event| event.adds_to_summary()).collect();
    text += &format_event_table(&notable, "event", track.units());
    if end == End::Break {
        text += &format!("\nstate at tick {}\n", summary.last.tick);
        for (name, value) in cursor.state_variables() {
            text += &format!("{name:<12} {value:?}\n");
        }
    }
    text
}

/// Formats the first few events as a table, with `noun` as the heading of the message column.
pub fn format_event_table(events: &[&Event], noun: &str, units: DisplayUnits) -> String {
    if events.is_empty() {
        return String::new();
    }
    let mut text = format!("\n{}  {noun}\n", EventRow::align_columns(&EventRow::headings(units)));
    for row in events.iter().take(MAX_LISTED_EVENTS).map(|event| event.table_row(units)) {
        text += &format_hanging_indent(
            &format!("{}  ", EventRow::align_columns(&row.place)),
            &row.text(),
        );
    }
    if events.len() > MAX_LISTED_EVENTS {
        text += &format!("and {} more; --json lists them all\n", events.len() - MAX_LISTED_EVENTS);
    }
    text
}

pub fn format_hanging_indent(label: &str, body: &str) -> String {
    text::wrap_with_hanging_indent(label, body, LINE_WIDTH).join("\n") + "\n"
}
