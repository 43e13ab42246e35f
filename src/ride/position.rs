//! A position in a ride as a user names it: a tick, a time or a distance.

use std::str::FromStr;

use crate::text::{Quantity, quote_for_message};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RidePosition {
    Tick(f64),
    Seconds(f64),
    /// A distance along the heartline.
    Metres(f64),
}

/// A text that is not a [`RidePosition`].
#[derive(Debug, thiserror::Error)]
#[error(
    "cannot go to {}; give a tick such as 6420, a time such as 6.4s, or a distance such as 118m",
    quote_for_message(.0)
)]
pub struct ParsePositionError(String);

impl FromStr for RidePosition {
    type Err = ParsePositionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let position = Quantity::parse(text).and_then(|quantity| match quantity.unit {
            None => (quantity.number.fract() == 0.0).then_some(Self::Tick(quantity.number)),
            Some(_) => (quantity.in_unit("s").map(Self::Seconds))
                .or(quantity.in_unit("m").map(Self::Metres))
                .ok(),
        });
        position.ok_or_else(|| ParsePositionError(text.into()))
    }
}
