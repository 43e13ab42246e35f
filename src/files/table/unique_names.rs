//! Unique labels and identifiers for columns that a reader does not recognise.

use std::collections::HashSet;

use crate::text::escape_control_chars;

/// Hands out labels and identifiers, no two alike.
pub struct UniqueColumnNames {
    labels: HashSet<String>,
    identifiers: HashSet<String>,
}

impl UniqueColumnNames {
    /// No column will be given one of the `reserved` names.
    pub fn new<'a>(reserved: impl IntoIterator<Item = &'a str>) -> Self {
        let reserved: HashSet<String> = reserved.into_iter().map(String::from).collect();
        Self { labels: reserved.clone(), identifiers: reserved }
    }

    /// A unique label for a heading, safe to print. `index` is the column's index, from 0.
    pub fn unique_label(&mut self, heading: &str, index: usize) -> String {
        let label = match heading {
            "" => format!("column {}", index + 1),
            _ => escape_control_chars(heading).into_owned(),
        };
        claim_unique_name(&mut self.labels, &label, |count| format!("{label} ({count})"))
    }

    /// Turns a label into an identifier for expressions: `q[0]` becomes `q_0`, and `Rail force (N)`
    /// becomes `rail_force`.
    pub fn unique_identifier(&mut self, label: &str) -> String {
        let is_index = |inside: &str| inside.starts_with(|c: char| "0123456789xyz".contains(c));
        let stem = match label.split_once(['(', '[']) {
            Some((stem, inside)) if !stem.is_empty() && !is_index(inside) => stem,
            _ => label,
        };
        let words = stem.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let mut name = words.collect::<Vec<_>>().join("_").to_ascii_lowercase();
        if !name.starts_with(char::is_alphabetic) {
            name.insert_str(0, "column_");
        }
        claim_unique_name(&mut self.identifiers, &name, |count| format!("{name}_{count}"))
    }
}

fn claim_unique_name(
    taken: &mut HashSet<String>,
    wanted: &str,
    numbered_name: impl Fn(usize) -> String,
) -> String {
    let mut choices = [wanted.to_owned()].into_iter().chain((2..).map(numbered_name));
    let free = choices.find(|choice| !taken.contains(choice)).unwrap_or_default();
    taken.insert(free.clone());
    free
}
