//! The syntax tree of an expression, and its evaluation on a tick.

use crate::tick::{Column, EventKind, Row};

/// What an expression may ask of a tick, beyond its row.
pub trait Context {
    /// The car's mass, kg.
    fn mass(&self) -> f64;
    /// A column of a trace that is none of ours, or else NaN.
    fn extra(&self, name: &str) -> f64;
    fn shows(&self, kind: EventKind) -> bool;
}

#[derive(Clone, Debug)]
pub enum Number {
    Constant(f64),
    /// A constant for each kilogram of the car's mass.
    PerKg(f64),
    Column(Column),
    /// A column of a trace that is none of ours.
    Extra(String),
    /// 1 where the condition holds, and otherwise 0.
    Holds(Box<Test>),
    Changed(fn(f64) -> f64, Box<Number>),
    Combined(fn(f64, f64) -> f64, Box<[Number; 2]>),
}

#[derive(Clone, Debug)]
pub enum Test {
    Event(EventKind),
    Not(Box<Test>),
    Both(Box<[Test; 2]>),
    Either(Box<[Test; 2]>),
    Compared(fn(f64, f64) -> bool, [Number; 2]),
}

impl Number {
    pub fn value(&self, tick: &impl Context, row: &Row) -> f64 {
        match self {
            Self::Constant(number) => *number,
            Self::PerKg(number) => number * tick.mass(),
            Self::Column(column) => row[*column],
            Self::Holds(test) => test.holds(tick, row).into(),
            Self::Extra(name) => tick.extra(name),
            Self::Changed(change, inner) => change(inner.value(tick, row)),
            Self::Combined(combine, pair) => {
                combine(pair[0].value(tick, row), pair[1].value(tick, row))
            }
        }
    }
}

impl Test {
    pub fn holds(&self, tick: &impl Context, row: &Row) -> bool {
        match self {
            Self::Event(kind) => tick.shows(*kind),
            Self::Not(inner) => !inner.holds(tick, row),
            Self::Both(pair) => pair.iter().all(|test| test.holds(tick, row)),
            Self::Either(pair) => pair.iter().any(|test| test.holds(tick, row)),
            Self::Compared(compare, [a, b]) => {
                // No comparison with an empty cell holds, not even `!=`.
                let a = a.value(tick, row);
                let b = b.value(tick, row);
                !a.is_nan() && !b.is_nan() && compare(a, b)
            }
        }
    }
}
