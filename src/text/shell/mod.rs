//! Splitting and quoting words as a shell does.
//!
//! Typed commands, flags that hold several words, and printed commands all use these functions.

#[cfg(feature = "cli")]
mod split;

use std::ffi::OsStr;

use super::escape_control_chars;
#[cfg(feature = "cli")]
pub use split::{parse_path, split_commands, split_words};

/// Quotes a word so that [`split_words`] and a shell read it back unchanged.
pub fn quote(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "+-./:=@_,".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.into();
    }
    shlex::try_quote(word).map_or_else(|_| escape_control_chars(word).into(), Into::into)
}

/// Quotes a word for a terminal. Unprintable bytes are escaped in a shell's `$'…'` quotes.
pub fn quote_for_terminal(word: &OsStr, is_ascii_only: bool) -> String {
    let is_printable =
        |text: &&str| escape_control_chars(text) == *text && (text.is_ascii() || !is_ascii_only);
    match word.to_str().filter(is_printable) {
        Some(text) => quote(text),
        None => format!("$'{}'", word.as_encoded_bytes().escape_ascii()),
    }
}

/// A flag with its value. A value that begins with a hyphen is joined with `=`, so that it is not
/// taken for a flag.
pub fn format_flag(name: &str, value: &OsStr, is_ascii_only: bool) -> String {
    let separator = if value.as_encoded_bytes().starts_with(b"-") { '=' } else { ' ' };
    format!("--{name}{separator}{}", quote_for_terminal(value, is_ascii_only))
}
