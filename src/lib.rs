//! The solver behind Heartline, a roller-coaster ride inspector for the terminal.
//!
//! A [`Curve`] is the path of the rider's chest. A [`PhysicsStateV3`] is a car whose centre of
//! mass hangs a fixed offset from it, and so lives on a tube. At each step the car can reach a
//! sphere, and [`PhysicsStateV3::possible_positions`] gives the two places where that sphere cuts
//! the tube at one `u`.
//!
//! ```
//! use heartline::nalgebra::Vector3;
//! use heartline::splines::{Interpolation, Key, Spline};
//! use heartline::{Curve, Halt, PhysicsStateV3};
//!
//! // A falling bend. A Catmull-Rom spline's first and last keys only steer.
//! let points = [[-20, 21, 0], [0, 20, 0], [20, 14, 2], [38, 8, 14], [44, 6, 34]];
//! let keys = (0..).zip(points).map(|(t, point)| {
//!     Key::new(f64::from(t), Vector3::from(point.map(f64::from)), Interpolation::CatmullRom)
//! });
//! let curve = Curve::from_spline(&Spline::from_vec(keys.collect()), 5.0)?;
//!
//! let (mass, offset, friction, dt) = (500.0, 1.1, 0.02, 0.001);
//! let gravity = Vector3::new(0.0, -9.80665, 0.0);
//! let mut car = PhysicsStateV3::<f64>::new(mass, gravity, &curve, offset, friction);
//! car.set_speed(5.0);
//! for _ in 0..2000 {
//!     car.step(dt, &curve)?;
//! }
//!
//! // The next step ends on one of the two candidates at its own `u`.
//! let plan = car.plan_step(dt, &curve)?;
//! let candidates = car.possible_positions(&curve, dt, plan.u).ok_or("the sphere misses")?;
//! car.step(dt, &curve)?;
//! assert!(candidates.iter().any(|candidate| (candidate.0 - car.position().0).norm() < 1e-6));
//!
//! // `v3` loses ½·m·g²·dt² at every step, and the ledger shows it.
//! let law = -0.5 * mass * gravity.norm_squared() * dt * car.time();
//! assert!((car.ledger().drift() - law).abs() < 1e-6);
//!
//! while car.step(dt, &curve).is_ok() {}
//! assert_eq!(car.step(dt, &curve), Err(Halt::Finished));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The modules
//!
//! Each imports only from those above it. Only the first two have anything public.
//!
//! | Module | Its one job |
//! |---|---|
//! | `curve` | Geometry: keys and points to position, derivatives, arc length and frames |
//! | `solver` | One step of physics |
//! | `text` | Words, numbers and units for people |
//! | `files` | Encodings, tables, errors, and writing a file whole or not at all |
//! | `track` | A track with its settings and zones, and the file formats |
//! | `ride` | A whole run: history, columns, events, breakpoints, limits, convergence |
//! | `report` | A run as a page or a picture |
//! | `tui` | The inspector: key, action, state, draw |
//! | `cli` | Arguments and the headless commands |

#![cfg_attr(not(test), warn(clippy::disallowed_methods))]

mod cli;
mod curve;
mod files;
mod recording;
mod report;
mod ride;
mod solver;
#[cfg(test)]
mod testing;
mod text;
mod tick;
mod trace;
mod track;
mod trials;
mod tui;
mod words;

/// The binary's entry point, and no part of the library's interface.
#[doc(hidden)]
pub use cli::main;
pub use curve::{Curve, CurveError};
pub use solver::{
    Bank, ComPos, Float, FrictionModel, Halt, HeartPos, Ledger, Method, ONE_G, PhysicsStateV3,
    SeatState, StepInfo, StepPlan, TrainError, Zone,
};
pub use {nalgebra, splines};
