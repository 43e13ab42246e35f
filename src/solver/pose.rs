//! Where the car is on the tube: a point of the heartline, and a bank.

use nalgebra::Vector3;

use super::float::{Float, from_f64_vector};
use crate::curve::{CurveLocation, CurvePoint, parallel_transport, roll_between};

/// The tube counts as folded where its [`Pose::stretch_factor`] is less than this.
pub const MIN_STRETCH_FACTOR: f64 = 0.01;

/// A point of the heartline, in the solver's number type.
pub fn cast_curve_point<T: Float>(point: &CurvePoint) -> CurvePoint<T> {
    CurvePoint {
        location: point.location,
        position: from_f64_vector(&point.position),
        tangent: from_f64_vector(&point.tangent),
        curvature: from_f64_vector(&point.curvature),
        curvature_rate: from_f64_vector(&point.curvature_rate),
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Pose<T> {
    pub point: CurvePoint<T>,
    /// `n`, the normal: the rider's unit up.
    pub up: Vector3<T>,
    pub left: Vector3<T>,
    /// `τ`: the roll for each metre of a bank that is fixed to the track, rad/m. Otherwise 0.
    pub twist: T,
    /// `τ'`: the change in the twist for each metre, rad/m².
    pub twist_rate: T,
    /// The means over a train whose seat is here, as set by [`Self::update_train_means`].
    pub train: Option<TrainMeans<T>>,
}

impl<T: Float> Pose<T> {
    /// `up` must be a unit vector perpendicular to the tangent.
    pub fn new(point: &CurvePoint<T>, up: Vector3<T>) -> Self {
        let twist = T::zero();
        let twist_rate = T::zero();
        Self { point: *point, up, left: up.cross(&point.tangent), twist, twist_rate, train: None }
    }

    /// Metres along the heartline.
    pub fn s(&self) -> f64 {
        self.point.location.s
    }

    /// The centre of mass is at `x = c − o·n`.
    pub fn centre_of_mass(&self, offset: T) -> Vector3<T> {
        self.point.position - self.up * offset
    }

    /// The curvature toward the rider's up and left, 1/m.
    pub fn curvature_up_and_left(&self) -> [T; 2] {
        [self.point.curvature.dot(&self.up), self.point.curvature.dot(&self.left)]
    }

    /// `σ`: metres that the centre of mass goes forward for each metre of heartline. It is over 1
    /// in a valley, under 1 on a crest, and 0 where the tube folds.
    pub fn stretch_factor(&self, offset: T) -> T {
        T::one() + offset * self.point.curvature.dot(&self.up)
    }

    pub fn is_tube_folded(&self, offset: T) -> bool {
        self.stretch_factor(offset) < T::of(MIN_STRETCH_FACTOR)
    }

    /// The centre of mass's velocity when the heart has this speed and the car this roll rate.
    pub fn com_velocity(&self, offset: T, heart_speed: T, roll_rate: T) -> Vector3<T> {
        self.point.tangent * (self.stretch_factor(offset) * heart_speed)
            + self.left * (offset * roll_rate)
    }

    /// `dx/ds`: the centre of mass's movement for each metre of heartline.
    pub fn com_path_derivative(&self, offset: T) -> Vector3<T> {
        self.com_velocity(offset, T::one(), self.twist)
    }

    /// This pose's normal, transported without twist to a point with another `tangent`.
    pub fn transport_up(&self, tangent: &Vector3<T>) -> Vector3<T> {
        // Each normal is made from the last, so round-off must not be left to build up.
        let up = parallel_transport(&self.up, &self.point.tangent, tangent);
        up * up.norm().recip()
    }

    /// The roll from this normal to `up`, where the track has that `tangent`, rad.
    pub fn roll_angle_to(&self, tangent: &Vector3<T>, up: &Vector3<T>) -> T {
        roll_between(&self.transport_up(tangent), up, tangent)
    }

    /// The pose halfway to another, to second order. The position is not interpolated.
    ///
    /// The curvature is the mean between the poses, which the turn of the tangent gives exactly.
    /// Samples at the ends would miss a short bend between them, or exaggerate one.
    ///
    /// Of its location only `s_on_lap` is moved, and its vectors are not renormalised.
    pub fn halfway_to(&self, to: &Self) -> Self {
        let half = T::of(0.5);
        let metres = to.s() - self.s();
        let mut midpoint = to.point;
        midpoint.location.s_on_lap -= 0.5 * metres;
        midpoint.tangent = (self.point.tangent + to.point.tangent) * half;
        if metres != 0.0 {
            midpoint.curvature = (to.point.tangent - self.point.tangent) * T::of(metres.recip());
        }
        Self::new(&midpoint, (self.up + to.up) * half)
    }

    /// Extrapolates linearly to `location`, which is `metres` away. That distance must be so small
    /// that its square is lost in round-off.
    pub fn extrapolate_to(&self, location: CurveLocation, metres: T) -> Self {
        let point = &self.point;
        let [curvature_up, curvature_left] = self.curvature_up_and_left();
        let position = point.position + point.tangent * metres;
        let tangent = point.tangent + point.curvature * metres;
        Self {
            point: CurvePoint { location, position, tangent, ..*point },
            up: self.up - (point.tangent * curvature_up + self.left * self.twist) * metres,
            left: self.left - (point.tangent * curvature_left - self.up * self.twist) * metres,
            ..*self
        }
    }
}

/// The means over a train's cars, going forward, in the terms of `train/couplings.rs`, with `M`
/// and `P` from `rotation.rs`.
#[derive(Clone, Copy, Debug)]
pub struct TrainMeans<T> {
    /// Potential energy above that of the seat's car, J/kg. Its decrease is the couplings' work.
    pub potential: T,
    /// `m = M/P²`: the effective mass of each kilogram, with rotation included.
    pub mass_ratio: T,
    /// The two terms of `f = gravity_accel + speed_squared_coefficient·v²`, in m/s² and 1/m.
    pub gravity_accel: T,
    pub speed_squared_coefficient: T,
    pub resistance: Resistance<T>,
    pub seat: SeatCarTerms<T>,
}

/// The values of the seat's car from which the other cars' g-forces are computed.
#[derive(Clone, Copy, Debug)]
pub struct SeatCarTerms<T> {
    /// The distance of the seat's car along the path of the centres of mass, m.
    pub path_distance: f64,
    /// That car's `P`, and its translational term at 1 m/s.
    pub path_ratio: T,
    pub translational: T,
}

/// One car's deceleration from friction and from drag, m/s², and its `damping`: the part that grows
/// with speed, divided by the speed, 1/s.
#[derive(Clone, Copy, Debug)]
pub struct Resistance<T> {
    pub friction: T,
    pub drag: T,
    pub damping: T,
}
