//! Expressions on a tick: numbers such as `e_kin + e_pot`, and conditions such as `g_vert > 4`.

mod parse;
#[cfg(test)]
mod tests;
mod tree;

use std::fmt;
use std::str::FromStr;

use super::{Column, Cursor, Row};
use tree::Test;

/// A condition, which fires on each tick at which it becomes true.
#[derive(Clone, Debug)]
pub struct Breakpoint {
    text: String,
    test: Test,
    columns: Vec<Column>,
    held: bool,
}

impl Breakpoint {
    /// Must be shown every tick in order, from a [`Self::rewind`] or from new.
    pub fn fires(&mut self, cursor: &Cursor, row: &Row) -> bool {
        let holds = self.test.holds(cursor, row);
        !std::mem::replace(&mut self.held, holds) && holds
    }

    pub fn rewind(&mut self) {
        self.held = false;
    }

    /// The units that its bare numbers are in, as a remark to follow it.
    pub fn units(&self) -> String {
        let unit = |column: &Column| match column.unit() {
            "" => None,
            "rad/s" => Some(format!("{} in rad/s, unless you write deg/s", column.name())),
            "J" => Some(format!("{} in J, unless you write J/kg", column.name())),
            unit => Some(format!("{} in {unit}", column.name())),
        };
        let units: Vec<String> = self.columns.iter().filter_map(unit).collect();
        if units.is_empty() { String::new() } else { format!(" ({})", units.join("; ")) }
    }
}

impl FromStr for Breakpoint {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (term, columns) = parse::expression(text)?;
        Ok(Self { text: tidied(text), test: term.test()?, columns, held: false })
    }
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

fn tidied(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
