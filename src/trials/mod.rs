//! Riding one track many times, with its settings changed.
//!
//! `converge` rides a ladder of time steps, and `advice` tries what would mend a bad ending.

mod advice;
pub mod converge;

pub use advice::advice;
