//! The other cars' effect on the seat's car, and what their riders feel. All is per kilogram.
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
use crate::solver::pose::{Means, Resistance, SeatTerms};
use crate::solver::rotation::{Motion, rotation};
use crate::solver::{Car, Float, Model, Pose, SeatState};

impl<T: Float> Pose<T> {
    /// Sets the means of the train whose seat is at this pose, if there is a train. `speed` is used
    /// only for friction and drag, so an estimate is enough.
    pub fn couple(&mut self, model: &Model<T>, speed: T) {
        self.train = None;
        if let Some(train) = &model.train {
            self.train = Some(train.means(model, self, speed));
        }
    }

    /// This pose after [`Self::update_train_means`].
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
struct AtUnitSpeed<T> {
    mass: T,
    motion: Motion<T>,
    balance: Balance<T>,
}

fn at_unit_speed<T: Float>(model: &Model<T>, pose: &Pose<T>) -> AtUnitSpeed<T> {
    let rotation = rotation(model, pose, T::zero());
    let mass = rotation.effective_mass / rotation.path_squared;
    let motion = rotation.motion(T::of(0.5) * mass, T::one());
    let balance = balance(model, pose, &rotation, &motion, T::zero());
    AtUnitSpeed { mass, motion, balance }
}

impl Train {
    fn means<T: Float>(&self, model: &Model<T>, seat: &Pose<T>, speed: T) -> Means<T> {
        let along = self.path.path_distance_at(seat.s());
        let from = seat.centre_of_mass(model.offset);
        let terms = |pose: &Pose<T>, unit: &AtUnitSpeed<T>| {
            let Balance { path, gravity, swinging, spinning } = unit.balance;
            let heart_speed = unit.motion.heart_speed * speed;
            let roll_rate = unit.motion.roll_rate * speed;
            let motion = Motion { speed, heart_speed, roll_rate, ..unit.motion };
            let Resistance { friction, drag, damping } = resistance(model, pose, &motion);
            let potential = model.gravity.dot(&(from - pose.centre_of_mass(model.offset)));
            let bending = ((unit.mass - T::one()) * swinging - spinning) / path;
            SVector::from([potential, unit.mass, gravity / path, bending, friction, drag, damping])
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
            seat: SeatTerms { along, path: own.balance.path, swinging: own.balance.swinging },
        }
    }

    /// What the rider of any `car` feels, when the seat's car is `own`.
    pub fn seat<T: Float>(&self, model: &Model<T>, own: &Car<T>, car: usize) -> SeatState<T> {
        let Some(means) = own.pose.train.filter(|_| car != self.seat) else {
            return own.seat();
        };
        let SeatTerms { along, path, swinging } = means.seat;
        // As `P·P'·ṡ²` is the swinging term, every car has `dv/dt = P·s̈ + swinging/P`.
        let pose = self.pose(along, car);
        let speed = own.motion.speed;
        let accel = path * own.forces.heart_accel + swinging * speed * speed / path;
        let AtUnitSpeed { motion, balance, .. } = at_unit_speed(model, &pose);
        let heart_accel = (accel - balance.swinging * speed * speed / balance.path) / balance.path;
        SeatState::new(&pose, felt(model, &pose, motion.heart_speed * speed, heart_accel))
    }
}
