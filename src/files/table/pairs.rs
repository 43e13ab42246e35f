//! Values as programs print them: `t=0.1 x=2`, `State { t: 0.1, pos: Vec3(1, 2, 3) }` or `(1, 2,
//! 3)`.
//!
//! ```text
//! items = { [name ("=" | ":")] value }     with blanks, commas, semicolons or bars between
//! value = word | quoted text | [word] opening-bracket items closing-bracket
//! ```
//!
//! Any text parses. A bracket that is never closed ends with the line, as it does after a crash.

use std::borrow::Cow;

use crate::files::numbers::is_number;

/// The suffixes that are added to a vector's name for its three components.
pub const AXIS_SUFFIXES: [&str; 3] = ["_x", "_y", "_z"];
/// A list with more items than this is not expanded into columns.
pub const MAX_ITEMS: usize = 16;
/// Deeper brackets are ignored, which bounds the recursion.
const MAX_DEPTH: usize = 8;

/// The named values of one line.
#[derive(Debug, Default, PartialEq)]
pub struct KeyValuePairs<'t> {
    /// Each name with its value. Nested names are joined by `_`.
    pub fields: Vec<(String, Cow<'t, str>)>,
    /// The count of words that are neither a name nor its value.
    pub stray_words: usize,
}

struct PairItem<'t> {
    name: Option<&'t str>,
    value: PairValue<'t>,
}

enum PairValue<'t> {
    Word(&'t str),
    Group(Vec<PairItem<'t>>),
}

impl<'t> KeyValuePairs<'t> {
    pub fn parse(line: &'t str) -> Self {
        let mut pairs = Self::default();
        pairs.add_top_level_items(&KeyValueParser { rest: line }.parse_items(0));
        pairs
    }

    /// Adds a line's items. An unnamed group, such as a struct that is the whole line, adds no
    /// prefix.
    fn add_top_level_items(&mut self, items: &[PairItem<'t>]) {
        for item in items {
            match (item.name, &item.value) {
                (Some(name), value) => self.add_flattened(name.into(), value),
                (None, PairValue::Group(items)) => self.add_top_level_items(items),
                (None, PairValue::Word(_)) => self.stray_words += 1,
            }
        }
    }

    fn add_flattened(&mut self, name: String, value: &PairValue<'t>) {
        let items = match value.strip_wrappers() {
            PairValue::Word(word) => return self.fields.push((name, Cow::Borrowed(word))),
            PairValue::Group(items) => items,
        };
        for (index, item) in items.iter().enumerate() {
            match (item.name, items.len()) {
                (Some(inner), _) => self.add_flattened(format!("{name}_{inner}"), &item.value),
                (None, 3) => {
                    self.add_flattened(format!("{name}{}", AXIS_SUFFIXES[index]), &item.value)
                }
                (None, ..=MAX_ITEMS) => self.add_flattened(format!("{name}[{index}]"), &item.value),
                (None, _) => {}
            }
        }
    }
}

/// The three components of a `cell` that is one vector in brackets.
pub fn parse_vector_cell(cell: &str) -> Option<[&str; 3]> {
    if !cell.ends_with([')', ']', '}']) {
        return None;
    }
    let group = PairValue::Group(KeyValueParser { rest: cell }.parse_items(0));
    let PairValue::Group(items) = group.strip_wrappers() else { return None };
    let [x, y, z] = &items[..] else { return None };
    let [x, y, z] = [(x, "x"), (y, "y"), (z, "z")].map(|(item, axis)| match item.value {
        PairValue::Word(word) if item.name.is_none_or(|name| name.eq_ignore_ascii_case(axis)) => {
            Some(word)
        }
        _ => None,
    });
    Some([x?, y?, z?])
}

impl PairValue<'_> {
    /// The value inside wrappers such as `Some(…)`, `Metres(…)` or the outer brackets of `[[1, 2,
    /// 3]]`.
    fn strip_wrappers(&self) -> &Self {
        match self {
            Self::Group(items) if items.len() == 1 && items[0].name.is_none() => {
                items[0].value.strip_wrappers()
            }
            _ => self,
        }
    }
}

struct KeyValueParser<'t> {
    rest: &'t str,
}

impl<'t> KeyValueParser<'t> {
    /// Reads up to the bracket that closes a group at this `depth`, or to the end of the line.
    fn parse_items(&mut self, depth: usize) -> Vec<PairItem<'t>> {
        let mut items = Vec::new();
        let mut name = None;
        loop {
            self.rest = self.rest.trim_start();
            let start = self.rest;
            let Some(value) = self.parse_value(depth) else {
                name = None;
                let mut characters = self.rest.chars();
                let delimiter = characters.next();
                self.rest = characters.as_str();
                match delimiter {
                    None => return items,
                    Some(')' | ']' | '}') if depth > 0 => return items,
                    Some(_) => continue,
                }
            };
            let text = start[..start.len() - self.rest.len()].trim_matches('"');
            let is_name = text.starts_with(|first: char| first.is_alphabetic() || first == '_');
            match self.rest.trim_start().strip_prefix(['=', ':']).filter(|_| is_name) {
                Some(rest) => {
                    // In `INFO: t=1`, the first name has no value.
                    let valueless_name = name.replace(text);
                    items.extend(
                        valueless_name
                            .map(|word| PairItem { name: None, value: PairValue::Word(word) }),
                    );
                    self.rest = rest;
                }
                None => items.push(PairItem { name: name.take(), value }),
            }
        }
    }

    /// Parses one value. Returns `None`, and consumes nothing, at a separator or the end of the
    /// line.
    fn parse_value(&mut self, depth: usize) -> Option<PairValue<'t>> {
        if let Some(quoted) = self.rest.strip_prefix('"') {
            let (text, rest) = quoted.split_once('"').unwrap_or((quoted, ""));
            self.rest = rest;
            return Some(PairValue::Word(text));
        }
        let word = self.parse_word();
        // Rust puts a blank between a struct's name and its brace.
        let inside = self.rest.strip_prefix(['(', '[', '{']).or(self.rest.strip_prefix(" {"));
        match inside.filter(|_| depth < MAX_DEPTH && !is_number(word)) {
            Some(inside) => {
                self.rest = inside;
                Some(PairValue::Group(self.parse_items(depth + 1)))
            }
            None => (!word.is_empty()).then_some(PairValue::Word(word)),
        }
    }

    fn parse_word(&mut self) -> &'t str {
        let is_delimiter = |next: char| next.is_whitespace() || ",;|=:()[]{}\"".contains(next);
        let mut rest = self.rest.trim_start_matches(|next| !is_delimiter(next));
        // A type's path, as in `glam::Vec3`, is one word.
        while let Some(after) = rest.strip_prefix("::") {
            rest = after.trim_start_matches(|next| !is_delimiter(next));
        }
        let word = &self.rest[..self.rest.len() - rest.len()];
        self.rest = rest;
        word
    }
}

#[cfg(test)]
mod tests;
