//! HTML elements. All text goes through [`escape_html`], so that a file cannot inject markup.

use crate::text::escape_control_chars;

/// Replaces control characters, and the two other characters that XML cannot represent.
pub fn sanitise_for_xml(text: &str) -> String {
    escape_control_chars(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

pub fn escape_html(text: &str) -> String {
    let line = |line: &str| {
        sanitise_for_xml(line)
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace('"', "&quot;")
    };
    text.lines().map(line).collect::<Vec<_>>().join("\n")
}

pub fn html_element(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>", escape_html(text))
}

/// A heading followed by `body`, or an empty string if the body is empty.
pub fn html_section(heading: &str, body: &str) -> String {
    if body.is_empty() {
        String::new()
    } else {
        format!("{}\n{body}\n", html_element("h2", heading))
    }
}

/// Builds a table. Each row is its cells, and whether to highlight it as an alarm.
pub fn html_table(headings: &[String], rows: impl Iterator<Item = (Vec<String>, bool)>) -> String {
    let cells = |name: &str, cells: &[String]| {
        cells.iter().map(|cell| html_element(name, cell)).collect::<String>()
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
