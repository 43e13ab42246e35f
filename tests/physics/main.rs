//! The solver, through the library's public interface, against closed forms.
//!
//! `cargo test --test physics -- --nocapture` prints the worst error of each case.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod closed_forms;
mod ledger;
mod long_steps;
mod random;
mod regimes;
mod step;
mod tracks;
mod trains;

use heartline::nalgebra::Vector3;
use heartline::{Curve, Float, Halt, Method, ONE_G as G, PhysicsStateV3};

type Vec3 = Vector3<f64>;
type Car = PhysicsStateV3<f64>;

const DT: f64 = 0.001;
const MASS: f64 = 500.0;

/// A `verlet` car under Earth's gravity.
fn car(curve: &Curve, offset: f64, friction: f64, speed: f64) -> Car {
    let mut car =
        Car::new(MASS, -Vec3::y() * G, curve, offset, friction).with_method(Method::Verlet);
    car.set_speed(speed);
    car
}

/// Steps until the car halts, or for `seconds`, calling `on_tick` after every tick.
fn ride_for<T: Float>(
    seconds: f64,
    car: &mut PhysicsStateV3<T>,
    curve: &Curve,
    dt: f64,
    mut on_tick: impl FnMut(&PhysicsStateV3<T>),
) -> Option<Halt> {
    while car.time() < seconds {
        if let Err(halt) = car.step(T::of(dt), curve) {
            return Some(halt);
        }
        on_tick(car);
    }
    None
}

/// Rides to the end of the track.
#[track_caller]
fn ride_to_finish<T: Float>(
    mut car: PhysicsStateV3<T>,
    curve: &Curve,
    dt: f64,
    on_tick: impl FnMut(&PhysicsStateV3<T>),
) -> PhysicsStateV3<T> {
    assert_eq!(ride_for(600.0, &mut car, curve, dt, on_tick), Some(Halt::Finished));
    car
}

/// The largest error seen, which must stay within a tolerance.
#[derive(Default)]
struct MaxError(f64);

impl MaxError {
    #[track_caller]
    fn record(&mut self, error: f64) {
        assert!(error.is_finite());
        self.0 = self.0.max(error.abs());
    }

    #[track_caller]
    fn assert_within(self, tolerance: f64, label: &str) {
        println!("{label}: {:.1e}", self.0);
        assert!(self.0 <= tolerance, "{label} is off by {:e}, over {tolerance:e}", self.0);
    }
}
