//! Accessors for the car's state, in the solver's number type.

use nalgebra::Vector3;

use super::{PhysicsStateV3, StepInfo};
use crate::solver::{CarState, ComPos, Float, HeartPos, Ledger, to_f64_vector};

/// The names of the state variables, which are those of their columns.
pub const STATE_VARIABLE_NAMES: &str = "u s speed heart_speed com_x com_y com_z v_x v_y v_z up_x up_y up_z \
    w_roll w_pitch w_yaw g_vert g_lat g_long e_kin e_pot e_rot x y z \
    work_friction work_drag work_brake work_drive drift cost";

impl<T: Float> PhysicsStateV3<T> {
    /// The car's mass, kg.
    #[doc(alias = "m")]
    pub fn mass(&self) -> T {
        self.model.mass
    }

    /// The acceleration of free fall, m/s².
    #[doc(alias = "g")]
    pub fn gravity(&self) -> Vector3<T> {
        self.model.gravity
    }

    /// Metres from the heartline to the centre of mass: the radius of the tube.
    #[doc(alias = "o")]
    pub fn offset(&self) -> T {
        self.model.offset
    }

    /// The moment of inertia, kg·m².
    pub fn rot_inertia(&self) -> T {
        self.model.inertia
    }

    /// The friction coefficient where the car is.
    #[doc(alias = "mu")]
    pub fn friction(&self) -> T {
        T::of(self.model.friction.value(self.car.pose.point.location.s_on_lap))
    }

    /// The number of steps taken.
    #[doc(alias = "i")]
    pub fn tick(&self) -> u64 {
        self.tick
    }

    /// Seconds since the start.
    pub fn time(&self) -> f64 {
        self.clock.now()
    }

    /// The curve parameter before the last step.
    pub fn prev_u(&self) -> f64 {
        self.prev_u
    }

    /// The curve parameter.
    pub fn u(&self) -> f64 {
        self.u
    }

    /// Metres along the heartline, counting earlier laps.
    pub fn s(&self) -> f64 {
        self.car.pose.s()
    }

    /// Where the centre of mass is.
    #[doc(alias = "x")]
    pub fn position(&self) -> ComPos<T> {
        ComPos(self.car.position)
    }

    /// Where the rider's heart is.
    pub fn heart(&self) -> HeartPos<T> {
        HeartPos(self.car.pose.point.position)
    }

    /// The centre of mass's velocity, m/s.
    #[doc(alias = "v")]
    pub fn velocity(&self) -> Vector3<T> {
        self.car.velocity()
    }

    /// The heart's speed along the heartline, m/s; negative when rolling back.
    pub fn heart_speed(&self) -> T {
        self.car.motion.heart_speed
    }

    /// The rider's unit up vector.
    #[doc(alias = "hl_normal")]
    pub fn heartline_normal(&self) -> Vector3<T> {
        self.car.pose.up
    }

    /// The angular velocity of the rider's whole frame, in world axes, rad/s.
    #[doc(alias = "w")]
    pub fn angular_velocity(&self) -> Vector3<T> {
        self.car.angular_velocity()
    }

    /// What the last step found. The energies are in the [`ledger`](Self::ledger).
    #[doc(alias = "additional_info")]
    pub fn last_step(&self) -> &StepInfo<T> {
        &self.last
    }

    /// Discomfort so far: `∫ (g_vert − 1)² + (ω / 1 rad/s)² dt`.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The energies now, and the work done so far.
    pub fn ledger(&self) -> Ledger {
        let model = &self.model;
        let motion = &self.car.motion;
        let mass: f64 = model.mass.into();
        let speed: f64 = motion.speed.into();
        Ledger {
            kinetic: 0.5 * mass * speed * speed,
            potential: -mass
                * to_f64_vector(&model.gravity).dot(&to_f64_vector(&self.car.position))
                + mass * self.car.pose.train_potential_energy().into(),
            rotational: 0.5 * model.inertia.into() * motion.angular_speed_squared().into()
                + mass * motion.other_cars_energy.into(),
            ..self.work
        }
    }

    /// The state as readable text, one quantity to a line.
    pub fn description(&self) -> String {
        self.named_variables()
            .iter()
            .map(|(name, value)| format!("{name:<12} {value:?}\n"))
            .collect()
    }

    /// Every state variable, by name.
    pub(crate) fn named_variables(&self) -> Vec<(&'static str, f64)> {
        let CarState { pose, position, motion, forces, .. } = &self.car;
        let ledger = self.ledger();
        let values = [
            &[self.u, self.s(), motion.speed.into(), motion.heart_speed.into()][..],
            to_f64_vector(position).as_slice(),
            to_f64_vector(&self.velocity()).as_slice(),
            to_f64_vector(&pose.up).as_slice(),
            &[motion.roll_rate, motion.pitch_rate, motion.yaw_rate].map(Into::into),
            &[forces.g_vert, forces.g_lat, forces.g_long].map(Into::into),
            &[ledger.kinetic, ledger.potential, ledger.rotational],
            to_f64_vector(&pose.point.position).as_slice(),
            &[ledger.friction, ledger.drag, ledger.brake, ledger.drive, ledger.drift(), self.cost],
        ]
        .concat();
        STATE_VARIABLE_NAMES.split_whitespace().zip(values).collect()
    }

    /// Kinetic, potential and rotational energy together, J.
    pub fn energy(&self) -> T {
        self.kinetic_energy() + self.potential_energy() + self.rot_energy()
    }

    /// The energy of the centre of mass's motion, J.
    pub fn kinetic_energy(&self) -> T {
        T::of(self.ledger().kinetic)
    }

    /// The energy of the centre of mass's height above the origin, J.
    pub fn potential_energy(&self) -> T {
        T::of(self.ledger().potential)
    }

    /// The energy of the car's rotation, J.
    pub fn rot_energy(&self) -> T {
        T::of(self.ledger().rotational)
    }
}
