//! Where the car is on the tube.

use nalgebra::Vector3;

use super::float::{Float, narrow, wide};
use crate::curve::{Arithmetic, CurvePoint, Frame, Place, Plain, Sample, Vec3};

/// The tube counts as folded where the centre of mass makes less headway than this.
const LEAST_STRETCH: f64 = 0.01;

/// A point of the heartline and the way it runs, in the solver's number type.
#[derive(Clone, Copy, Debug)]
pub struct Spot<T> {
    pub position: Vector3<T>,
    pub tangent: Vector3<T>,
}

impl<T: Float> From<&CurvePoint> for Spot<T> {
    #[inline(always)]
    fn from(at: &CurvePoint) -> Self {
        Self { position: narrow(&at.position), tangent: narrow(&at.tangent) }
    }
}

impl<T: Float> From<&Sample> for Spot<T> {
    #[inline(always)]
    fn from(at: &Sample) -> Self {
        Self { position: narrow(&at.position()), tangent: narrow(&at.tangent()) }
    }
}

/// A place on the heartline and a bank.
///
/// Newton's last correction is too small to be worth evaluating the curve for. It moves `place`,
/// and leaves the other fields `lag` behind. [`Self::spot`] and [`Self::normal`] make up for that.
#[derive(Clone, Copy, Debug)]
pub struct Pose<T> {
    pub place: Place,
    /// Metres, and so few that their square is lost in round-off.
    pub lag: T,
    pub at: Spot<T>,
    pub up: Vector3<T>,
    pub left: Vector3<T>,
    /// The curvature toward the rider's up and left, 1/m.
    pub bend: [T; 2],
    /// The same parts of the curvature's change per metre.
    pub bend_rate: [T; 2],
    /// Authored roll per metre, and its own rate per metre. Zero with any other bank.
    pub twist: [T; 2],
}

impl<T: Float> Pose<T> {
    #[inline(always)]
    pub fn new(math: impl Arithmetic, at: &Sample, up: &Vec3, twist: [f64; 2]) -> Self {
        let left = math.cross(up, &at.tangent());
        let (upward, leftward) = (at.bend_toward(math, up), at.bend_toward(math, &left));
        Self {
            place: at.place,
            lag: T::zero(),
            at: at.into(),
            up: narrow(up),
            left: narrow(&left),
            bend: [T::of(upward.0), T::of(leftward.0)],
            bend_rate: [T::of(upward.1), T::of(leftward.1)],
            twist: [T::of(twist[0]), T::of(twist[1])],
        }
    }

    #[inline(always)]
    pub fn spot(&self) -> Spot<T> {
        let curvature = self.up * self.bend[0] + self.left * self.bend[1];
        Spot {
            position: self.at.position + self.at.tangent * self.lag,
            tangent: self.at.tangent + curvature * self.lag,
        }
    }

    #[inline(always)]
    pub fn normal(&self) -> Vector3<T> {
        self.up - (self.at.tangent * self.bend[0] + self.left * self.twist[0]) * self.lag
    }

    pub fn centre_of_mass(&self, offset: T) -> Vector3<T> {
        self.spot().position - self.normal() * offset
    }

    #[inline(always)]
    pub fn frame(&self) -> Frame {
        Frame { tangent: wide(&self.at.tangent), up: wide(&self.up) }
    }

    /// Metres the centre of mass goes forward for each metre of heartline: over 1 in a valley,
    /// under 1 on a crest, and 0 where the tube folds.
    #[inline(always)]
    pub fn stretch(&self, math: impl Arithmetic, offset: T) -> T {
        math.mul_add(offset, self.bend[0], T::one())
    }

    #[inline(always)]
    pub fn is_folded(&self, math: impl Arithmetic, offset: T) -> bool {
        self.stretch(math, offset) < T::of(LEAST_STRETCH)
    }

    /// The square of the curvature, 1/m².
    #[inline(always)]
    pub fn bend_squared(&self, math: impl Arithmetic) -> T {
        math.squares(self.bend[1], self.bend[0])
    }

    /// The centre of mass's velocity when the heart has this speed and the car this roll rate.
    pub fn velocity(&self, offset: T, heart_speed: T, roll_rate: T) -> Vector3<T> {
        self.at.tangent * (self.stretch(Plain, offset) * heart_speed)
            + self.left * (offset * roll_rate)
    }

    /// The centre of mass's movement for each metre of heartline.
    pub fn path(&self, offset: T) -> Vector3<T> {
        self.velocity(offset, T::one(), self.twist[0])
    }
}
