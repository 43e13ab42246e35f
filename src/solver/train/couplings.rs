//! What the other cars do to the seat's, and what their own riders feel. All is per kilogram.
//!
//! With `v = P·ṡ` for the one speed, each car's balance in `forces` becomes
//!
//! ```text
//! m·dv/dt = f + push + coupling       m = M/P²       f = (gravity − spinning + (m − 1)·swinging)/P
//! ```
//!
//! The couplings cancel over the train, so the means of `m`, `f` and the push give `dv/dt`.

use nalgebra::SVector;

use super::Train;
use crate::solver::forces::{Balance, balance, felt, resistance};
use crate::solver::pose::{Means, Resistance};
use crate::solver::rotation::{Motion, rotation};
use crate::solver::{Car, Float, Model, Pose, SeatState};

impl<T: Float> Pose<T> {
    /// Gives it the means of any train whose seat is here. `speed` serves only for friction and
    /// drag, so an estimate will do.
    pub fn couple(&mut self, model: &Model<T>, speed: T) {
        self.train = None;
        if let Some(train) = &model.train {
            self.train = Some(train.means(model, self, speed));
        }
    }

    /// The same pose, once it has been through [`Self::couple`].
    pub fn coupled(mut self, model: &Model<T>, speed: T) -> Self {
        self.couple(model, speed);
        self
    }

    /// The energy of the train's mean height above the seat's car, J/kg.
    pub fn coupled_potential(&self) -> T {
        self.train.map_or(T::zero(), |train| train.potential)
    }
}

/// One car's `m`, and its motion and balance when it goes forward at 1 m/s.
fn at_unit_speed<T: Float>(model: &Model<T>, pose: &Pose<T>) -> (T, Motion<T>, Balance<T>) {
    let rotation = rotation(model, pose, T::zero());
    let mass = rotation.effective_mass / rotation.path_squared;
    let motion = rotation.motion(T::of(0.5) * mass, T::one());
    (mass, motion, balance(model, pose, &rotation, &motion, T::zero()))
}

impl Train {
    fn means<T: Float>(&self, model: &Model<T>, seat: &Pose<T>, speed: T) -> Means<T> {
        let along = self.path.along(seat.s());
        let from = seat.centre_of_mass(model.offset);
        let terms = |pose: &Pose<T>, (m, unit, it): &(T, Motion<T>, Balance<T>)| {
            let [heart_speed, roll_rate] = [unit.heart_speed, unit.roll_rate].map(|it| it * speed);
            let Resistance { friction, drag, damping } =
                resistance(model, pose, &Motion { speed, heart_speed, roll_rate, ..*unit });
            let potential = model.gravity.dot(&(from - pose.centre_of_mass(model.offset)));
            let bending = ((*m - T::one()) * it.swinging - it.spinning) / it.path;
            SVector::from([potential, *m, it.gravity / it.path, bending, friction, drag, damping])
        };
        let own = at_unit_speed(model, seat);
        let mut sums = terms(seat, &own);
        for car in (0..self.cars).filter(|car| *car != self.seat) {
            let pose = self.pose(along, car);
            sums += terms(&pose, &at_unit_speed(model, &pose));
        }
        let [potential, mass, slope, bending, friction, drag, damping] =
            (sums / T::of(self.cars as f64)).into();
        Means {
            potential,
            mass,
            slope,
            bending,
            resistance: Resistance { friction, drag, damping },
            seat: (along, own.2.path, own.2.swinging),
        }
    }

    /// Any `car`, when the seat's is `own`.
    pub fn seat<T: Float>(&self, model: &Model<T>, own: &Car<T>, car: usize) -> SeatState<T> {
        let Some(Means { seat: (along, path, swinging), .. }) =
            own.pose.train.filter(|_| car != self.seat)
        else {
            return own.seat();
        };
        // As `P·P'·ṡ²` is the swinging term, every car has `dv/dt = P·s̈ + swinging/P`.
        let pose = self.pose(along, car);
        let speed = own.motion.speed;
        let accel = path * own.forces.heart_accel + swinging * speed * speed / path;
        let (_, unit, it) = at_unit_speed(model, &pose);
        let heart_accel = (accel - it.swinging * speed * speed / it.path) / it.path;
        SeatState::new(&pose, felt(model, &pose, unit.heart_speed * speed, heart_accel))
    }
}
