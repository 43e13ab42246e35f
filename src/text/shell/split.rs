//! Splitting typed text into words, commands and paths.

use std::path::PathBuf;

use crate::text::{Quantity, Unit};

/// The words of a line. A unit that stands apart, as in `5 ms`, is kept with its number.
///
/// In a line with an unclosed quote, such as `Bob's`, quotes are only characters.
pub fn split_words(line: &str) -> Vec<String> {
    let split_at_whitespace = || line.split_whitespace().map(String::from).collect();
    // Shell splitting is used only if there are quotes, as it would take a `#` for a comment.
    let is_quoted = line.contains(['"', '\'', '\\']);
    let parts: Vec<String> =
        shlex::split(line).filter(|_| is_quoted).unwrap_or_else(split_at_whitespace);

    let mut words: Vec<String> = Vec::new();
    for part in parts {
        match words.last_mut().filter(|last| ends_in_a_bare_number(last)) {
            Some(number) if Unit::from_name(&part).is_some() => *number += &part,
            _ => words.push(part),
        }
    }
    words
}

fn ends_in_a_bare_number(word: &str) -> bool {
    let value = word.rsplit('=').next().unwrap_or(word);
    Quantity::parse(value).is_some_and(|quantity| quantity.unit.is_none())
}

/// Splits a line into commands at each `;` that is outside quotes.
pub fn split_commands(line: &str) -> Vec<String> {
    let has_balanced_quotes = |text: &str| shlex::split(text).is_some();
    let mut commands: Vec<String> = Vec::new();
    for part in line.split(';') {
        match commands
            .last_mut()
            .filter(|last| has_balanced_quotes(line) && !has_balanced_quotes(last))
        {
            Some(unfinished) => *unfinished += &format!(";{part}"),
            None => commands.push(part.into()),
        }
    }
    commands
}

/// Parses one path, which may be in quotes and may start with `~` for the home directory.
pub fn parse_path(text: &str) -> PathBuf {
    let word = match &split_words(text)[..] {
        [only] if text.starts_with(['"', '\'']) => only.clone(),
        _ => text.into(),
    };
    let from_home = word.strip_prefix("~/").zip(std::env::home_dir());
    from_home.map_or(word.clone().into(), |(rest, home)| home.join(rest))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::text::shell::quote;

    #[test]
    fn a_line_is_split_as_a_shell_would_and_a_unit_stays_with_its_number() {
        assert_eq!(split_words("dt 5 ms speed=3 mph"), ["dt", "5ms", "speed=3mph"]);
        assert_eq!(split_words(r#"coaster="A 'B'""#), ["coaster=A 'B'"]);
        assert_eq!(split_words("coaster Bob's #1"), ["coaster", "Bob's", "#1"]);
        assert_eq!(split_commands("open 'a;b'; view step"), ["open 'a;b'", " view step"]);
        assert_eq!(split_commands("open Bob's; view step"), ["open Bob's", " view step"]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]

        #[test]
        fn any_word_is_read_back_as_it_was_quoted(word in r##"[-a-z '"\\$#;=~é!]{0,8}"##) {
            prop_assert_eq!(split_words(&format!("x {}", quote(&word))), ["x", &word]);
        }
    }
}
