//! Expressions on a tick: numbers such as `e_kin + e_pot`, and conditions such as `g_vert > 4`.
//!
//! `parse` reads one into a `tree`, which has a value on each tick.

mod parse;
#[cfg(test)]
mod tests;
mod tree;

use std::fmt;
use std::str::FromStr;

use crate::tick::{Column, Row};
use parse::{Measure, Parsed, Term};
pub use tree::Context;
use tree::{Number, Test};

/// A condition, which fires on each tick at which it becomes true.
#[derive(Clone, Debug)]
pub struct Breakpoint {
    text: String,
    test: Test,
    /// The columns that the condition names.
    pub columns: Vec<Column>,
    /// Whether the condition was true on the last tick that was checked.
    held: bool,
}

impl Breakpoint {
    /// Parses a condition. `extras` are the names of a trace's own columns.
    pub fn parse(text: &str, extras: &[String]) -> Result<Self, String> {
        let mut list = parse::list(text, extras)?.into_iter();
        match (list.next(), list.next()) {
            (Some(Parsed { text, term, columns }), None) => {
                Ok(Self { text, test: term.test()?, columns, held: false })
            }
            (_, second) => {
                Err(parse::no_operator(second.as_ref().map_or(text, |second| &second.text)))
            }
        }
    }

    /// Whether the condition becomes true on this tick. Call this for every tick in order, starting
    /// from a new breakpoint or a [`Self::reset`].
    pub fn fires(&mut self, tick: &impl Context, row: &Row) -> bool {
        let holds = self.test.holds(tick, row);
        let held = std::mem::replace(&mut self.held, holds);
        holds && !held
    }

    pub fn rewind(&mut self) {
        self.held = false;
    }
}

impl FromStr for Breakpoint {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text, &[])
    }
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A number to plot or to print. A condition is 1 where it holds, and otherwise 0.
#[derive(Clone, Debug)]
pub struct Expression {
    pub text: String,
    /// The expression's unit; empty if it has none or the unit is unknown.
    pub unit: &'static str,
    number: Number,
}

impl Expression {
    pub fn list(text: &str, extras: &[String]) -> Result<Vec<Self>, String> {
        let expression = |Parsed { text, term, .. }| match term {
            Term::Number(number, Measure::Column(unit)) => Self { text, unit, number },
            Term::Number(number, _) => Self { text, unit: "", number },
            Term::Test(test) => Self { text, unit: "", number: Number::Holds(Box::new(test)) },
        };
        Ok(parse::list(text, extras)?.into_iter().map(expression).collect())
    }

    pub fn value(&self, tick: &impl Context, row: &Row) -> f64 {
        self.number.value(tick, row)
    }
}
