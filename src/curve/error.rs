//! Why a curve cannot be built.

use super::MAX_COORDINATE;

/// What is wrong with the keys or points of a curve. Each message ends with a suggested fix.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    /// Too few distinct points or keys.
    #[error("the curve needs at least {needed} different points and has {found}; add more")]
    TooFewPoints {
        /// How many points or keys there are.
        found: usize,
        /// How many are needed.
        needed: usize,
    },
    /// A number is infinite, NaN or absurdly large.
    #[error(
        "a number is not finite or is absurdly large; keep coordinates within ±{MAX_COORDINATE} m"
    )]
    BadNumber {
        /// Which key or point, from 0.
        index: usize,
    },
    /// Two keys share a time.
    #[error("two keys have t = {t}; give each key its own t")]
    EqualTimes {
        /// The later of the two keys, from 0.
        index: usize,
        /// The time they share.
        t: f64,
    },
    /// No segment can be sampled, or none of them goes anywhere.
    #[error(
        "the curve has no length to ride; give it keys at different places, \
         and at least four if they are catmull_rom, whose first and last only set the end tangents"
    )]
    NoLength,
    /// An up vector does not say which way is up.
    #[error("the up vector is zero or lies along the track; point it at the rider's head")]
    UpAlongTangent {
        /// Which up vector, from 0.
        index: usize,
    },
    /// The curve would take an unreasonable amount of memory.
    #[error("the curve has too much fine detail to measure; raise `smooth`, or use fewer points")]
    TooDetailed,
}

impl CurveError {
    /// The key or point at fault, counted from 0, where there is one.
    pub fn index(&self) -> Option<usize> {
        match *self {
            Self::BadNumber { index }
            | Self::EqualTimes { index, .. }
            | Self::UpAlongTangent { index } => Some(index),
            _ => None,
        }
    }
}
