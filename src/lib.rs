//! x
mod curve;
#[cfg(test)]
mod testing;
pub use curve::*;
