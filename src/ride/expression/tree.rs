//! An expression once it has been read, and its value on a tick.

use crate::ride::{Column, Cursor, EventKind, Row};

#[derive(Clone, Debug)]
pub enum Number {
    Constant(f64),
    /// This much for each kilogram of the car.
    PerKg(f64),
    Column(Column),
    /// A column of a trace that is none of ours.
    Extra(String),
    /// 1 where it holds, and otherwise 0.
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
    pub fn value(&self, cursor: &Cursor, row: &Row) -> f64 {
        match self {
            Self::Constant(number) => *number,
            Self::PerKg(number) => number * cursor.mass,
            Self::Column(column) => row[*column],
            Self::Holds(test) => test.holds(cursor, row).into(),
            Self::Extra(name) => cursor.extra(name),
            Self::Changed(change, inner) => change(inner.value(cursor, row)),
            Self::Combined(combine, pair) => {
                combine(pair[0].value(cursor, row), pair[1].value(cursor, row))
            }
        }
    }
}

impl Test {
    pub fn holds(&self, cursor: &Cursor, row: &Row) -> bool {
        match self {
            Self::Event(kind) => cursor.events.shown.has(*kind),
            Self::Not(inner) => !inner.holds(cursor, row),
            Self::Both(pair) => pair.iter().all(|test| test.holds(cursor, row)),
            Self::Either(pair) => pair.iter().any(|test| test.holds(cursor, row)),
            Self::Compared(compare, [a, b]) => {
                // No comparison with an empty cell holds, not even `!=`.
                let (a, b) = (a.value(cursor, row), b.value(cursor, row));
                !a.is_nan() && !b.is_nan() && compare(a, b)
            }
        }
    }
}
