//! Parses expressions by precedence climbing.

use super::tree::{Number, Test};
use crate::text::{Dimension, Quantity, Unit, closest_name, quote_for_message};
use crate::tick::{Column, EventKind};

/// The most characters and the most levels, which bound the recursion of both parsing and testing.
const MAX_LENGTH: usize = 500;
const MAX_DEPTH: usize = 32;

#[derive(Clone, Copy)]
enum Operator {
    Either,
    Both,
    Compare(fn(f64, f64) -> bool),
    Add(fn(f64, f64) -> f64),
    Multiply(fn(f64, f64) -> f64),
}

impl Operator {
    fn join(self, left: Term, right: Term) -> Result<Term, String> {
        Ok(match self {
            Self::Either => Term::Test(Test::Either(tests(left, right)?)),
            Self::Both => Term::Test(Test::Both(tests(left, right)?)),
            Self::Compare(compare) => {
                let (pair, [first, second]) = numbers(left, right)?;
                first.beside(second)?;
                Term::Test(Test::Compared(compare, pair))
            }
            Self::Add(add) => {
                let (pair, [first, second]) = numbers(left, right)?;
                Term::Number(Number::Combined(add, Box::new(pair)), first.beside(second)?)
            }
            Self::Multiply(multiply) => {
                let (pair, measures) = numbers(left, right)?;
                let are_bare = measures == [Measure::Bare; 2];
                let measure = if are_bare { Measure::Bare } else { Measure::Unknown };
                Term::Number(Number::Combined(multiply, Box::new(pair)), measure)
            }
        })
    }
}

fn tests(left: Term, right: Term) -> Result<Box<[Test; 2]>, String> {
    Ok(Box::new([left.test()?, right.test()?]))
}

fn numbers(left: Term, right: Term) -> Result<([Number; 2], [Measure; 2]), String> {
    let (a, first) = left.number()?;
    let (b, second) = right.number()?;
    Ok(([a, b], [first, second]))
}

/// Each operator's spelling, precedence and meaning. A spelling is listed before any that is a
/// prefix of it.
const OPERATORS: [(&str, u8, Operator); 15] = [
    ("||", 1, Operator::Either),
    ("or", 1, Operator::Either),
    ("&&", 2, Operator::Both),
    ("and", 2, Operator::Both),
    ("<=", 3, Operator::Compare(|a, b| a <= b)),
    (">=", 3, Operator::Compare(|a, b| a >= b)),
    ("==", 3, Operator::Compare(|a, b| a == b)),
    ("!=", 3, Operator::Compare(|a, b| a != b)),
    ("=", 3, Operator::Compare(|a, b| a == b)),
    ("<", 3, Operator::Compare(|a, b| a < b)),
    (">", 3, Operator::Compare(|a, b| a > b)),
    ("+", 4, Operator::Add(|a, b| a + b)),
    ("-", 4, Operator::Add(|a, b| a - b)),
    ("*", 5, Operator::Multiply(|a, b| a * b)),
    ("/", 5, Operator::Multiply(|a, b| a / b)),
];
const COMPARISON_PRECEDENCE: u8 = 3;
const UNARY_PRECEDENCE: u8 = 6;

pub enum Term {
    Number(Number, Measure),
    Test(Test),
}

/// What is known of a number's unit, so that a unit that was typed can be checked against it.
#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    /// A bare number, which is in whatever unit it meets.
    Bare,
    /// The unit of a column, which is empty if it has none.
    Column(&'static str),
    Typed(Unit),
    /// A product of units.
    Unknown,
}

