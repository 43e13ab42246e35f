//! Expressions on a tick: numbers such as `e_kin + e_pot`, and conditions such as `g_vert > 4`.
//!
//! `parse` turns text into the syntax tree in `tree`, which can be evaluated on any tick. `error`
//! says why a text cannot be parsed.

mod error;
mod parse;
#[cfg(test)]
mod tests;
mod tree;

use std::fmt;
use std::str::FromStr;

use crate::tick::{Column, Row};
pub use error::ExpressionError;
use parse::{InferredUnit, ParsedExpression, ParsedTerm};
pub use tree::EvalContext;
use tree::{BooleanExpr, NumericExpr};

/// A condition, which fires on each tick at which it becomes true.
#[derive(Clone, Debug)]
pub struct Breakpoint {
    text: String,
    condition: BooleanExpr,
    /// The columns that the condition names.
    pub columns: Vec<Column>,
    /// Whether the condition was true on the last tick that was checked.
    was_true: bool,
}

impl Breakpoint {
    /// Parses a condition. `extra_columns` are the names of a trace's own columns.
    pub fn parse(text: &str, extra_columns: &[String]) -> Result<Self, ExpressionError> {
        let mut list = parse::parse_list(text, extra_columns)?.into_iter();
        match (list.next(), list.next()) {
            (Some(ParsedExpression { text, term, columns }), None) => {
                Ok(Self { text, condition: term.into_condition()?, columns, was_true: false })
            }
            (_, second) => {
                let rest = second.map_or(text.into(), |second| second.text);
                Err(ExpressionError::ExpectedOperator { rest })
            }
        }
    }

    /// Whether the condition becomes true on this tick. Call this for every tick in order, starting
    /// from a new breakpoint or a [`Self::reset`].
    pub fn check_triggered(&mut self, tick: &impl EvalContext, row: &Row) -> bool {
        let is_true = self.condition.evaluate(tick, row);
        let was_true = std::mem::replace(&mut self.was_true, is_true);
        is_true && !was_true
    }

    pub fn reset(&mut self) {
        self.was_true = false;
    }
}

impl FromStr for Breakpoint {
    type Err = ExpressionError;

    fn from_str(text: &str) -> Result<Self, ExpressionError> {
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
    number: NumericExpr,
}

impl Expression {
    pub fn parse_list(text: &str, extra_columns: &[String]) -> Result<Vec<Self>, ExpressionError> {
        let expression = |ParsedExpression { text, term, .. }| match term {
            ParsedTerm::Number(number, InferredUnit::Column(unit)) => Self { text, unit, number },
            ParsedTerm::Number(number, _) => Self { text, unit: "", number },
            ParsedTerm::Condition(condition) => {
                Self { text, unit: "", number: NumericExpr::Indicator(Box::new(condition)) }
            }
        };
        Ok(parse::parse_list(text, extra_columns)?.into_iter().map(expression).collect())
    }

    pub fn evaluate(&self, tick: &impl EvalContext, row: &Row) -> f64 {
        self.number.evaluate(tick, row)
    }
}
