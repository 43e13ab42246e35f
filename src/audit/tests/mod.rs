//! Audits of our own rides, and of small solvers with other methods.

mod any_solver;
mod bead_solver;
mod own_rides;
