//! The notable occurrences of a ride, and where they happen.
//!
//! `detect` finds the events of each tick. The `log` merges similar ticks into one `event`, and
//! keeps a trace's `largest` findings.

pub mod detect;
pub mod event;
pub mod largest;
pub mod log;
