//! Events: what deserves a look, and where.
//!
//! Each tick shows some `kind`s, which `detect` tells as it is taken. The `log` joins like ticks
//! into events, each from one `moment` to another, and keeps a trace's `largest` findings.

pub mod detect;
pub mod largest;
pub mod log;
