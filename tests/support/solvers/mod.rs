//! A generator of healthy and broken solvers, and the audit's scores on their traces.
//!
//! The solvers move a point along a curve, as most that people write do. They share no code with
//! the program. A `case` is drawn from a seed, its `solver` rides its `curve`, and `score` audits
//! the printed trace with the real binary.

mod case;
mod curve;
mod score;
mod solver;

pub use case::{Bug, Case, Method, Style};
pub use score::{Scores, audit};
pub use solver::Trace;
