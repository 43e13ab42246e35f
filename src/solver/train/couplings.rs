//! The other cars' effect on the seat's car, and what their riders feel. All values are per
//! kilogram.
//!
//! With `v = P·ṡ` for the speed that all cars share, each car's balance in `forces` becomes
//!
//! ```text
//! m·dv/dt = f + push + coupling
//! m = M/P²       f = (gravity − rotational + (m − 1)·translational)/P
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
    mass_ratio: T,
    motion: CarMotion<T>,
    balance: EnergyBalanceTerms<T>,
}

fn unit_speed_terms<T: Float>(model: &CarModel<T>, pose: &Pose<T>) -> UnitSpeedTerms<T> {
    let energy_terms = kinetic_energy_terms(model, pose, T::zero());
    let mass_ratio = energy_terms.effective_mass / energy_terms.path_ratio_squared;
    let motion = energy_terms.motion_from_energy(T::of(0.5) * mass_ratio, T::one());
    let balance = energy_balance_terms(model, pose, &energy_terms, &motion, T::zero());
    UnitSpeedTerms { mass_ratio, motion, balance }
}

impl Train {
    fn average_over_cars<T: Float>(
        &self,
        model: &CarModel<T>,
        seat: &Pose<T>,
        speed: T,
    ) -> TrainMeans<T> {
        let path_distance = self.path.path_distance_at(seat.s());
        let seat_centre_of_mass = seat.centre_of_mass(model.offset);
        let car_terms = |pose: &Pose<T>, unit_terms: &UnitSpeedTerms<T>| {
            let EnergyBalanceTerms { path_ratio, gravity, translational, rotational } =
                unit_terms.balance;
            let heart_speed = unit_terms.motion.heart_speed * speed;
            let roll_rate = unit_terms.motion.roll_rate * speed;
            let motion = CarMotion { speed, heart_speed, roll_rate, ..unit_terms.motion };
            let Resistance { friction, drag, damping } = friction_and_drag(model, pose, &motion);
            let potential =
                model.gravity.dot(&(seat_centre_of_mass - pose.centre_of_mass(model.offset)));
            let speed_squared_coefficient =
                ((unit_terms.mass_ratio - T::one()) * translational - rotational) / path_ratio;
            SVector::from([
                potential,
                unit_terms.mass_ratio,
                gravity / path_ratio,
                speed_squared_coefficient,
                friction,
                drag,
                damping,
            ])
        };
        let seat_terms = unit_speed_terms(model, seat);
        let mut sums = car_terms(seat, &seat_terms);
        for car in (0..self.cars).filter(|car| *car != self.seat) {
            let pose = self.pose_of_car(path_distance, car);
            sums += car_terms(&pose, &unit_speed_terms(model, &pose));
        }
        let [
            potential,
            mass_ratio,
            gravity_accel,
            speed_squared_coefficient,
            friction,
            drag,
            damping,
        ] = (sums / T::of(self.cars as f64)).into();
        TrainMeans {
            potential,
            mass_ratio,
            gravity_accel,
            speed_squared_coefficient,
            resistance: Resistance { friction, drag, damping },
            seat: SeatCarTerms {
                path_distance,
                path_ratio: seat_terms.balance.path_ratio,
                translational: seat_terms.balance.translational,
            },
        }
    }

    /// What the rider of any `car` feels, when the seat's car is `seat_car`.
    pub fn seat_state<T: Float>(
        &self,
        model: &CarModel<T>,
        seat_car: &CarState<T>,
        car: usize,
    ) -> SeatState<T> {
        let Some(means) = seat_car.pose.train.filter(|_| car != self.seat) else {
            return seat_car.seat_state();
        };
        let SeatCarTerms { path_distance, path_ratio, translational } = means.seat;
        // As `P·P'·ṡ²` is the translational term, every car has `dv/dt = P·s̈ + translational/P`.
        let pose = self.pose_of_car(path_distance, car);
        let speed = seat_car.motion.speed;
        let accel =
            path_ratio * seat_car.forces.heart_accel + translational * speed * speed / path_ratio;
        let UnitSpeedTerms { motion, balance, .. } = unit_speed_terms(model, &pose);
        let heart_accel = (accel - balance.translational * speed * speed / balance.path_ratio)
            / balance.path_ratio;
        SeatState::new(&pose, felt_g_forces(model, &pose, motion.heart_speed * speed, heart_accel))
    }
}
