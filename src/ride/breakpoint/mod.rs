//! Conditions on a tick, such as `g_vert > 4 && speed < 10`.

mod parse;
#[cfg(test)]
mod tests;

use std::fmt;
use std::str::FromStr;

use super::signs::Signs;
use super::{Column, Kind, Rider, Row};

#[derive(Clone, Debug)]
enum Quantity {
    Number(f64),
    Column(Column),
    Abs(Box<Quantity>),
    Combined(fn(f64, f64) -> f64, Box<[Quantity; 2]>),
}

#[derive(Clone, Debug)]
enum Test {
    Event(Kind),
    Not(Box<Test>),
    Both(Box<[Test; 2]>),
    Either(Box<[Test; 2]>),
    Compared(fn(f64, f64) -> bool, [Quantity; 2]),
}

impl Quantity {
    fn value(&self, row: &Row) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Column(column) => row[*column],
            Self::Abs(inner) => inner.value(row).abs(),
            Self::Combined(combine, pair) => combine(pair[0].value(row), pair[1].value(row)),
        }
    }
}

impl Test {
    fn holds(&self, row: &Row, signs: &Signs) -> bool {
        match self {
            Self::Event(kind) => signs.shows(*kind),
            Self::Not(inner) => !inner.holds(row, signs),
            Self::Both(pair) => pair.iter().all(|test| test.holds(row, signs)),
            Self::Either(pair) => pair.iter().any(|test| test.holds(row, signs)),
            Self::Compared(compare, [a, b]) => {
                // No comparison with an empty cell holds, not even `!=`.
                let (a, b) = (a.value(row), b.value(row));
                !a.is_nan() && !b.is_nan() && compare(a, b)
            }
        }
    }
}

/// A condition, which fires on each tick at which it becomes true.
#[derive(Clone, Debug)]
pub struct Breakpoint {
    text: String,
    test: Test,
    held: bool,
}

impl Breakpoint {
    /// Must be shown every tick in order, from a [`Self::rewind`] or from new.
    pub fn fires(&mut self, rider: &Rider, row: &Row) -> bool {
        let holds = self.test.holds(row, &rider.signs);
        !std::mem::replace(&mut self.held, holds) && holds
    }

    pub fn rewind(&mut self) {
        self.held = false;
    }
}

impl FromStr for Breakpoint {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let test = parse::condition(text)?;
        Ok(Self { text: text.split_whitespace().collect::<Vec<_>>().join(" "), test, held: false })
    }
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}