impl Measure {
    /// The unit of two numbers that are added or compared, or an error if their units disagree.
    fn beside(self, other: Self) -> Result<Self, String> {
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

impl Term {
    pub fn number(self) -> Result<(Number, Measure), String> {
        match self {
            Self::Number(number, measure) => Ok((number, measure)),
            Self::Test(_) => {
                Err("a condition stands where a number should; join conditions with && or ||"
                    .into())
            }
        }
    }

    pub fn test(self) -> Result<Test, String> {
        match self {
            Self::Test(test) => Ok(test),
            Self::Number(..) => {
                Err("a number stands where a condition should; compare it, as in `g_vert > 4`"
                    .into())
            }
        }
    }
}

/// One expression, and the columns that it names.
pub struct Parsed {
    pub text: String,
    pub term: Term,
    pub columns: Vec<Column>,
}

/// The expressions of a list, with commas or only spaces between them. `extras` are the names of a
/// trace's own columns.
pub fn list(text: &str, extras: &[String]) -> Result<Vec<Parsed>, String> {
    if text.chars().nth(MAX_LENGTH).is_some() {
        return Err(format!("the expression is too long; keep it to {MAX_LENGTH} characters"));
    }
    let text = text.replace('\u{2212}', "-");
    let lower = text.to_ascii_lowercase();
    let mut parser = Parser { rest: &lower, extras, columns: Vec::new() };
    let mut list = Vec::new();
    loop {
        let start = lower.len() - parser.rest.len();
        let term = parser.term(0, 0)?;
        let end = lower.len() - parser.rest.len();
        let own = Vec::from_iter(text[start..end].split_whitespace()).join(" ");
        list.push(Parsed { text: own, term, columns: std::mem::take(&mut parser.columns) });
        match parser.rest.trim() {
            "" => return Ok(list),
            rest if !parser.eat(",") && !rest.starts_with(is_word) => {
                return Err(no_operator(rest));
            }
            _ => {}
        }
    }
}

pub fn no_operator(rest: &str) -> String {
    format!("cannot read from {}; expected an operator such as >, && or ||", quote_for_message(rest))
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

struct Parser<'a> {
    rest: &'a str,
    extras: &'a [String],
    columns: Vec<Column>,
}

impl<'a> Parser<'a> {
    /// Moves past `token` if it is next, and is not just the start of a longer word.
    fn eat(&mut self, token: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(token);
        let after = after.filter(|after| !(token.ends_with(is_word) && after.starts_with(is_word)));
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    /// Parses a term whose operators bind at least as tightly as `strength`.
    fn term(&mut self, strength: u8, depth: usize) -> Result<Term, String> {
        if depth > MAX_DEPTH {
            return Err(format!(
                "the condition is nested too deeply; keep it to {MAX_DEPTH} levels"
            ));
        }
        let mut left = self.operand(depth + 1)?;
        while let Some(&(_, binds, operator)) =
            OPERATORS.iter().find(|(token, binds, _)| *binds >= strength && self.eat(token))
        {
            let right = self.term(binds + 1, depth)?;
            left = operator.join(left, right)?;
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Result<Term, String> {
        if self.eat("!") || self.eat("not") {
            Ok(Term::Test(Test::Not(Box::new(self.term(COMPARISON_PRECEDENCE, depth)?.test()?))))
        } else if self.eat("-") {
            self.changed(|number| 0.0 - number, depth)
        } else if self.eat("+") {
            self.term(UNARY_PRECEDENCE, depth)
        } else if self.eat("abs") {
            self.changed(f64::abs, depth)
        } else if self.eat("sqrt") {
            let (number, _) = self.term(UNARY_PRECEDENCE, depth)?.number()?;
            Ok(Term::Number(Number::Changed(f64::sqrt, Box::new(number)), Measure::Unknown))
        } else if self.eat("(") {
            let inner = self.term(0, depth)?;
            if self.eat(")") { Ok(inner) } else { Err("a bracket is not closed; add `)`".into()) }
        } else {
            self.atom()
        }
    }

    fn changed(&mut self, change: fn(f64) -> f64, depth: usize) -> Result<Term, String> {
        let (number, measure) = self.term(UNARY_PRECEDENCE, depth)?.number()?;
        Ok(Term::Number(Number::Changed(change, Box::new(number)), measure))
    }

    /// A number with a unit is turned into the unit that columns of its kind have.
    fn quantity(&mut self, text: &'a str) -> Result<Term, String> {
        let found = Quantity::parse_prefix(text).filter(|(_, rest)| !rest.starts_with(is_word));
        let (quantity, rest) = found.ok_or_else(|| {
            let word = text.split_whitespace().next().unwrap_or(text);
            format!("{} is not a number; write one like 4, 5ms, 100deg/s or 1J/kg", quote_for_message(word))
        })?;
        self.rest = rest;
        let Some(unit) = quantity.unit else {
            return Ok(Term::Number(Number::Constant(quantity.number), Measure::Bare));
        };
        let number = match unit.dimension {
            Dimension::EnergyPerKg => Number::PerKg(quantity.number),
            Dimension::Acceleration => Number::Constant(quantity.in_unit("g")?),
            _ => Number::Constant(quantity.in_si()),
        };
        Ok(Term::Number(number, Measure::Typed(unit)))
    }

    fn atom(&mut self) -> Result<Term, String> {
        let text = self.rest.trim_start();
        if text.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return self.quantity(text);
        }
        self.rest = text.trim_start_matches(is_word);
        let word = &text[..text.len() - self.rest.len()];
        if let Some(kind) = EventKind::LIVE.into_iter().find(|kind| kind.name() == word) {
            Ok(Term::Test(Test::Event(kind)))
        } else if let Ok(column) = Column::from_name(word) {
            if !self.columns.contains(&column) {
                self.columns.push(column);
            }
            Ok(Term::Number(Number::Column(column), Measure::Column(column.unit())))
        } else if self.extras.iter().any(|name| name == word) {
            Ok(Term::Number(Number::Extra(word.into()), Measure::Unknown))
        } else {
            Err(unknown(word, text))
        }
    }
}

fn unknown(word: &str, rest: &str) -> String {
    let names = Column::all_named().map(Column::name).chain(EventKind::LIVE.map(EventKind::name));
    match (word, closest_name(word, names)) {
        ("", _) if rest.is_empty() => {
            "the condition is not finished; write one like `g_vert > 4`".into()
        }
        ("", _) => {
            format!("cannot read from {}; expected a number, a column or an event", quote_for_message(rest))
        }
        _ if EventKind::AFTERWARD.iter().any(|kind| kind.name() == word) => {
            format!("`{word}` is known only after the ride; compare a column, as in `g_vert > 4`")
        }
        (_, Some(name)) => {
            format!("there is no column or event {}; did you mean `{name}`?", quote_for_message(word))
        }
        (_, None) => format!(
            "there is no column or event {}; use one such as g_vert, speed, drift or jitter",
            quote_for_message(word)
        ),
    }
}
