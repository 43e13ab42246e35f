//! How a car's energy of motion is divided between going along, turning and rolling.

use super::Float;
use super::model::Model;
use super::pose::Pose;
use crate::curve::{Arithmetic, Plain};

/// The most of its speed that a car may choose to spend on rolling.
pub const MAX_ROLL_SHARE: f64 = 0.5;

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
    /// Its square, so that the forces need not wait for the root.
    pub heart_squared: T,
    /// rad/s; positive is right side down.
    pub roll_rate: T,
    /// Of the centre of mass, m/s.
    pub speed: T,
}

/// What fixes all of a car's speeds once its energy is known.
///
/// Solving for speed and rotation together keeps a large inertia stable. Paying for a rotation
/// measured at the old speed would feed back on itself.
#[derive(Clone, Copy, Debug)]
pub struct Gait<T> {
    /// The square of the heart's speed for each J/kg that a given roll leaves over.
    pub heart: T,
    /// The square of the centre of mass's speed for each of the heart's, without a given roll.
    pub path: T,
    /// The roll for each metre of heartline, when it is not given.
    twist: Option<T>,
    /// A given roll: its rate, its energy (J/kg), and the speed that it swings the car at.
    roll_rate: T,
    roll_energy: T,
    swing: T,
}

impl<T: Float> Gait<T> {
    #[inline(always)]
    pub fn new(
        math: impl Arithmetic,
        model: &Model<T>,
        pose: &Pose<T>,
        rolling: Rolling<T>,
    ) -> Self {
        let (zero, forward) = (T::zero(), pose.stretch(math, model.offset));
        let (twist, roll_rate, path, turning) = match rolling {
            Rolling::WithTrack => {
                let twist = pose.twist[0];
                let turning = math.mul_add(twist, twist, pose.bend_squared(math));
                (Some(twist), zero, math.squares(forward, model.offset * twist), turning)
            }
            Rolling::Steered(rate) | Rolling::Measured(rate) => {
                (None, rate, forward * forward, pose.bend_squared(math))
            }
        };
        Self {
            heart: T::of(2.0) / math.mul_add(model.gyration, turning, path),
            path,
            twist,
            roll_rate,
            roll_energy: T::of(0.5) * model.roll_inertia() * roll_rate * roll_rate,
            swing: model.offset * roll_rate,
        }
    }

    /// The gait of a car that rolls only as the track does.
    pub fn with_track(model: &Model<T>, pose: &Pose<T>) -> Self {
        Self::new(Plain, model, pose, Rolling::WithTrack)
    }

    /// With a given roll slowed, if need be, to what `kinetic` J/kg can pay for.
    #[inline(always)]
    fn afforded(self, kinetic: T) -> Self {
        if kinetic >= self.roll_energy {
            return self;
        }
        let share = (kinetic / self.roll_energy).sqrt();
        Self {
            roll_rate: self.roll_rate * share,
            roll_energy: kinetic,
            swing: self.swing * share,
            ..self
        }
    }

    #[inline(always)]
    pub fn rolls_with_track(&self) -> bool {
        self.twist.is_some()
    }

    /// The energy of motion, J/kg, at which the centre of mass has this speed.
    ///
    /// It counts no more roll than `auto` allows itself at that speed. A measured roll can ask for
    /// any energy at all, which a lift would supply, and the next step would turn into speed.
    #[inline(always)]
    pub fn energy_at(&self, speed: T) -> T {
        let most = T::of(0.5 * MAX_ROLL_SHARE * MAX_ROLL_SHARE) * speed * speed;
        let Self { roll_energy, swing, .. } = self.afforded(most);
        roll_energy + (speed * speed - swing * swing) / (self.heart * self.path)
    }

    /// `heading` is 1 going forward and −1 going back.
    #[inline(always)]
    pub fn motion(&self, math: impl Arithmetic, kinetic: T, heading: T) -> Motion<T> {
        if let Some(twist) = self.twist {
            let heart_squared = kinetic * self.heart;
            let heart_speed = heart_squared.sqrt() * heading;
            let speed = (heart_squared * self.path).sqrt();
            Motion { heart_speed, heart_squared, roll_rate: twist * heart_speed, speed }
        } else {
            let Self { roll_rate, roll_energy, swing, .. } = self.afforded(kinetic);
            let heart_squared = (kinetic - roll_energy) * self.heart;
            let speed = math.mul_add(heart_squared, self.path, swing * swing).sqrt();
            Motion { heart_speed: heart_squared.sqrt() * heading, heart_squared, roll_rate, speed }
        }
    }
}
