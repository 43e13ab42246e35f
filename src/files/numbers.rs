//! Numbers as spreadsheets and people write them.

use super::FileProblem;
use crate::curve::MAX_COORDINATE;
use crate::text::quote_for_message;

/// Parses a number, and also returns its decimal mark if it has one.
///
/// With both marks, the last is the decimal one and the other groups thousands.
pub fn parse_number(text: &str) -> Option<(f64, Option<char>)> {
    if let Ok(number) = text.parse() {
        return Some((number, text.bytes().any(|byte| byte == b'.').then_some('.')));
    }
    let text = text.trim().trim_start_matches('\'').replace('\u{2212}', "-");
    let (integer_part, mark, fraction) = match text.rfind(['.', ',']) {
        Some(index) => (&text[..index], text[index..].chars().next(), &text[index + 1..]),
        None => (text.as_str(), None, ""),
    };
    let is_group_separator = |c: char| {
        Some(c) != mark && matches!(c, '.' | ',' | '\'' | '\u{2019}' | ' ' | '\u{a0}' | '\u{202f}')
    };
    let has_groups_of_three =
        integer_part.split(is_group_separator).skip(1).all(|group| group.len() == 3);
    let point = if mark.is_some() { "." } else { "" };
    let number = format!("{}{point}{fraction}", integer_part.replace(is_group_separator, ""))
        .parse()
        .ok()?;
    has_groups_of_three.then_some((number, mark))
}

/// Whether `text` is how C, Windows or JSON prints a NaN or an infinity.
pub fn is_not_finite(text: &str) -> bool {
    let text = text.trim_start_matches(['-', '+']).to_lowercase();
    text == "null"
        || text.starts_with("nan(")
        || ["#inf", "#ind", "#qnan", "#snan"].iter().any(|word| text.contains(word))
}

/// Whether `text` is a number, finite or not.
pub fn is_number(text: &str) -> bool {
    text.parse::<f64>().is_ok() || parse_number(text).is_some() || is_not_finite(text)
}

/// Reads one file's numbers, which must agree on their decimal mark.
#[derive(Default)]
pub struct NumberParser {
    /// The file's decimal mark, and the line on which it first appeared.
    decimal_mark: Option<(char, usize)>,
}

impl NumberParser {
    /// Parses a finite number within the coordinate limit. `name` is the column or element that
    /// holds `text`.
    pub fn parse_coordinate(
        &mut self,
        text: &str,
        name: &str,
        line: usize,
    ) -> Result<f64, FileProblem> {
        let Some((number, mark)) = parse_number(text) else {
            let message = match text {
                "" => format!("{name} is missing; fill it in or remove the point"),
                _ => format!(
                    "{name} is {}, which is not a number; correct it or remove the point",
                    quote_for_message(text)
                ),
            };
            return Err(FileProblem::on_line(line, message));
        };
        if !number.is_finite() || number.abs() > MAX_COORDINATE {
            let message = format!(
                "{name} is {}; give a finite number within ±{MAX_COORDINATE}",
                quote_for_message(text)
            );
            return Err(FileProblem::on_line(line, message));
        }
        self.check_decimal_mark(mark, text, name, line)?;
        Ok(number)
    }

    /// Fails if `mark` differs from the decimal mark used earlier in the file.
    pub fn check_decimal_mark(
        &mut self,
        mark: Option<char>,
        text: &str,
        name: &str,
        line: usize,
    ) -> Result<(), FileProblem> {
        let Some(mark) = mark else { return Ok(()) };
        let (first_mark, first_line) = *self.decimal_mark.get_or_insert((mark, line));
        if first_mark == mark {
            return Ok(());
        }
        let message = format!(
            "{name} is {}, which is ambiguous as line {first_line} has `{first_mark}` for its \
             decimal mark; use one mark throughout, and no thousands separators",
            quote_for_message(text)
        );
        Err(FileProblem::on_line(line, message))
    }

    pub fn has_decimal_commas(&self) -> bool {
        self.decimal_mark.is_some_and(|(mark, _)| mark == ',')
    }
}
