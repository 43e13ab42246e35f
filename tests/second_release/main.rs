//! Frozen: what release 0.2.0 added to the first. Every later release passes this folder unedited.
//!
//! It shares no code with the other tests, so that they are free to change. `train.csv` is what
//! that release wrote for `run train.json --csv train.csv`.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod library;
mod program;
