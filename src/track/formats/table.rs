//! Tables of points: the NoLimits 2 CSV, plain point lists, and `.sp` files.

use super::table_layout::{Layout, Splitter};
use super::{Import, Line, too_many_points};
use crate::curve::{Shape, Vec3};
use crate::files::Problem;
use crate::files::cell::Numbers;
use crate::text::{counted, quoted};
use crate::track::MAX_POINTS;
use crate::track::design::{Banking, Design};

/// Lines above the first row that may be titles and headers.
const MAX_PREAMBLE: usize = 50;
/// Bytes. A real row has a few hundred.
const MAX_LINE: usize = 100_000;

/// What stands above the first row.
struct Preamble {
    layout: Layout,
    first_row: usize,
    /// The count of points that an `.sp` file begins with.
    promised: Option<usize>,
}

pub fn read(text: &str, notices: &mut Vec<String>) -> Result<Import, Problem> {
    let numbered = || (1..).zip(text.lines());
    let Preamble { layout, first_row, promised } = preamble(numbered(), notices)?;
    let rows = || {
        numbered()
            .skip(first_row - 1)
            .map(|(number, line)| (number, content(line)))
            .filter(|(_, line)| !is_blank(line))
    };
    // A row takes at least six bytes, so most files need not be counted.
    if let Some((number, _)) =
        (text.len() > 6 * MAX_POINTS).then(|| rows().nth(MAX_POINTS)).flatten()
    {
        return Err(Problem::on_line(number, too_many_points()));
    }
    let (mut splitter, mut numbers) = (Splitter::new(layout.separator), Numbers::default());
    let (mut points, mut ups, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    for (number, line) in rows() {
        check_length(number, line)?;
        let fields = splitter.split(line);
        if fields.first().is_some_and(|label| is_total(label)) {
            notices.push(format!(
                "skipped line {number}, {}, as a spreadsheet's total",
                quoted(fields[0])
            ));
            continue;
        } else if fields.len() > layout.width && !fields[layout.width].starts_with('#') {
            let message = format!(
                "the row has {} fields and the table {}; remove the extra ones, and separate numbers that have decimal commas with semicolons",
                fields.len(),
                layout.width
            );
            return Err(Problem::on_line(number, message));
        }
        let mut vector = |columns: [usize; 3], names: [&str; 3]| {
            let mut read = |axis: usize| {
                numbers.read(fields.get(columns[axis]).unwrap_or(&""), names[axis], number)
            };
            Ok(Vec3::new(read(0)?, read(1)?, read(2)?))
        };
        let on_line = |message: String| Problem::on_line(number, message);
        points.push(vector(layout.position, ["x", "y", "z"]).map_err(on_line)?);
        if let Some(columns) = layout.up {
            ups.push(vector(columns, ["UpX", "UpY", "UpZ"]).map_err(on_line)?);
        }
        lines.push(number);
    }
    if let Some(promised) = promised.filter(|&promised| promised != points.len()) {
        notices.push(format!(
            "the first line promises {} and the file has {}",
            counted(promised, "point"),
            points.len()
        ));
    }
    if numbers.has_decimal_commas() {
        notices.push("read commas in numbers as decimal marks".into());
    }
    if let Some(unit) = layout.unit.filter(|unit| !unit.starts_with("met") && unit != "m") {
        notices.push(format!(
            "the header's unit {} is not applied; --scale gives the metres to one unit",
            quoted(&unit)
        ));
    }
    let mut design = Design::new(Shape::Points(points));
    let banked = ups.iter().any(|up| *up != Vec3::zeros());
    if banked {
        design.bank = Banking::Up(ups);
    }
    Ok(Import {
        design,
        line: if banked { layout.line } else { Line::Heart },
        rolls: Vec::new(),
        lines,
    })
}

fn check_length(number: usize, line: &str) -> Result<(), Problem> {
    if line.len() > MAX_LINE {
        return Err(Problem::on_line(
            number,
            "the line is far too long for a table; put one point on each line",
        ));
    }
    Ok(())
}

/// A row of sums has numbers where a point has them, and is no point.
fn is_total(label: &str) -> bool {
    let labels = ["total", "totals", "subtotal", "grand total", "sum", "average", "mean"];
    labels.iter().any(|total| total.eq_ignore_ascii_case(label.trim_end_matches(':')))
}

/// The line without its comment. A spreadsheet's `#N/A` is a bad value and no comment.
fn content(line: &str) -> &str {
    let trimmed = line.trim_start().trim_start_matches('"');
    let cell_error = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NAME?"]
        .iter()
        .any(|error| trimmed.starts_with(error));
    if (trimmed.starts_with(['#', '%']) && !cell_error) || trimmed.starts_with("//") {
        ""
    } else {
        line
    }
}

/// A spreadsheet saves an empty row as its separators alone.
fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '|' | '"'))
}

fn preamble<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    notices: &mut Vec<String>,
) -> Result<Preamble, Problem> {
    let (mut header, mut commented_header, mut promised) = (None::<Layout>, None::<Layout>, None);
    let mut titles = Vec::new();
    for (number, whole) in lines.filter(|(_, line)| !is_blank(line)) {
        check_length(number, whole)?;
        let line = content(whole);
        if line.is_empty() {
            // `# x y z` is how some programs write a header, and `#,x,y,z` has a column named `#`.
            let uncommented = whole.trim_start().trim_start_matches(['#', '%', '/']);
            if number <= MAX_PREAMBLE {
                commented_header =
                    Layout::from_header(uncommented).unwrap_or_default().or(commented_header);
            }
            continue;
        } else if let Some(layout) =
            Layout::from_header(line).map_err(|message| Problem::on_line(number, message))?
        {
            header = Some(layout);
            continue;
        } else if let Some(count) =
            sp_count(line).filter(|_| header.is_none() && promised.is_none())
        {
            promised = Some(count);
            continue;
        }
        let fits = |layout: &Layout| {
            layout.claims(line) && Splitter::new(layout.separator).split(line).len() == layout.width
        };
        let named = header
            .clone()
            .filter(|layout| layout.claims(line))
            .or(commented_header.clone().filter(fits));
        let layout = match (named, &header) {
            (Some(layout), _) => Some(layout),
            // The rows may be separated otherwise than their header.
            (None, Some(header)) => [b';', b',', b' ']
                .map(|separator| Layout { separator, ..header.clone() })
                .into_iter()
                .find(fits),
            (None, None) => Layout::from_row(line.split('#').next().unwrap_or(line), number)?,
        };
        if let Some(layout) = layout {
            notices.extend(
                titles
                    .iter()
                    .map(|(number, title)| format!("skipped line {number}, {title}, as a title"))
                    .take(3),
            );
            return Ok(Preamble { layout, first_row: number, promised });
        }
        titles.push((number, quoted(line.trim_end_matches([',', ';', '\t', ' ']))));
        if titles.len() > MAX_PREAMBLE {
            break;
        }
    }
    let mend = "give rows of x y z, a NoLimits 2 CSV, an .nl2elem or a JSON track file";
    Err(match titles.first() {
        Some((number, title)) => {
            Problem::on_line(*number, format!("{title} is not a point, and none follows; {mend}"))
        }
        None => Problem::new(format!("there are no points; {mend}")),
    })
}

/// The count in an `.sp` file's opening `count type` line.
fn sp_count(line: &str) -> Option<usize> {
    let words: Vec<&str> =
        line.split([' ', '\t', ',', ';', '"']).filter(|word| !word.is_empty()).collect();
    match words[..] {
        [count, kind] if kind.parse::<u8>().is_ok() => count.parse().ok(),
        _ => None,
    }
}
