//! What a run of equal ticks has in common, worked out once.

use nalgebra::Vector3;

use super::float::Float;
use super::model::Model;
use super::steering::Agility;
use crate::curve::Curve;

#[derive(Clone, Copy, Debug)]
pub struct Stride<T> {
    /// The time step for the clock, and for the physics.
    pub seconds: f64,
    pub dt: T,
    pub per_second: f64,
    /// How far gravity alone carries the car.
    pub fall: Vector3<T>,
    /// The velocity that gravity adds in a step, times `dt`.
    pub kick: Vector3<T>,
    /// The square of that velocity, m²/s².
    pub kick_squared: T,
    /// The drift that the method's gravity term makes in one step on a sphere, J.
    pub drift: f64,
    /// The last place that a car going forward can reach, m.
    pub finish: f64,
    /// Whether friction or drag changes along the track.
    pub resistance_varies: bool,
    pub agility: Agility<T>,
}

impl<T: Float> Stride<T> {
    #[inline(always)]
    pub fn new(model: &Model<T>, curve: &Curve, seconds: f64) -> Self {
        let dt = T::of(seconds);
        let kick_squared = (model.weight * dt).powi(2);
        Self {
            seconds,
            dt,
            per_second: 1.0 / seconds,
            fall: model.fall(dt),
            kick: model.gravity * (dt * dt),
            kick_squared,
            drift: (0.5 - model.method.fall_share()) * model.mass.into() * kick_squared.into(),
            finish: model.limit(curve, true).0,
            resistance_varies: model.friction.varies() || model.drag.varies(),
            agility: Agility::new(model, dt),
        }
    }
}
