//! The target normal as a function of distance, and the search for where it meets the sphere.

use nalgebra::Vector3;

use super::PhysicsStateV3;
use super::float::{Float, at_least, narrow, narrow_point, resolution};
use super::pose::Pose;
use super::sphere::Sphere;
use crate::curve::{Curve, find_root, transported};

/// A Newton correction shorter than this (m) is applied without evaluating the curve again.
const NUDGE: f64 = 3e-7;
/// A root that misses the sphere by more than this (m) is a jump in the target, and no root.
const MISS: f64 = 8e-7;

/// The normal that a step aims for, at whatever distance it ends.
#[derive(Clone, Copy, Debug)]
pub enum Aim<T> {
    /// This normal, which is across this tangent, carried along without twist.
    Carried {
        up: Vector3<T>,
        tangent: Vector3<T>,
    },
    Authored,
    Ideal,
}

/// What searching along the track for the sphere found.
pub enum Found<T> {
    At(Pose<T>),
    /// The sphere reaches past the last place that the car can go.
    Limit,
    Nothing,
}

impl<T: Float> PhysicsStateV3<T> {
    /// Aims for the present normal, rolled by a small `angle`.
    #[inline(always)]
    pub(super) fn rolled_aim(&self, angle: T) -> Aim<T> {
        // The rational form of a rotation: exactly rigid, and off in angle only by angle³/12.
        let half = angle * T::of(0.5);
        let scale = T::one() / (T::one() + half * half);
        let (cos, sin) = ((T::one() - half * half) * scale, angle * scale);
        Aim::Carried {
            up: self.pose.up * cos - self.pose.left() * sin,
            tangent: self.pose.at.tangent,
        }
    }

    /// The pose `s` metres along the track with the normal that `aim` asks for there.
    #[inline(never)]
    pub(super) fn pose_at(&self, curve: &Curve, aim: &Aim<T>, s: f64) -> Pose<T> {
        self.pose_at_inlined(curve, aim, s)
    }

    #[inline(always)]
    fn pose_at_inlined(&self, curve: &Curve, aim: &Aim<T>, s: f64) -> Pose<T> {
        let exact = curve.at(s, self.pose.at.place.cell);
        let at = narrow_point(&exact);
        match aim {
            Aim::Carried { up, tangent } => {
                // Each normal is made from the last, so round-off must not be left to build up.
                let up = transported(up, tangent, &at.tangent);
                let up = up * (T::of(1.5) - T::of(0.5) * up.norm_squared());
                Pose::untwisted(at, up - at.tangent * up.dot(&at.tangent))
            }
            Aim::Authored => {
                let (up, twist) = curve.authored_up(&exact, self.hints.roll);
                Pose { at, up: narrow(&up), twist: twist.map(T::of) }
            }
            Aim::Ideal => Pose::untwisted(at, self.ideal_up(&at, self.motion.heart_speed)),
        }
    }

    /// Newton's method on `|c(s) − o·n(s) − p| = radius`, from `guess` metres on.
    ///
    /// The last step's error makes the guess so good that one evaluation is usually enough. It
    /// gives up as soon as it strays, and [`Self::bracketed`] takes over.
    #[inline(always)]
    pub(super) fn newton(
        &self,
        curve: &Curve,
        aim: &Aim<T>,
        sphere: &Sphere<T>,
        guess: f64,
        room: f64,
    ) -> Option<Pose<T>> {
        let (offset, heading) = (self.model.offset, self.heading.into());
        let close = at_least(4.0 * resolution(&sphere.centre), NUDGE);
        let mut metres = guess;
        for _ in 0..5 {
            if !(metres > 0.0 && metres < room && metres < 2.0 * guess) {
                break;
            }
            let mut pose = self.pose_at_inlined(curve, aim, self.ahead(metres));
            let ray = pose.centre_of_mass(offset) - sphere.centre;
            let distance = ray.norm();
            let outward = ray.dot(&pose.path(offset)).into() * heading;
            if outward <= 0.0 {
                break;
            }
            let correction = ((sphere.radius - distance) * distance).into() / outward;
            // A tight bend magnifies what a nudge leaves out.
            let tightness = at_least(pose.at.curvature.norm_squared().into(), 1.0);
            if correction.abs() * tightness <= close
                && curve.is_smooth_for(&pose.at.place, correction * heading)
            {
                pose.nudge(correction * heading);
                return Some(pose);
            }
            metres += correction;
        }
        None
    }

    /// The same root by a bracket that grows from the car, at most `room` metres on.
    pub(super) fn bracketed(
        &self,
        curve: &Curve,
        aim: &Aim<T>,
        sphere: &Sphere<T>,
        room: f64,
    ) -> Found<T> {
        let pose = |metres: f64| self.pose_at(curve, aim, self.ahead(metres));
        let clearance =
            |metres: f64| sphere.clearance(&pose(metres).centre_of_mass(self.model.offset));
        let metres = match self.first_exit(sphere, room, clearance) {
            Some(metres) if metres >= room => return Found::Limit,
            Some(metres) => metres,
            None => return Found::Nothing,
        };
        if clearance(metres).abs() <= MISS + 8.0 * resolution(&sphere.centre) {
            Found::At(pose(metres))
        } else {
            Found::Nothing
        }
    }

    /// Metres from the car to where `clearance` turns positive, or `room` if it does not by then.
    /// `None` if it starts out positive.
    pub(super) fn first_exit(
        &self,
        sphere: &Sphere<T>,
        room: f64,
        clearance: impl Fn(f64) -> f64,
    ) -> Option<f64> {
        let mut inside = (0.0, clearance(0.0));
        let mut metres = 1.25 * sphere.radius.into();
        while inside.1 < 0.0 {
            let next = (metres.min(room), clearance(metres.min(room)));
            if next.1 >= 0.0 {
                return Some(find_root(inside, next, 0.5 * resolution(&sphere.centre), clearance));
            } else if metres >= room {
                return Some(room);
            }
            inside = next;
            metres *= 2.0;
        }
        None
    }

    /// The place `metres` from the car in the way that it is going.
    #[inline(always)]
    pub(super) fn ahead(&self, metres: f64) -> f64 {
        self.pose.at.place.s + metres * self.heading.into()
    }
}
