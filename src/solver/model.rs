//! Everything about a car and its track that stays fixed during a ride.

use std::sync::Arc;

use nalgebra::Vector3;

use super::{Float, Train, Zone};
use crate::curve::DistanceProfile;

/// One g, m/s², whatever the ride's own gravity.
pub const ONE_G: f64 = 9.80665;

/// Where the sphere of reachable positions is centred.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Centred on `x + g·dt²`. First order, and loses `½·m·g²·dt²` of energy at every step.
    #[default]
    V3,
    /// Centred on `x + ½·g·dt²`. Second order, with friction and zones too, and conserves energy.
    Verlet,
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

/// Units are SI. The stages work per kilogram throughout, so only the ledger needs the mass.
#[derive(Clone, Debug)]
pub struct CarModel<T> {
    pub method: Method,
    /// Whether even `verlet` takes every force but gravity from the start of a sub-step, as `v3`
    /// does. `lay_bank` sets this to compute a train's bank.
    pub is_forced_first_order: bool,
    pub mass: T,
    /// `g` in the derivations.
    pub gravity: Vector3<T>,
    /// `o`: from the heartline down to the centre of mass.
    pub offset: T,
    /// The moment of inertia, which is the same about every axis.
    pub inertia: T,
    /// The friction coefficient along the track.
    pub friction: DistanceProfile,
    pub friction_model: FrictionModel,
    /// The drag coefficient along the track, 1/m.
    pub drag: DistanceProfile,
    /// The zones as they lie on the track, in the order in which they act.
    pub track_zones: Vec<Zone>,
    /// The zones as they act on this car. In a train, each is extended to act while any car is in
    /// it.
    pub zones: Vec<Zone>,
    /// Where the `zones` begin and end, in ascending order.
    pub zone_ends: Vec<f64>,
    pub train: Option<Arc<Train>>,
    /// Where the ride begins, in metres along the heartline.
    pub start: f64,
    pub laps: u32,
    /// The length of the track, if it is closed.
    pub lap_length: Option<f64>,
    /// `k`: the weight that the `blend` bank gives to the present normal. The ideal normal has 1.
    pub blend_weight: T,
}

impl<T: Float> CarModel<T> {
    /// Whether the forces and the roll are taken at the middle of a sub-step, and not at its start.
    pub fn is_second_order(&self) -> bool {
        self.method == Method::Verlet && !self.is_forced_first_order
    }

    /// `J`: the moment of inertia of each kilogram, m².
    pub fn inertia_per_kg(&self) -> T {
        self.inertia / self.mass
    }

    /// `o² + J`: each kilogram's moment of inertia about the heartline, round which a car rolls.
    pub fn roll_inertia(&self) -> T {
        self.offset * self.offset + self.inertia_per_kg()
    }
}
