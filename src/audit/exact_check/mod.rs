//! The exact check of a trace against its known track, for a solver of Heartline's own kind. Each
//! row must lie on the tube round the heartline, lie on the sphere that the row before could reach,
//! and have the energy that the method's drift law predicts. These three rules add to the general
//! checks, and are far more sensitive.
//!
//! `checker` puts our solver in each row's state (`reconstruct`) and compares it with the row
//! before (`row_pair`), and `energy_account` finds where the energy went. Before that, `calibrate`
//! finds the `drift_law` and the friction that the rows follow, and whether the exact check applies
//! at all. The `notices` say what had to be assumed.

mod calibrate;
mod checker;
mod drift_law;
mod energy_account;
mod notices;
mod reconstruct;
mod row_pair;

pub use checker::ExactChecker;
