//! Judging a ride against duration-dependent acceleration limits, after ASTM F2291.
//!
//! The `judge` filters the forces, and `slicer`s cut them into stretches beyond each level. Each
//! stretch is held against the `envelope`, and the `verdict` keeps the worst.

mod brief;
mod envelope;
mod filter;
mod finding;
mod judge;
mod reversal;
mod slicer;
#[cfg(test)]
mod tests;
mod verdict;

pub use envelope::{AXES, Direction, PAIRS, SHORTEST};
pub use judge::Judge;
pub use verdict::{Coverage, Verdict};
