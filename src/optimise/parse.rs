//! Reading the optimiser's options from text.

use crate::text::{Quantity, UnitMismatch, quote_for_message};
use std::ops::Range;

/// Why the text of an option cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum OptimiseOptionError {
    #[error("{} is not a distance above 0; give one such as 2m", quote_for_message(.0))]
    NotADistance(String),
    #[error("{} is not a stretch of track; give one such as 80..140m", quote_for_message(.0))]
    NotARange(String),
    #[error(
        "FROM must be 0 or more, and less than TO; split a range that crosses a circuit's start \
         into two"
    )]
    InvalidBounds,
    #[error(transparent)]
    Unit(#[from] UnitMismatch),
}

/// Parses a distance such as `2m` or `6ft` into metres.
pub fn parse_max_move(text: &str) -> Result<f64, OptimiseOptionError> {
    match Quantity::parse(text) {
        Some(quantity) if quantity.number > 0.0 => Ok(quantity.in_unit("m")?),
        _ => Err(OptimiseOptionError::NotADistance(text.into())),
    }
}

/// Parses `FROM..TO` into metres. A unit on `TO` alone applies to both.
pub fn parse_fixed_range(text: &str) -> Result<Range<f64>, OptimiseOptionError> {
    let not_a_range = || OptimiseOptionError::NotARange(text.into());
    let (from, to) = text.split_once("..").ok_or_else(not_a_range)?;
    let (from, to) = Quantity::parse(from).zip(Quantity::parse(to)).ok_or_else(not_a_range)?;
    let from = Quantity { unit: from.unit.or(to.unit), ..from };
    let metres = from.in_unit("m")?..to.in_unit("m")?;
    if metres.start < 0.0 || metres.is_empty() {
        return Err(OptimiseOptionError::InvalidBounds);
    }
    Ok(metres)
}
