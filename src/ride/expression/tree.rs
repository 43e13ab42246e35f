//! The syntax tree of an expression, and its evaluation on a tick.

use crate::tick::{Column, EventKind, Row};

/// The data about a tick that an expression needs, besides the tick's row.
pub trait EvalContext {
    /// The car's mass, kg.
    fn mass(&self) -> f64;
    /// The value in one of a trace's own, non-standard columns, or NaN if there is no such column.
    fn extra_column(&self, name: &str) -> f64;
    fn has_event(&self, kind: EventKind) -> bool;
}

#[derive(Clone, Debug)]
pub enum NumericExpr {
    Constant(f64),
    /// An energy in J/kg, which is multiplied by the car's mass.
    PerKg(f64),
    Column(Column),
    /// One of a trace's own, non-standard columns, by name.
    Extra(String),
    /// 1 where the condition holds, and otherwise 0.
    Indicator(Box<BooleanExpr>),
    Unary(fn(f64) -> f64, Box<NumericExpr>),
    Binary(fn(f64, f64) -> f64, Box<[NumericExpr; 2]>),
}

#[derive(Clone, Debug)]
pub enum BooleanExpr {
    Event(EventKind),
    Not(Box<BooleanExpr>),
    And(Box<[BooleanExpr; 2]>),
    Or(Box<[BooleanExpr; 2]>),
    Comparison(fn(f64, f64) -> bool, [NumericExpr; 2]),
}

impl NumericExpr {
    pub fn evaluate(&self, tick: &impl EvalContext, row: &Row) -> f64 {
        match self {
            Self::Constant(number) => *number,
            Self::PerKg(number) => number * tick.mass(),
            Self::Column(column) => row[*column],
            Self::Indicator(condition) => condition.evaluate(tick, row).into(),
            Self::Extra(name) => tick.extra_column(name),
            Self::Unary(operation, inner) => operation(inner.evaluate(tick, row)),
            Self::Binary(operation, operands) => {
                operation(operands[0].evaluate(tick, row), operands[1].evaluate(tick, row))
            }
        }
    }
}

impl BooleanExpr {
    pub fn evaluate(&self, tick: &impl EvalContext, row: &Row) -> bool {
        match self {
            Self::Event(kind) => tick.has_event(*kind),
            Self::Not(inner) => !inner.evaluate(tick, row),
            Self::And(operands) => operands.iter().all(|condition| condition.evaluate(tick, row)),
            Self::Or(operands) => operands.iter().any(|condition| condition.evaluate(tick, row)),
            Self::Comparison(compare, [a, b]) => {
                // No comparison with an empty cell holds, not even `!=`.
                let a = a.evaluate(tick, row);
                let b = b.evaluate(tick, row);
                !a.is_nan() && !b.is_nan() && compare(a, b)
            }
        }
    }
}
