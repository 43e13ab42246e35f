//! Reading the car's state, in its own number type.

use nalgebra::Vector3;

use super::{ComPos, Float, HeartPos, PhysicsStateV3, StepInfo};

impl<T: Float> PhysicsStateV3<T> {
    /// kg.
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
        T::of(self.model.friction.value(self.pose.place.on_lap))
    }

    /// Steps taken.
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
        self.pose.place.s
    }

    /// Where the centre of mass is.
    #[doc(alias = "x")]
    pub fn position(&self) -> ComPos<T> {
        ComPos(self.position)
    }

    /// Where the rider's heart is.
    pub fn heart(&self) -> HeartPos<T> {
        HeartPos(self.pose.spot().position)
    }

    /// The centre of mass's velocity, m/s.
    #[doc(alias = "v")]
    pub fn velocity(&self) -> Vector3<T> {
        let length = self.course.norm();
        if length > T::zero() { self.course * (self.motion.speed / length) } else { self.course }
    }

    /// The heart's speed along the heartline, m/s; negative when rolling back.
    pub fn heart_speed(&self) -> T {
        self.motion.heart_speed
    }

    /// The rider's unit up vector.
    #[doc(alias = "hl_normal")]
    pub fn heartline_normal(&self) -> Vector3<T> {
        self.pose.normal()
    }

    /// The angular velocity of the rider's whole frame, in world axes, rad/s.
    #[doc(alias = "w")]
    pub fn angular_velocity(&self) -> Vector3<T> {
        let [roll, pitch, yaw] = self.turn_rates;
        self.pose.at.tangent * roll - self.pose.left * pitch + self.pose.up * yaw
    }

    /// What the last step found. Its energies are in the [`ledger`](Self::ledger).
    #[doc(alias = "additional_info")]
    pub fn last_step(&self) -> &StepInfo<T> {
        &self.last
    }

    /// Discomfort so far: `∫ (g_vert − 1)² + (ω / 1 rad/s)² dt`.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// Kinetic, potential and rotational energy together, J.
    pub fn energy(&self) -> T {
        self.kinetic_energy() + self.potential_energy() + self.rot_energy()
    }

    /// Of the centre of mass's motion, J.
    pub fn kinetic_energy(&self) -> T {
        T::of(self.ledger().kinetic)
    }

    /// Of the centre of mass's height above the origin, J.
    pub fn potential_energy(&self) -> T {
        T::of(self.ledger().potential)
    }

    /// Of the car's rotation, J.
    pub fn rot_energy(&self) -> T {
        T::of(self.ledger().rotational)
    }
}
