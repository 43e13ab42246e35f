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
use crate::solver::forces::{
    EnergyBalanceTerms, energy_balance_terms, felt_g_forces, friction_and_drag,
};
use crate::solver::pose::{Resistance, SeatCarTerms, TrainMeans};
use crate::solver::rotation::{CarMotion, kinetic_energy_terms};
use crate::solver::{CarModel, CarState, Float, Pose, SeatState};

impl<T: Float> Pose<T> {
    /// Sets the means of the train whose seat is at this pose, if there is a train. `speed` is used
    /// only for friction and drag, so an estimate is enough.
    pub fn update_train_means(&mut self, model: &CarModel<T>, speed: T) {
        self.train = None;
        if let Some(train) = &model.train {
            self.train = Some(train.average_over_cars(model, self, speed));
        }
    }

    /// This pose after [`Self::update_train_means`].
    pub fn with_train_means(mut self, model: &CarModel<T>, speed: T) -> Self {
        self.update_train_means(model, speed);
        self
    }

    /// The energy of the train's mean height above the seat's car, J/kg.
    pub fn train_potential_energy(&self) -> T {
        self.train.map_or(T::zero(), |train| train.potential)
    }
}

/// One car's `m`, and its motion and balance when it goes forward at 1 m/s.
struct UnitSpeedTerms<T> {
    mass: T,
    motion: CarMotion<T>,
    balance: EnergyBalanceTerms<T>,
}

fn unit_speed_terms<T: Float>(model: &CarModel<T>, pose: &Pose<T>) -> UnitSpeedTerms<T> {
    let rotation = kinetic_energy_terms(model, pose, T::zero());
    let mass = rotation.effective_mass / rotation.path_squared;
    let motion = rotation.motion_from_energy(T::of(0.5) * mass, T::one());
    let balance = energy_balance_terms(model, pose, &rotation, &motion, T::zero());
    UnitSpeedTerms { mass, motion, balance }
}

impl Train {
    fn average_over_cars<T: Float>(
        &self,
        model: &CarModel<T>,
        seat: &Pose<T>,
        speed: T,
    ) -> TrainMeans<T> {
        let along = self.path.path_distance_at(seat.s());
        let from = seat.centre_of_mass(model.offset);
        let terms = |pose: &Pose<T>, unit: &UnitSpeedTerms<T>| {
            let EnergyBalanceTerms { path, gravity, swinging, spinning } = unit.balance;
            let heart_speed = unit.motion.heart_speed * speed;
            let roll_rate = unit.motion.roll_rate * speed;
            let motion = CarMotion { speed, heart_speed, roll_rate, ..unit.motion };
            let Resistance { friction, drag, damping } = friction_and_drag(model, pose, &motion);
            let potential = model.gravity.dot(&(from - pose.centre_of_mass(model.offset)));
            let bending = ((unit.mass - T::one()) * swinging - spinning) / path;
            SVector::from([potential, unit.mass, gravity / path, bending, friction, drag, damping])
        };
        let own = unit_speed_terms(model, seat);
        let mut sums = terms(seat, &own);
        for car in (0..self.cars).filter(|car| *car != self.seat) {
            let pose = self.pose_of_car(along, car);
            sums += terms(&pose, &unit_speed_terms(model, &pose));
        }
        let [potential, mass, slope, bending, friction, drag, damping] =
            (sums / T::of(self.cars as f64)).into();
        TrainMeans {
            potential,
            mass,
            slope,
            bending,
            resistance: Resistance { friction, drag, damping },
            seat: SeatCarTerms { along, path: own.balance.path, swinging: own.balance.swinging },
        }
    }

    /// What the rider of any `car` feels, when the seat's car is `own`.
    pub fn seat_state<T: Float>(
        &self,
        model: &CarModel<T>,
        own: &CarState<T>,
        car: usize,
    ) -> SeatState<T> {
        let Some(means) = own.pose.train.filter(|_| car != self.seat) else {
            return own.seat_state();
        };
        let SeatCarTerms { along, path, swinging } = means.seat;
        // As `P·P'·ṡ²` is the swinging term, every car has `dv/dt = P·s̈ + swinging/P`.
        let pose = self.pose_of_car(along, car);
        let speed = own.motion.speed;
        let accel = path * own.forces.heart_accel + swinging * speed * speed / path;
        let UnitSpeedTerms { motion, balance, .. } = unit_speed_terms(model, &pose);
        let heart_accel = (accel - balance.swinging * speed * speed / balance.path) / balance.path;
        SeatState::new(&pose, felt_g_forces(model, &pose, motion.heart_speed * speed, heart_accel))
    }
}
