//! Making the car one of a train.

use std::sync::Arc;

use super::PhysicsStateV3;
use crate::curve::{Curve, CurveError};
use crate::solver::bank::authored_pose;
use crate::solver::pose::cast_curve_point;
use crate::solver::{Bank, Float, Method, SeatState, Train, TrainError, to_f64_vector};

/// `lay_bank` rides in steps of this many seconds, and takes at most `LAY_BANK_MAX_STEPS` of them.
const LAY_BANK_DT: f64 = 0.002;
const LAY_BANK_MAX_STEPS: usize = 1_000_000;
/// Metres between the normals that `lay_bank` keeps, and metres before a closed curve's seam in
/// which the bank returns to its starting value.
const UP_VECTOR_SPACING: f64 = 0.2;
const SEAM_BLEND_LENGTH: f64 = 10.0;

impl<T: Float> PhysicsStateV3<T> {
    /// Makes this the car `seat`, from 0 at the front, of a train of `cars` that share its mass and
    /// inertia. They are `spacing` metres apart along the path of their centres of mass.
    ///
    /// The back car goes to the start of an open curve, or the front car to that of a closed one,
    /// and the ride ends when the front car does. A zone acts while any car is in it. The bank must
    /// be [`Bank::Authored`], and stay so: see [`lay_bank`](Self::lay_bank).
    pub fn with_train(
        self,
        cars: usize,
        spacing: f64,
        seat: usize,
        curve: &Curve,
    ) -> Result<Self, TrainError> {
        if (cars, seat) == (1, 0) {
            return Ok(self.with_model_change(|model| model.train = None));
        } else if self.bank != Bank::Authored {
            return Err(TrainError::LooseBank);
        }
        let offset = self.model.offset.into();
        let train = Train::new(curve, offset, cars, spacing, seat, self.model.start)?;
        Ok(self.with_shared_train(Arc::new(train), curve))
    }

    pub(crate) fn with_shared_train(mut self, train: Arc<Train>, curve: &Curve) -> Self {
        self.car.pose = authored_pose(curve, &cast_curve_point(&curve.point_at_s(train.start, 0)));
        self.u = curve.u_at_location(&self.car.pose.point.location);
        self.prev_u = self.u;
        self.bank = Bank::Authored;
        self.with_model_change(|model| model.train = Some(train))
    }

    /// `curve` with the bank that this one car takes on it, and how many metres of it that covers.
    /// Beyond the point that the car reaches, the bank is held constant.
    pub fn lay_bank(&self, curve: &Curve) -> Result<(Curve, f64), CurveError> {
        // The bank is part of the track that `v3` rides, so it must not move when `verlet` is
        // refined.
        let first_order =
            self.clone().with_model_change(|model| model.is_forced_first_order = true);
        let mut car = first_order.with_method(Method::Verlet).with_laps(1);
        let seam_length =
            if curve.is_closed() { SEAM_BLEND_LENGTH.min(0.1 * curve.length()) } else { 0.0 };
        let finish = curve.finish_distance(self.model.start, 1);
        let up_vector_at = |car: &Self| (car.u, to_f64_vector(&car.heartline_normal()));
        let mut ups = vec![up_vector_at(&car)];
        let mut last_kept_s = car.s();
        let mut reached = car.s();
        for _ in 0..LAY_BANK_MAX_STEPS {
            if car.step(T::of(LAY_BANK_DT), curve).is_err() || car.s() < reached {
                break;
            }
            reached = car.s();
            if reached >= last_kept_s + UP_VECTOR_SPACING && reached <= finish - seam_length {
                ups.push(up_vector_at(&car));
                last_kept_s = reached;
            }
        }
        Ok((curve.clone().with_up_vectors(&ups)?, reached))
    }

    /// Every car, from the front to the back.
    pub fn seats(&self) -> impl Iterator<Item = SeatState<T>> {
        (0..self.model.train.as_ref().map_or(1, |train| train.cars)).map(|car| self.seat_state(car))
    }

    pub(crate) fn seat_state(&self, car: usize) -> SeatState<T> {
        let train = self.model.train.as_ref();
        train.map_or_else(
            || self.car.seat_state(),
            |train| train.seat_state(&self.model, &self.car, car),
        )
    }
}
