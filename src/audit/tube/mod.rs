//! The finer checks that a track allows, for a solver of our own kind: the tube, the sphere, and
//! the drift law. These checks add to the general ones, and are far more sensitive.
//!
//! `state` puts our solver in each row's state (`derive`) and compares it with the row before
//! (`row_pair`), with an `account` of its energy. Before that, `calibrate` finds the `drift_law`
//! and the friction that the rows follow, and whether these checks apply at all. The `notices` say
//! what had to be assumed.

mod account;
mod calibrate;
mod derive;
mod drift_law;
mod notices;
mod row_pair;
mod state;

pub use state::TubeChecker;
