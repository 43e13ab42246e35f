//! Parses expressions by precedence climbing.

use super::error::ExpressionError;
use super::tree::{BooleanExpr, NumericExpr};
use crate::text::{Dimension, Quantity, Unit};
use crate::tick::{Column, EventKind};

/// The maximum length in characters, and the maximum nesting depth. They bound the recursion of
/// both parsing and evaluation.
pub const MAX_LENGTH: usize = 500;
pub const MAX_DEPTH: usize = 32;

#[derive(Clone, Copy)]
enum BinaryOperator {
    Or,
    And,
    Compare(fn(f64, f64) -> bool),
    /// Addition or subtraction.
    Add(fn(f64, f64) -> f64),
    /// Multiplication or division.
    Multiply(fn(f64, f64) -> f64),
}

impl BinaryOperator {
    fn combine_terms(
        self,
        left: ParsedTerm,
        right: ParsedTerm,
    ) -> Result<ParsedTerm, ExpressionError> {
        Ok(match self {
            Self::Or => ParsedTerm::Condition(BooleanExpr::Or(expect_conditions(left, right)?)),
            Self::And => ParsedTerm::Condition(BooleanExpr::And(expect_conditions(left, right)?)),
            Self::Compare(compare) => {
                let (operands, [left_unit, right_unit]) = expect_numbers(left, right)?;
                left_unit.unify(right_unit)?;
                ParsedTerm::Condition(BooleanExpr::Comparison(compare, operands))
            }
            Self::Add(add) => {
                let (operands, [left_unit, right_unit]) = expect_numbers(left, right)?;
                ParsedTerm::Number(
                    NumericExpr::Binary(add, Box::new(operands)),
                    left_unit.unify(right_unit)?,
                )
            }
            Self::Multiply(multiply) => {
                let (operands, units) = expect_numbers(left, right)?;
                let are_unitless = units == [InferredUnit::Unspecified; 2];
                let unit =
                    if are_unitless { InferredUnit::Unspecified } else { InferredUnit::Unknown };
                ParsedTerm::Number(NumericExpr::Binary(multiply, Box::new(operands)), unit)
            }
        })
    }
}

fn expect_conditions(
    left: ParsedTerm,
    right: ParsedTerm,
) -> Result<Box<[BooleanExpr; 2]>, ExpressionError> {
    Ok(Box::new([left.into_condition()?, right.into_condition()?]))
}

fn expect_numbers(
    left: ParsedTerm,
    right: ParsedTerm,
) -> Result<([NumericExpr; 2], [InferredUnit; 2]), ExpressionError> {
    let (left, left_unit) = left.into_number()?;
    let (right, right_unit) = right.into_number()?;
    Ok(([left, right], [left_unit, right_unit]))
}

/// Each operator's spelling, precedence and meaning. A spelling is listed before any that is a
/// prefix of it.
const OPERATORS: [(&str, u8, BinaryOperator); 15] = [
    ("||", 1, BinaryOperator::Or),
    ("or", 1, BinaryOperator::Or),
    ("&&", 2, BinaryOperator::And),
    ("and", 2, BinaryOperator::And),
    ("<=", 3, BinaryOperator::Compare(|a, b| a <= b)),
    (">=", 3, BinaryOperator::Compare(|a, b| a >= b)),
    ("==", 3, BinaryOperator::Compare(|a, b| a == b)),
    ("!=", 3, BinaryOperator::Compare(|a, b| a != b)),
    ("=", 3, BinaryOperator::Compare(|a, b| a == b)),
    ("<", 3, BinaryOperator::Compare(|a, b| a < b)),
    (">", 3, BinaryOperator::Compare(|a, b| a > b)),
    ("+", 4, BinaryOperator::Add(|a, b| a + b)),
    ("-", 4, BinaryOperator::Add(|a, b| a - b)),
    ("*", 5, BinaryOperator::Multiply(|a, b| a * b)),
    ("/", 5, BinaryOperator::Multiply(|a, b| a / b)),
];
const COMPARISON_PRECEDENCE: u8 = 3;
const UNARY_PRECEDENCE: u8 = 6;

pub enum ParsedTerm {
    Number(NumericExpr, InferredUnit),
    Condition(BooleanExpr),
}

