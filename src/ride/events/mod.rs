//! Events: what deserves a look, and where.
//!
//! `detect` tells what a tick shows as it is taken. The `log` joins like ticks into one `event`, and
//! keeps a trace's `largest` findings.

pub mod detect;
pub mod event;
pub mod largest;
pub mod log;
