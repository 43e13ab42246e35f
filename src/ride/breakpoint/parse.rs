//! Reading a condition, by precedence climbing.

use super::{Quantity, Test};
use crate::ride::{Column, Kind};
use crate::text::{nearest, quoted};

/// Characters. With the depth, it bounds the recursion of both parsing and testing.
const MAX_LENGTH: usize = 500;
const MAX_DEPTH: usize = 32;

#[derive(Clone, Copy)]
enum Operator {
    Either,
    Both,
    Compare(fn(f64, f64) -> bool),
    Combine(fn(f64, f64) -> f64),
}

/// Spelling, binding strength and meaning. A spelling comes before any that it begins with.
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
    ("+", 4, Operator::Combine(|a, b| a + b)),
    ("-", 4, Operator::Combine(|a, b| a - b)),
    ("*", 5, Operator::Combine(|a, b| a * b)),
    ("/", 5, Operator::Combine(|a, b| a / b)),
];
const COMPARISON: u8 = 3;
const TIGHTEST: u8 = 6;

enum Term {
    Quantity(Quantity),
    Test(Test),
}

impl Term {
    fn quantity(self) -> Result<Quantity, String> {
        match self {
            Self::Quantity(quantity) => Ok(quantity),
            Self::Test(_) => {
                Err("a condition stands where a number should; join conditions with && or ||"
                    .into())
            }
        }
    }

    fn test(self) -> Result<Test, String> {
        match self {
            Self::Test(test) => Ok(test),
            Self::Quantity(_) => {
                Err("a number stands where a condition should; compare it, as in `g_vert > 4`"
                    .into())
            }
        }
    }
}

pub fn condition(text: &str) -> Result<Test, String> {
    if text.chars().nth(MAX_LENGTH).is_some() {
        return Err(format!("the condition is too long; keep it to {MAX_LENGTH} characters"));
    }
    let text = text.to_lowercase().replace('\u{2212}', "-");
    let mut parser = Parser { rest: &text };
    let term = parser.term(0, 0)?;
    match parser.rest.trim() {
        "" => term.test(),
        rest => Err(format!(
            "cannot read from {}; expected an operator such as >, && or ||",
            quoted(rest)
        )),
    }
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

struct Parser<'a> {
    rest: &'a str,
}

impl Parser<'_> {
    /// Moves past `token` if it is next, and is not just the start of a longer word.
    fn eat(&mut self, token: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(token);
        let after = after.filter(|after| !(token.ends_with(is_word) && after.starts_with(is_word)));
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    /// Reads as far as operators bind at least as tightly as `strength`.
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
            left = match operator {
                Operator::Either => {
                    Term::Test(Test::Either(Box::new([left.test()?, right.test()?])))
                }
                Operator::Both => Term::Test(Test::Both(Box::new([left.test()?, right.test()?]))),
                Operator::Compare(compare) => {
                    Term::Test(Test::Compared(compare, [left.quantity()?, right.quantity()?]))
                }
                Operator::Combine(combine) => Term::Quantity(Quantity::Combined(
                    combine,
                    Box::new([left.quantity()?, right.quantity()?]),
                )),
            };
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Result<Term, String> {
        if self.eat("!") || self.eat("not") {
            Ok(Term::Test(Test::Not(Box::new(self.term(COMPARISON, depth)?.test()?))))
        } else if self.eat("-") {
            let pair = [Quantity::Number(0.0), self.term(TIGHTEST, depth)?.quantity()?];
            Ok(Term::Quantity(Quantity::Combined(|a, b| a - b, Box::new(pair))))
        } else if self.eat("+") {
            self.term(TIGHTEST, depth)
        } else if self.eat("abs") {
            Ok(Term::Quantity(Quantity::Abs(Box::new(self.term(TIGHTEST, depth)?.quantity()?))))
        } else if self.eat("(") {
            let inner = self.term(0, depth)?;
            if self.eat(")") { Ok(inner) } else { Err("a bracket is not closed; add `)`".into()) }
        } else {
            self.atom()
        }
    }

    fn atom(&mut self) -> Result<Term, String> {
        let text = self.rest.trim_start();
        let numeric = text.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let continues = |&(at, c): &(usize, char)| {
            is_word(c)
                || (numeric && (c == '.' || (matches!(c, '+' | '-') && text[..at].ends_with('e'))))
        };
        let word;
        (word, self.rest) = text.split_at(text.char_indices().take_while(continues).count());
        if numeric {
            let number = word.parse().ok().filter(|number: &f64| number.is_finite());
            let number = number.ok_or_else(|| {
                format!("{} is not a number; write it without a unit", quoted(word))
            })?;
            Ok(Term::Quantity(Quantity::Number(number)))
        } else if let Some(kind) = Kind::LIVE.into_iter().find(|kind| kind.name() == word) {
            Ok(Term::Test(Test::Event(kind)))
        } else if let Ok(column) = Column::named(word) {
            Ok(Term::Quantity(Quantity::Column(column)))
        } else {
            Err(unknown(word, text))
        }
    }
}

fn unknown(word: &str, rest: &str) -> String {
    let names = Column::ALL.map(Column::name).into_iter().chain(Kind::LIVE.map(Kind::name));
    match (word, nearest(word, names)) {
        ("", _) if rest.is_empty() => {
            "the condition is not finished; write one like `g_vert > 4`".into()
        }
        ("", _) => {
            format!("cannot read from {}; expected a number, a column or an event", quoted(rest))
        }
        ("peak" | "limit" | "end", _) => {
            format!("`{word}` is known only after the ride; compare a column, as in `g_vert > 4`")
        }
        (_, Some(name)) => {
            format!("there is no column or event {}; did you mean `{name}`?", quoted(word))
        }
        (_, None) => format!(
            "there is no column or event {}; use one such as g_vert, speed, drift or jitter",
            quoted(word)
        ),
    }
}