/// What is known of a number's unit, so that a unit that was typed can be checked against it.
#[derive(Clone, Copy, PartialEq)]
pub enum InferredUnit {
    /// A number with no unit, which takes the unit of the other operand.
    Unspecified,
    /// The unit of a column, which is empty if it has none.
    Column(&'static str),
    /// The unit that the user typed after a number.
    Typed(Unit),
    /// A unit that is not tracked, such as that of a product or of a trace's own column.
    Unknown,
}

impl InferredUnit {
    /// The unit of two numbers that are added or compared, or an error if their units disagree.
    fn unify(self, other: Self) -> Result<Self, ExpressionError> {
        let dimension = |unit: Unit| match unit.dimension {
            Dimension::EnergyPerKg => Dimension::Energy,
            other => other,
        };
        match (self, other) {
            (Self::Typed(typed), Self::Column(column_unit))
            | (Self::Column(column_unit), Self::Typed(typed)) => {
                if Unit::from_name(column_unit).map(dimension) != Some(dimension(typed)) {
                    typed.conversion_factor_to(column_unit)?;
                }
                Ok(Self::Column(column_unit))
            }
            (Self::Unspecified, known) | (known, Self::Unspecified) => Ok(known),
            _ => Ok(if self == other { self } else { Self::Unknown }),
        }
    }
}

impl ParsedTerm {
    pub fn into_number(self) -> Result<(NumericExpr, InferredUnit), ExpressionError> {
        match self {
            Self::Number(number, unit) => Ok((number, unit)),
            Self::Condition(_) => Err(ExpressionError::ExpectedNumber),
        }
    }

    pub fn into_condition(self) -> Result<BooleanExpr, ExpressionError> {
        match self {
            Self::Condition(condition) => Ok(condition),
            Self::Number(..) => Err(ExpressionError::ExpectedCondition),
        }
    }
}

/// One expression, and the columns that it names.
pub struct ParsedExpression {
    pub text: String,
    pub term: ParsedTerm,
    pub columns: Vec<Column>,
}

/// The expressions of a list, with commas or only spaces between them. `extra_columns` are the
/// names of a trace's own columns.
pub fn parse_list(
    text: &str,
    extra_columns: &[String],
) -> Result<Vec<ParsedExpression>, ExpressionError> {
    if text.chars().nth(MAX_LENGTH).is_some() {
        return Err(ExpressionError::TooLong);
    }
    let text = text.replace('\u{2212}', "-");
    let lower = text.to_ascii_lowercase();
    let mut parser = ExpressionParser { rest: &lower, extra_columns, columns: Vec::new() };
    let mut list = Vec::new();
    loop {
        let start = lower.len() - parser.rest.len();
        let term = parser.parse_term(0, 0)?;
        let end = lower.len() - parser.rest.len();
        let normalised = Vec::from_iter(text[start..end].split_whitespace()).join(" ");
        list.push(ParsedExpression {
            text: normalised,
            term,
            columns: std::mem::take(&mut parser.columns),
        });
        match parser.rest.trim() {
            "" => return Ok(list),
            rest if !parser.eat(",") && !rest.starts_with(is_word_char) => {
                return Err(ExpressionError::ExpectedOperator { rest: rest.into() });
            }
            _ => {}
        }
    }
}

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

struct ExpressionParser<'a> {
    /// The text that has not been parsed yet.
    rest: &'a str,
    extra_columns: &'a [String],
    columns: Vec<Column>,
}

