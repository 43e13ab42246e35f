//! Heartline, a roller-coaster ride inspector for the terminal, as a library.
//!
//! A [`Track`] is opened from a file or a sample. A [`Ride`] on it is taken a [`Tick`] at a time or
//! to its end, and comes to a [`Summary`] with its [`Event`]s and its [`Verdict`]. An [`Audit`]
//! finds what is wrong in the trace of another solver.
//!
//! ```
//! use heartline::{End, Track};
//!
//! fn main() -> Result<(), heartline::Error> {
//!     let mut track = Track::open("circuit")?; // A sample's name, or any file that the program opens.
//!     track.set("friction", 0.02)?;
//!
//!     let mut ride = track.ride();
//!     while ride.now().speed() < 20.0 && ride.step().is_ok() {}
//!     println!("20 m/s after {:.1} s", ride.now().time());
//!
//!     let summary = ride.finish();
//!     assert_eq!(summary.end(), Some(End::FINISHED));
//!     println!("{}", summary.verdict());
//!     for event in summary.events() {
//!         println!("{:6.2} s  {event}", event.time());
//!     }
//!
//!     let audit = Track::open("camelback")?.audit("leak")?;
//!     assert_eq!(audit.findings().next().map(|finding| finding.tick()), Some(568));
//!     Ok(())
//! }
//! ```
//!
//! The default feature, `cli`, is the program itself. With `default-features = false` no terminal,
//! argument or drawing crate is built.
//!
//! # The solver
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
//! Each imports only from those above it.
//!
//! | Module | Its one job |
//! |---|---|
//! | `stats` | Medians and quantiles |
//! | `curve` | Geometry: keys and points to position, derivatives, arc length and frames |
//! | `solver` | One step of physics |
//! | `text` | Numbers, units and harmless text |
//! | `files` | Encodings, tables, errors, and writing a file without losing one |
//! | `recording` | The forces of a real ride, from a phone or a logger |
//! | `track` | A track with its settings and zones, and the file formats |
//! | `tick` | One tick as data: a readout, a row of columns, and the kinds of event |
//! | `trace` | Reading another solver's rows |
//! | `live` | Running a solver, and following its output or its file as it grows |
//! | `audit` | That solver's method, forces and bugs |
//! | `ride` | A whole run: events, limits, summary, history and breakpoints |
//! | `trials` | Riding one track many times |
//! | `optimise` | Reshaping a track until it finishes, passes and costs less |
//! | `library` | The public methods of tracks, rides and audits |
//! | `words` | Every result in words, for all three front ends |
//! | `report` | A run as a page or a picture |
//! | `tui` | The inspector: key, action, state, draw |
//! | `cli` | Arguments and the headless commands |

#![cfg_attr(not(test), warn(clippy::disallowed_methods))]

mod audit;
#[cfg(feature = "cli")]
mod cli;
mod curve;
mod files;
mod library;
#[cfg(feature = "cli")]
mod live;
mod optimise;
mod recording;
#[cfg(feature = "cli")]
mod report;
mod ride;
mod solver;
mod stats;
#[cfg(test)]
mod testing;
mod text;
mod tick;
mod trace;
mod track;
mod trials;
#[cfg(feature = "cli")]
mod tui;
mod words;

pub use audit::AuditVerdict;
/// The binary's entry point, and no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
pub use curve::{Curve, CurveError};
pub use files::{ErrorKind, FileError as Error};
pub use library::{Audit, Forces, Tick};
pub use ride::limits::Verdict;
pub use ride::{Event, Ride, Summary};
pub use solver::{
    Bank, ComPos, Float, FrictionModel, Halt, HeartPos, Ledger, Method, ONE_G, PhysicsStateV3,
    SeatState, StepInfo, StepPlan, TrainError, Zone,
};
pub use tick::{End, EventKind};
pub use track::Track;
pub use {nalgebra, splines};

/// The README's program is run with the other examples.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
