//! Frozen: what release 0.3.0 added to the second. Every later release passes this folder unedited.
//!
//! It shares no code with the other tests, so that they are free to change. That release wrote the
//! three files here: `brake.json` with `convert`, `brake.csv` with `run --csv`, and `thinned.csv`
//! with `run --csv --every 5 --select tick,t,com_x,com_y,com_z,speed`.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod library;
mod program;