impl<'a> ExpressionParser<'a> {
    /// Moves past `token` if it is next, and is not just the start of a longer word.
    fn eat(&mut self, token: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(token);
        let after = after
            .filter(|after| !(token.ends_with(is_word_char) && after.starts_with(is_word_char)));
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    /// Parses a term whose operators bind at least as tightly as `min_precedence`.
    fn parse_term(
        &mut self,
        min_precedence: u8,
        depth: usize,
    ) -> Result<ParsedTerm, ExpressionError> {
        if depth > MAX_DEPTH {
            return Err(ExpressionError::TooDeep);
        }
        let mut left = self.parse_operand(depth + 1)?;
        while let Some(&(_, precedence, operator)) = OPERATORS
            .iter()
            .find(|(token, precedence, _)| *precedence >= min_precedence && self.eat(token))
        {
            let right = self.parse_term(precedence + 1, depth)?;
            left = operator.combine_terms(left, right)?;
        }
        Ok(left)
    }

    fn parse_operand(&mut self, depth: usize) -> Result<ParsedTerm, ExpressionError> {
        if self.eat("!") || self.eat("not") {
            Ok(ParsedTerm::Condition(BooleanExpr::Not(Box::new(
                self.parse_term(COMPARISON_PRECEDENCE, depth)?.into_condition()?,
            ))))
        } else if self.eat("-") {
            self.parse_unary(|number| 0.0 - number, depth)
        } else if self.eat("+") {
            self.parse_term(UNARY_PRECEDENCE, depth)
        } else if self.eat("abs") {
            self.parse_unary(f64::abs, depth)
        } else if self.eat("sqrt") {
            let (number, _) = self.parse_term(UNARY_PRECEDENCE, depth)?.into_number()?;
            Ok(ParsedTerm::Number(
                NumericExpr::Unary(f64::sqrt, Box::new(number)),
                InferredUnit::Unknown,
            ))
        } else if self.eat("(") {
            let inner = self.parse_term(0, depth)?;
            if self.eat(")") { Ok(inner) } else { Err(ExpressionError::UnclosedBracket) }
        } else {
            self.parse_atom()
        }
    }

    fn parse_unary(
        &mut self,
        operation: fn(f64) -> f64,
        depth: usize,
    ) -> Result<ParsedTerm, ExpressionError> {
        let (number, unit) = self.parse_term(UNARY_PRECEDENCE, depth)?.into_number()?;
        Ok(ParsedTerm::Number(NumericExpr::Unary(operation, Box::new(number)), unit))
    }

    /// Parses a number. If it has a unit, it is converted to the unit that columns of the same
    /// dimension use.
    fn parse_quantity(&mut self, text: &'a str) -> Result<ParsedTerm, ExpressionError> {
        let found =
            Quantity::parse_prefix(text).filter(|(_, rest)| !rest.starts_with(is_word_char));
        let (quantity, rest) = found.ok_or_else(|| {
            let word = text.split_whitespace().next().unwrap_or(text);
            ExpressionError::InvalidNumber(word.into())
        })?;
        self.rest = rest;
        let Some(unit) = quantity.unit else {
            return Ok(ParsedTerm::Number(
                NumericExpr::Constant(quantity.number),
                InferredUnit::Unspecified,
            ));
        };
        let number = match unit.dimension {
            Dimension::EnergyPerKg => NumericExpr::PerKg(quantity.number),
            Dimension::Acceleration => NumericExpr::Constant(quantity.in_unit("g")?),
            _ => NumericExpr::Constant(quantity.in_si()),
        };
        Ok(ParsedTerm::Number(number, InferredUnit::Typed(unit)))
    }

    fn parse_atom(&mut self) -> Result<ParsedTerm, ExpressionError> {
        let text = self.rest.trim_start();
        if text.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return self.parse_quantity(text);
        }
        self.rest = text.trim_start_matches(is_word_char);
        let word = &text[..text.len() - self.rest.len()];
        if let Some(kind) = EventKind::LIVE.into_iter().find(|kind| kind.name() == word) {
            Ok(ParsedTerm::Condition(BooleanExpr::Event(kind)))
        } else if let Ok(column) = Column::from_name(word) {
            if !self.columns.contains(&column) {
                self.columns.push(column);
            }
            Ok(ParsedTerm::Number(NumericExpr::Column(column), InferredUnit::Column(column.unit())))
        } else if self.extra_columns.iter().any(|name| name == word) {
            Ok(ParsedTerm::Number(NumericExpr::Extra(word.into()), InferredUnit::Unknown))
        } else if let Some(&kind) = EventKind::AFTER_RIDE.iter().find(|kind| kind.name() == word) {
            Err(ExpressionError::EventKnownAfterRide(kind))
        } else if text.is_empty() {
            Err(ExpressionError::UnexpectedEnd)
        } else if word.is_empty() {
            Err(ExpressionError::ExpectedOperand { rest: text.into() })
        } else {
            Err(ExpressionError::UnknownName(word.into()))
        }
    }
}
