//! x
mod curve;
mod solver;
#[cfg(test)]
mod testing;
pub use curve::*;
pub use solver::*;
pub use {nalgebra, splines};
