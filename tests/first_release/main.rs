//! Frozen: what release 0.1.0 promised. Every later release passes this folder unedited.
//!
//! It shares no code with the other tests, so that they are free to change.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod library;
mod program;
