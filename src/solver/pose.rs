//! Where the car is on the tube, and how its motion there divides its energy.

use nalgebra::Vector3;

use super::Float;
use super::model::Model;
use crate::curve::CurvePoint;

/// The tube counts as folded where the centre of mass makes less headway than this.
const LEAST_STRETCH: f64 = 0.01;

/// A place on the heartline and a bank.
#[derive(Clone, Copy, Debug)]
pub struct Pose<T> {
    pub at: CurvePoint<T>,
    pub up: Vector3<T>,
    /// Authored roll per metre, and its own rate per metre. Zero with any other bank.
    pub twist: [T; 2],
}

impl<T: Float> Pose<T> {
    pub fn untwisted(at: CurvePoint<T>, up: Vector3<T>) -> Self {
        Self { at, up, twist: [T::zero(); 2] }
    }

    #[inline(always)]
    pub fn left(&self) -> Vector3<T> {
        self.up.cross(&self.at.tangent)
    }

    #[inline(always)]
    pub fn centre_of_mass(&self, offset: T) -> Vector3<T> {
        self.at.position - self.up * offset
    }

    /// Metres the centre of mass goes forward for each metre of heartline: over 1 in a valley,
    /// under 1 on a crest, and 0 where the tube folds.
    #[inline(always)]
    pub fn stretch(&self, offset: T) -> T {
        T::one() + offset * self.at.curvature.dot(&self.up)
    }

    #[inline(always)]
    pub fn is_folded(&self, offset: T) -> bool {
        self.stretch(offset) < T::of(LEAST_STRETCH)
    }

    /// The centre of mass's movement for each metre of heartline.
    #[inline(always)]
    pub fn path(&self, offset: T) -> Vector3<T> {
        self.at.tangent * self.stretch(offset) + self.left() * (offset * self.twist[0])
    }

    pub fn velocity(&self, offset: T, motion: &Motion<T>) -> Vector3<T> {
        self.at.tangent * (self.stretch(offset) * motion.heart_speed)
            + self.left() * (offset * motion.roll_rate)
    }

    /// Twice the energy of going along the heartline at 1 m/s without rolling, per kilogram.
    #[inline(always)]
    pub fn forward_inertia(&self, model: &Model<T>) -> T {
        self.stretch(model.offset).powi(2) + model.gyration * self.at.curvature.norm_squared()
    }

    /// Moves on by a distance so small that its square is lost in round-off.
    #[inline(always)]
    pub fn nudge(&mut self, metres: f64) {
        let pitching = self.at.tangent * self.at.curvature.dot(&self.up);
        self.up -= (pitching + self.left() * self.twist[0]) * T::of(metres);
        self.at.nudge(metres);
    }
}

/// How fast the car was rolling as it reached a pose.
#[derive(Clone, Copy, Debug)]
pub enum Rolling<T> {
    /// In step with its progress, by the pose's own twist.
    WithTrack,
    /// At a rate that `auto` chose, rad/s.
    Steered(T),
    /// At the rate that getting there took, rad/s.
    Measured(T),
}

#[derive(Clone, Copy, Debug)]
pub struct Motion<T> {
    /// Along the heartline, m/s; negative when rolling back.
    pub heart_speed: T,
    /// rad/s; positive is right side down.
    pub roll_rate: T,
    /// Of the centre of mass, m/s.
    pub speed: T,
}

/// The proportions of a car's motion, which fix all of its speeds once its energy is known.
///
/// Solving for speed and rotation together keeps a large inertia stable. Paying for a rotation
/// measured at the old speed would feed back on itself.
#[derive(Clone, Copy, Debug)]
pub struct Gait<T> {
    /// Each is the square of a speed in [`Motion`] at a kinetic energy of 1 J/kg.
    heart: T,
    roll: T,
    pub speed: T,
    /// The sign of the roll rate. If it rolls with the track, that is for a car going forward.
    roll_sign: T,
    with_track: bool,
}

impl<T: Float> Gait<T> {
    /// `kinetic` is the car's whole energy of motion, J/kg, which a given roll rate comes out of.
    #[inline(always)]
    pub fn new(model: &Model<T>, pose: &Pose<T>, rolling: Rolling<T>, kinetic: T) -> Self {
        let (forward, sideways) = (pose.forward_inertia(model), model.roll_inertia());
        let two = T::of(2.0);
        let (heart, roll, sign) = match rolling {
            Rolling::Steered(rate) | Rolling::Measured(rate) if kinetic > T::zero() => {
                let roll = rate * rate / kinetic;
                if sideways * roll < two {
                    ((two - sideways * roll) / forward, roll, rate)
                } else {
                    (T::zero(), two / sideways, rate)
                }
            }
            _ => {
                let twist = pose.twist[0];
                let heart = two / (forward + sideways * twist * twist);
                (heart, heart * twist * twist, twist)
            }
        };
        Self {
            heart,
            roll,
            speed: heart * pose.stretch(model.offset).powi(2) + roll * model.offset.powi(2),
            roll_sign: T::one().copysign(sign),
            with_track: matches!(rolling, Rolling::WithTrack),
        }
    }

    /// The energy of motion, J/kg, at which the centre of mass has this speed.
    #[inline(always)]
    pub fn energy_at(&self, speed: T) -> T {
        // A car that only spins about its centre of mass has no speed at any energy.
        if self.speed > T::zero() { speed * speed / self.speed } else { T::zero() }
    }

    /// `heading` is 1 going forward and −1 going back.
    #[inline(always)]
    pub fn motion(&self, kinetic: T, heading: T) -> Motion<T> {
        let roll_sign = if self.with_track { self.roll_sign * heading } else { self.roll_sign };
        Motion {
            heart_speed: (self.heart * kinetic).sqrt() * heading,
            roll_rate: (self.roll * kinetic).sqrt() * roll_sign,
            speed: (self.speed * kinetic).sqrt(),
        }
    }
}
