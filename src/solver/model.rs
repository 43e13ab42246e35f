//! Everything about a car and its track that stays fixed during a ride.

use nalgebra::Vector3;

use super::{Float, Zone};
use crate::curve::{BarrierKind, Curve, Profile};
use crate::solver::Halt;

/// Where the sphere of reachable positions is centred.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// On `x + g·dt²`. First order, and loses `½·m·g²·dt²` of energy at every step.
    #[default]
    V3,
    /// On `x + ½·g·dt²`. Second order, and conserves energy.
    Verlet,
}

impl Method {
    /// The share of `g·dt²` by which the sphere's centre falls.
    #[inline(always)]
    pub(super) fn fall_share(self) -> f64 {
        match self {
            Self::V3 => 1.0,
            Self::Verlet => 0.5,
        }
    }
}

/// How the car chooses its bank.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bank {
    /// Follow the ideal normal a moment ahead, with bounded roll.
    Auto,
    /// Take the reachable normal nearest the ideal one. It shakes, and worse at a smaller `dt`.
    Instant,
    /// Follow the curve's own up vectors, or its twist-free frame if it has none.
    Authored,
}

/// What the friction coefficient multiplies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrictionModel {
    /// The track's normal force.
    #[default]
    Load,
    /// The car's weight, as in FVD++ and KexEdit.
    Weight,
}

#[derive(Clone, Debug)]
pub struct Model<T> {
    pub method: Method,
    pub bank: Bank,
    pub mass: T,
    pub gravity: Vector3<T>,
    /// The length of `gravity`.
    pub weight: T,
    pub offset: T,
    pub inertia: T,
    /// Inertia over mass, m². The solver works per kilogram throughout.
    pub gyration: T,
    pub friction: Profile,
    pub friction_model: FrictionModel,
    pub drag: Profile,
    pub zones: Vec<Zone>,
    pub laps: u32,
}

impl<T: Float> Model<T> {
    /// How far gravity alone carries the car in `dt`.
    #[inline(always)]
    pub fn fall(&self, dt: T) -> Vector3<T> {
        self.gravity * (T::of(self.method.fall_share()) * dt * dt)
    }

    /// Twice the energy of rolling at 1 rad/s, per kilogram, m².
    #[inline(always)]
    pub fn roll_inertia(&self) -> T {
        self.offset * self.offset + self.gyration
    }

    /// The last place a car can reach going forward or back, in metres, and what it meets there.
    #[inline(always)]
    pub fn limit(&self, curve: &Curve, forward: bool) -> (f64, Halt) {
        let finish = curve.length() * if curve.is_closed() { f64::from(self.laps) } else { 1.0 };
        match curve.barrier().map(|barrier| (barrier.s, barrier.kind)) {
            _ if !forward => (0.0, Halt::RolledBack),
            Some((s, BarrierKind::Gap)) => (s, Halt::Gap),
            Some((s, BarrierKind::Corner)) if s < finish => (s, Halt::Corner),
            _ => (finish, Halt::Finished),
        }
    }
}
