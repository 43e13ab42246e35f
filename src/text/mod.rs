//! Text for people. This file escapes, shortens and wraps text, and suggests corrections of names.
//!
//! | File | What it holds |
//! |---|---|
//! | `numbers`, `units` | Showing a number, and in which unit |
//! | `quantity` | Reading a number with its unit |
//! | `shell` | Splitting and quoting words |

mod numbers;
mod quantity;
pub mod shell;
mod units;

use std::borrow::Cow;

pub use numbers::{
    format_compact, format_duration, format_length, format_signed, round_to_significant,
};
pub use quantity::{Dimension, Quantity, Unit, UnitMismatch};
pub use units::{DisplayUnits, UnitSystem};

#[cfg(feature = "cli")]
pub use numbers::format_significant;

#[cfg(feature = "cli")]
use std::path::Path;

/// A user's word or a file's name is cut to this many characters.
const MAX_WORD_CHARS: usize = 40;

/// Escapes every character that could control a terminal or reorder a line.
pub fn escape_control_chars(text: &str) -> Cow<'_, str> {
    let is_harmful =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_harmful) {
        return text.into();
    }
    let escape =
        |c: char| if is_harmful(c) { c.escape_default().to_string() } else { c.to_string() };
    text.chars().map(escape).collect()
}

/// At most `limit` characters of the text, with a mark where it was cut. No number is cut short.
pub fn truncate_with_ellipsis(text: &str, limit: usize) -> Cow<'_, str> {
    match text.char_indices().nth(limit) {
        Some((cut, _)) => format!("{}…", &text[..cut_point_outside_number(text, cut)]).into(),
        None => text.into(),
    }
}

/// The byte offset `cut`, or if that is inside a number, the offset of the number's start.
pub fn cut_point_outside_number(text: &str, cut: usize) -> usize {
    let is_numeric = |c: char| c.is_ascii_digit() || ".e+-".contains(c);
    let start = text[..cut].trim_end_matches(is_numeric).len();
    let rest = &text[cut..text.len() - text[cut..].trim_start_matches(is_numeric).len()];
    if rest.contains(|c: char| c.is_ascii_digit()) { start } else { cut }
}

/// A user's word in backticks, shortened and escaped for use in a message.
pub fn quote_for_message(text: &str) -> String {
    format!("`{}`", escape_control_chars(&truncate_with_ellipsis(text, MAX_WORD_CHARS)))
}

/// What to call a file on the screen: its name without its folders, short and safe to print.
#[cfg(feature = "cli")]
pub fn file_label(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    escape_control_chars(&truncate_with_ellipsis(&name, MAX_WORD_CHARS)).into_owned()
}

/// The known name most similar to `word`, if any is similar enough.
pub fn closest_name<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = truncate_with_ellipsis(word, MAX_WORD_CHARS).to_lowercase();
    let scored = known.into_iter().map(|name| (strsim::jaro_winkler(&word, name), name));
    scored
        .filter(|(score, _)| *score > 0.8)
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, name)| name)
}

/// The hint for an unknown name: the closest known name if there is one, or else all of them.
pub fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    match closest_name(word, known.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("use one of {}", known.join(", ")),
    }
}

/// A count with its noun, as in `1 corner` or `2 corners`.
pub fn format_count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The text in lines of at most `width` columns, broken at spaces where it can be.
#[cfg(feature = "cli")]
pub fn wrap_lines(text: &str, width: usize) -> Vec<String> {
    let options = textwrap::Options::new(width.max(1));
    let options = options.word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(text, options).into_iter().map(Cow::into_owned).collect()
}

/// The text with its first letter in upper case.
#[cfg(feature = "cli")]
pub fn capitalise_first(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// `body` after `label`, wrapped with every line starting under its first word.
#[cfg(feature = "cli")]
pub fn wrap_with_hanging_indent(label: &str, body: &str, width: usize) -> Vec<String> {
    let indent =
        |(index, line)| format!("{:<1$}{line}", if index == 0 { label } else { "" }, label.len());
    wrap_lines(body, width.saturating_sub(label.len()))
        .into_iter()
        .enumerate()
        .map(indent)
        .collect()
}
