//! Why a text is not an expression.

use super::parse::{MAX_DEPTH, MAX_LENGTH};
use crate::text::{UnitMismatch, closest_name, quote_for_message};
use crate::tick::{Column, EventKind};

/// A syntax or type error in an expression. Strings hold the user's own text.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ExpressionError {
    #[error("the expression is too long; keep it to {MAX_LENGTH} characters")]
    TooLong,
    #[error("the condition is nested too deeply; keep it to {MAX_DEPTH} levels")]
    TooDeep,
    #[error("the condition is not finished; write one like `g_vert > 4`")]
    UnexpectedEnd,
    #[error("a bracket is not closed; add `)`")]
    UnclosedBracket,
    #[error(
        "cannot read from {}; expected an operator such as >, && or ||",
        quote_for_message(rest)
    )]
    ExpectedOperator { rest: String },
    #[error(
        "cannot read from {}; expected a number, a column or an event",
        quote_for_message(rest)
    )]
    ExpectedOperand { rest: String },
    #[error("expected a number but found a condition; join conditions with && or ||")]
    ExpectedNumber,
    #[error("expected a condition but found a number; compare it, as in `g_vert > 4`")]
    ExpectedCondition,
    #[error("{} is not a number; write one like 4, 5ms, 100deg/s or 1J/kg", quote_for_message(.0))]
    InvalidNumber(String),
    #[error("there is no column or event {}; {}", quote_for_message(.0), suggest_name(.0))]
    UnknownName(String),
    #[error("`{}` is known only after the ride; compare a column, as in `g_vert > 4`", .0.name())]
    EventKnownAfterRide(EventKind),
    #[error(transparent)]
    Unit(#[from] UnitMismatch),
}

fn suggest_name(word: &str) -> String {
    let names = Column::all_named().map(Column::name).chain(EventKind::LIVE.map(EventKind::name));
    match closest_name(word, names) {
        Some(name) => format!("did you mean `{name}`?"),
        None => "use one such as g_vert, speed, drift or jitter".into(),
    }
}
