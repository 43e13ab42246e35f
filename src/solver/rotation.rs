//! Stage 6, rotation: how the energy of motion is shared between translation and rotation.
//!
//! Let the heart have speed `ṡ`. The car pitches and yaws with the track, at `κ·ṡ` in all. It rolls
//! at `τ·ṡ` if its bank is fixed to the track, and otherwise at a free rate `ρ`, so one of `τ` and
//! `ρ` is 0. The centre of mass goes forward at `σ·ṡ` and swings sideways at `o·(τ·ṡ + ρ)`. For
//! each kilogram, with `J` its moment of inertia, the energy of motion is therefore
//!
//! ```text
//! K = ½·M·ṡ² + ½·(o² + J)·ρ²     M = P² + J·(κ² + τ²)     P² = σ² + o²·τ²     σ = 1 + o·κ·n
//! ```
//!
//! Given `K`, that is solved for `ṡ`, which fixes the speed and the rotation together. Subtracting
//! a rotational energy computed at the old speed would be a feedback loop, unstable at a large
//! inertia.

use super::{CarModel, Float, Pose};

/// The largest fraction of its speed that a car may spend on a free roll.
pub const MAX_ROLL_SPEED_FRACTION: f64 = 0.5;

/// The terms of `K` in one pose.
#[derive(Clone, Copy, Debug)]
pub struct KineticEnergyTerms<T> {
    /// `M` in the module's derivation.
    pub effective_mass: T,
    /// `P²`, the squared metres that the centre of mass moves for each metre of heartline.
    pub path_ratio_squared: T,
    /// `ρ`, the free roll rate, rad/s.
    pub free_roll: T,
    /// `o² + J`, each kilogram's moment of inertia about the heartline, m².
    roll_inertia: T,
    offset: T,
    /// What any other cars' rotation adds to `M`.
    other_cars_mass: T,
    /// Radians of roll, pitch and yaw for each metre of heartline.
    rates_per_metre: [T; 3],
}

#[derive(Clone, Copy, Debug)]
pub struct CarMotion<T> {
    /// 1 going forward, −1 rolling back.
    pub heading: T,
    /// `|v|`, of the centre of mass, m/s.
    pub speed: T,
    /// `ṡ`, along the heartline, m/s; negative when rolling back.
    pub heart_speed: T,
    /// The rates are in rad/s. Positive is right side down, nose up, and turning left.
    pub roll_rate: T,
    pub pitch_rate: T,
    pub yaw_rate: T,
    /// The amount by which a train's mean rotational energy exceeds this car's, J/kg.
    pub other_cars_energy: T,
}

pub fn kinetic_energy_terms<T: Float>(
    model: &CarModel<T>,
    pose: &Pose<T>,
    free_roll: T,
) -> KineticEnergyTerms<T> {
    let offset = model.offset;
    let twist = pose.twist;
    let [curvature_up, curvature_left] = pose.curvature_up_and_left();
    let path_ratio_squared = pose.stretch_factor(offset).powi(2) + (offset * twist).powi(2);
    let rates_per_metre_squared = twist.powi(2) + curvature_up.powi(2) + curvature_left.powi(2);
    let own_mass = path_ratio_squared + model.inertia_per_kg() * rates_per_metre_squared;
    let effective_mass = pose.train.map_or(own_mass, |train| train.mass_ratio * path_ratio_squared);
    KineticEnergyTerms {
        effective_mass,
        other_cars_mass: effective_mass - own_mass,
        path_ratio_squared,
        free_roll,
        roll_inertia: model.roll_inertia(),
        offset,
        rates_per_metre: [twist, curvature_up, curvature_left],
    }
}

impl<T: Float> KineticEnergyTerms<T> {
    /// A copy with rotation left out, so that `K` is just `½·|v|²`.
    pub fn without_inertia(self) -> Self {
        Self {
            effective_mass: self.path_ratio_squared,
            free_roll: T::zero(),
            other_cars_mass: T::zero(),
            ..self
        }
    }

    /// All the speeds of a car whose energy of motion is `kinetic`, J/kg.
    pub fn motion_from_energy(&self, kinetic: T, heading: T) -> CarMotion<T> {
        let (free_roll, roll_energy) = self.limit_roll_to_energy(kinetic);
        let heart_speed_squared = T::of(2.0) * (kinetic - roll_energy) / self.effective_mass;
        let heart_speed = heart_speed_squared.sqrt() * heading;
        let speed = (self.path_ratio_squared * heart_speed_squared
            + (self.offset * free_roll).powi(2))
        .sqrt();
        let [track_roll_rate, pitch_rate, yaw_rate] =
            self.rates_per_metre.map(|rate| rate * heart_speed);
        CarMotion {
            heading,
            speed,
            heart_speed,
            roll_rate: track_roll_rate + free_roll,
            pitch_rate,
            yaw_rate,
            other_cars_energy: T::of(0.5) * self.other_cars_mass * heart_speed_squared,
        }
    }

    /// The inverse of [`Self::motion_from_energy`]: `K` when the centre of mass has this speed.
    ///
    /// The roll is limited to [`MAX_ROLL_SPEED_FRACTION`] of that speed. A measured roll can demand
    /// unbounded energy, which a lift would supply, and the next step would turn into speed.
    pub fn energy_at_speed(&self, speed: T) -> T {
        let half = T::of(0.5);
        let (free_roll, roll_energy) =
            self.limit_roll_to_energy(half * (T::of(MAX_ROLL_SPEED_FRACTION) * speed).powi(2));
        let heart_speed_squared =
            (speed.powi(2) - (self.offset * free_roll).powi(2)) / self.path_ratio_squared;
        half * self.effective_mass * heart_speed_squared + roll_energy
    }

    /// The free roll rate and its energy, reduced if necessary to an energy of `budget` J/kg.
    fn limit_roll_to_energy(&self, budget: T) -> (T, T) {
        let energy = T::of(0.5) * self.roll_inertia * self.free_roll.powi(2);
        if energy <= budget {
            (self.free_roll, energy)
        } else {
            (self.free_roll * (budget / energy).sqrt(), budget)
        }
    }
}

impl<T: Float> CarMotion<T> {
    /// The squared angular velocity, `|ω|²`.
    pub fn angular_speed_squared(&self) -> T {
        self.roll_rate.powi(2) + self.pitch_rate.powi(2) + self.yaw_rate.powi(2)
    }

    /// `½·J·|ω|²`, J/kg.
    pub fn rotational_energy(&self, model: &CarModel<T>) -> T {
        T::of(0.5) * model.inertia_per_kg() * self.angular_speed_squared() + self.other_cars_energy
    }

    /// The energy of motion `K`, J/kg.
    pub fn total_kinetic_energy(&self, model: &CarModel<T>) -> T {
        T::of(0.5) * self.speed.powi(2) + self.rotational_energy(model)
    }
}
