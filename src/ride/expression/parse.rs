//! Parses expressions by precedence climbing.

use super::error::ExpressionError;
use super::tree::{BooleanExpr, NumericExpr};
use crate::text::{Dimension, Quantity, Unit};
use crate::tick::{Column, EventKind};

/// The most characters and the most levels, which bound the recursion of both parsing and testing.
pub const MAX_LENGTH: usize = 500;
pub const MAX_DEPTH: usize = 32;

#[derive(Clone, Copy)]
enum BinaryOperator {
    Or,
    And,
    Compare(fn(f64, f64) -> bool),
    Add(fn(f64, f64) -> f64),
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
                let (pair, [first, second]) = expect_numbers(left, right)?;
                first.unify(second)?;
                ParsedTerm::Condition(BooleanExpr::Comparison(compare, pair))
            }
            Self::Add(add) => {
                let (pair, [first, second]) = expect_numbers(left, right)?;
                ParsedTerm::Number(NumericExpr::Binary(add, Box::new(pair)), first.unify(second)?)
            }
            Self::Multiply(multiply) => {
                let (pair, measures) = expect_numbers(left, right)?;
                let are_bare = measures == [InferredUnit::Bare; 2];
                let measure = if are_bare { InferredUnit::Bare } else { InferredUnit::Unknown };
                ParsedTerm::Number(NumericExpr::Binary(multiply, Box::new(pair)), measure)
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
    let (a, first) = left.into_number()?;
    let (b, second) = right.into_number()?;
    Ok(([a, b], [first, second]))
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
    /// A bare number, which is in whatever unit it meets.
    Bare,
    /// The unit of a column, which is empty if it has none.
    Column(&'static str),
    Typed(Unit),
    /// A product of units.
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
            (Self::Typed(typed), Self::Column(own)) | (Self::Column(own), Self::Typed(typed)) => {
                if Unit::from_name(own).map(dimension) != Some(dimension(typed)) {
                    typed.conversion_factor_to(own)?;
                }
                Ok(Self::Column(own))
            }
            (Self::Bare, known) | (known, Self::Bare) => Ok(known),
            _ => Ok(if self == other { self } else { Self::Unknown }),
        }
    }
}

impl ParsedTerm {
    pub fn into_number(self) -> Result<(NumericExpr, InferredUnit), ExpressionError> {
        match self {
            Self::Number(number, measure) => Ok((number, measure)),
            Self::Condition(_) => Err(ExpressionError::ExpectedNumber),
        }
    }

    pub fn into_condition(self) -> Result<BooleanExpr, ExpressionError> {
        match self {
            Self::Condition(test) => Ok(test),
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

/// The expressions of a list, with commas or only spaces between them. `extras` are the names of a
/// trace's own columns.
pub fn parse_list(text: &str, extras: &[String]) -> Result<Vec<ParsedExpression>, ExpressionError> {
    if text.chars().nth(MAX_LENGTH).is_some() {
        return Err(ExpressionError::TooLong);
    }
    let text = text.replace('\u{2212}', "-");
    let lower = text.to_ascii_lowercase();
    let mut parser = ExpressionParser { rest: &lower, extras, columns: Vec::new() };
    let mut list = Vec::new();
    loop {
        let start = lower.len() - parser.rest.len();
        let term = parser.parse_term(0, 0)?;
        let end = lower.len() - parser.rest.len();
        let own = Vec::from_iter(text[start..end].split_whitespace()).join(" ");
        list.push(ParsedExpression {
            text: own,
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
    rest: &'a str,
    extras: &'a [String],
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

    /// Parses a term whose operators bind at least as tightly as `strength`.
    fn parse_term(&mut self, strength: u8, depth: usize) -> Result<ParsedTerm, ExpressionError> {
        if depth > MAX_DEPTH {
            return Err(ExpressionError::TooDeep);
        }
        let mut left = self.parse_operand(depth + 1)?;
        while let Some(&(_, binds, operator)) =
            OPERATORS.iter().find(|(token, binds, _)| *binds >= strength && self.eat(token))
        {
            let right = self.parse_term(binds + 1, depth)?;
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
        change: fn(f64) -> f64,
        depth: usize,
    ) -> Result<ParsedTerm, ExpressionError> {
        let (number, measure) = self.parse_term(UNARY_PRECEDENCE, depth)?.into_number()?;
        Ok(ParsedTerm::Number(NumericExpr::Unary(change, Box::new(number)), measure))
    }

    /// A number with a unit is turned into the unit that columns of its kind have.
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
                InferredUnit::Bare,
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
        } else if self.extras.iter().any(|name| name == word) {
            Ok(ParsedTerm::Number(NumericExpr::Extra(word.into()), InferredUnit::Unknown))
        } else if let Some(&kind) = EventKind::AFTERWARD.iter().find(|kind| kind.name() == word) {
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
