//! HTML elements. All text goes through [`escape_html`], so that a file cannot inject markup.

use crate::text::escape_control_chars;

/// Replaces control characters, and the two other characters that XML cannot represent.
pub fn sanitise_for_xml(text: &str) -> String {
    escape_control_chars(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

pub fn escape_html(text: &str) -> String {
    let escape_line = |line: &str| {
        sanitise_for_xml(line)
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace('"', "&quot;")
    };
    text.lines().map(escape_line).collect::<Vec<_>>().join("\n")
}

pub fn html_element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", escape_html(text))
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
    let cells_html = |tag: &str, cells: &[String]| {
        cells.iter().map(|cell| html_element(tag, cell)).collect::<String>()
    };
    let row_html = |(cells, is_alarm): (Vec<String>, bool)| {
        let class = if is_alarm { " class=\"alarm\"" } else { "" };
        format!("<tr{class}>{}</tr>\n", cells_html("td", &cells))
    };
    match rows.map(row_html).collect::<String>() {
        rows if rows.is_empty() => rows,
        rows => format!(
            "<div class=\"table\"><table><tr>{}</tr>\n{rows}</table></div>",
            cells_html("th", headings)
        ),
    }
}
