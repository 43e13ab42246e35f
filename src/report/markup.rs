//! HTML's elements. Every word goes through [`escaped`], so that text from a file stays text.

use crate::text::harmless;

/// Without control characters, or the two others that XML has no way to spell.
pub fn legal(text: &str) -> String {
    harmless(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

pub fn escaped(text: &str) -> String {
    let line = |line: &str| {
        legal(line)
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace('"', "&quot;")
    };
    text.lines().map(line).collect::<Vec<_>>().join("\n")
}

pub fn element(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>", escaped(text))
}

/// Nothing, if it has no body.
pub fn section(heading: &str, body: &str) -> String {
    if body.is_empty() { String::new() } else { format!("{}\n{body}\n", element("h2", heading)) }
}

/// Each row has its cells, and whether it is an alarm.
pub fn table(headings: &[String], rows: impl Iterator<Item = (Vec<String>, bool)>) -> String {
    let cells = |name: &str, cells: &[String]| {
        cells.iter().map(|cell| element(name, cell)).collect::<String>()
    };
    let row = |(row, is_alarm): (Vec<String>, bool)| {
        format!(
            "<tr{}>{}</tr>\n",
            if is_alarm { " class=\"alarm\"" } else { "" },
            cells("td", &row)
        )
    };
    match rows.map(row).collect::<String>() {
        rows if rows.is_empty() => rows,
        rows => format!(
            "<div class=\"table\"><table><tr>{}</tr>\n{rows}</table></div>",
            cells("th", headings)
        ),
    }
}
