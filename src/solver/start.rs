//! What one sub-step starts from.

use super::pose::cast_curve_point;
use super::{CarModel, CarState, Float, Halt};
use crate::curve::{BarrierKind, Curve, CurvePoint};

#[derive(Clone, Copy)]
pub struct SubStepStart<'a, T> {
    pub model: &'a CarModel<T>,
    pub curve: &'a Curve,
    pub car: &'a CarState<T>,
    /// The time step, s, in the clock's `f64`.
    pub seconds: f64,
}

impl<T: Float> SubStepStart<'_, T> {
    /// The time step in the solver's number type.
    pub fn dt(&self) -> T {
        T::of(self.seconds)
    }

    /// A copy with another time step.
    pub fn with_time_step(&self, seconds: f64) -> Self {
        Self { seconds, ..*self }
    }

    /// The speed at the end of the sub-step, predicted to the order of the method.
    pub fn speed_at_end(&self) -> T {
        let speed = self.car.motion.speed;
        if self.model.is_second_order() {
            let forces = &self.car.forces;
            (forces.lift_catch_speed.unwrap_or(speed) + forces.accel * self.dt()).max(T::zero())
        } else {
            speed
        }
    }

    /// The heartline `s` metres from its start.
    pub fn curve_point_at(&self, s: f64) -> CurvePoint<T> {
        cast_curve_point(&self.curve.point_at_s(s, self.car.pose.point.location.cell))
    }

    /// The `s` of the point `metres` from the car, in its direction of travel.
    pub fn s_ahead_by(&self, metres: f64) -> f64 {
        self.car.pose.s() + metres * self.car.motion.heading.into()
    }

    /// How far `s` is from the car, in its direction of travel.
    pub fn metres_to(&self, s: f64) -> f64 {
        (s - self.car.pose.s()) * self.car.motion.heading.into()
    }

    /// The last `s` that the car can reach on its heading, and why it halts there.
    pub fn end_of_travel(&self) -> (f64, Halt) {
        let finish = self.curve.finish_distance(self.model.start, self.model.laps);
        // An open track can be rolled back along to its very beginning.
        let beginning = if self.curve.is_closed() { self.model.start } else { 0.0 };
        let end = match self.curve.first_barrier().map(|barrier| (barrier.s, barrier.kind)) {
            _ if self.car.motion.heading < T::zero() => (beginning, Halt::RolledBack),
            Some((s, BarrierKind::Gap)) => (s, Halt::Gap),
            Some((s, BarrierKind::Corner)) if s < finish => (s, Halt::Corner),
            _ => (finish, Halt::Finished),
        };
        self.model.train.as_ref().map_or(end, |train| train.end_of_travel(end))
    }

    /// Metres from the car to [`Self::end_of_travel`].
    pub fn metres_to_end(&self) -> f64 {
        self.metres_to(self.end_of_travel().0)
    }
}
