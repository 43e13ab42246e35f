//! The target normal as a function of distance, and the search for where it meets the sphere.

use super::float::{Float, narrow, resolution, wide};
use super::gait::Rolling;
use super::pose::Pose;
use super::sphere::Sphere;
use super::{Bank, PhysicsStateV3};
use crate::curve::{Arithmetic, Cursor, Curve, Frame, Plain, Vec3, find_root};

/// A root that misses the sphere by more than this (m) is a jump in the target, and no root.
const MISS: f64 = 8e-7;

/// The normal that a step aims for, at whatever distance it ends.
#[derive(Clone, Copy, Debug)]
pub enum Aim {
    /// The present normal, rolled by this small angle and carried along without twist.
    Rolled(f64),
    /// This frame's normal, carried along without twist.
    Carried(Frame),
    Authored,
    Ideal,
}

impl Bank {
    /// What a step of `dt` aims for, and how the car rolls in it. `steered` is `auto`'s roll rate.
    #[inline(always)]
    pub(super) fn intent<T: Float>(self, steered: T, dt: T) -> (Aim, Rolling<T>) {
        match self {
            Self::Auto => (Aim::Rolled((steered * dt).into()), Rolling::Steered(steered)),
            Self::Instant => (Aim::Ideal, Rolling::Measured(T::zero())),
            Self::Authored => (Aim::Authored, Rolling::WithTrack),
        }
    }
}

/// What searching along the track for the sphere found.
pub enum Found<T> {
    At(Pose<T>),
    /// The sphere reaches past the last place that the car can go.
    Limit,
    Nothing,
}

impl<T: Float> PhysicsStateV3<T> {
    #[inline(always)]
    fn rolled_frame(&self, math: impl Arithmetic, angle: f64) -> Frame {
        let frame = self.pose.frame();
        // The rational form of a rotation: exactly rigid, and off in angle only by angle³/12.
        let half_squared = 0.25 * angle * angle;
        // Each normal is made from the last, so round-off must not be left to build up.
        let unit = math.mul_add(math.dot(&frame.up, &frame.up), -0.5, 1.5);
        let scale = unit / (1.0 + half_squared);
        let (cos, sin) = (math.mul_add(-half_squared, scale, scale), angle * scale);
        Frame { up: math.moved(&(frame.up * cos), &wide(&self.pose.left), -sin), ..frame }
    }

    #[inline(always)]
    pub(super) fn cursor<'c>(&self, curve: &'c Curve) -> Cursor<'c> {
        Cursor::new(curve, &self.pose.place, self.hints.stretch)
    }

    /// The normal that `aim` asks for where the cursor is, and its twist.
    #[inline(always)]
    pub(super) fn target(
        &self,
        math: impl Arithmetic,
        cursor: &Cursor,
        aim: &Aim,
    ) -> (Vec3, [f64; 2]) {
        let at = &cursor.point;
        match aim {
            Aim::Rolled(angle) => (at.carried(math, &self.rolled_frame(math, *angle)), [0.0; 2]),
            Aim::Carried(frame) => (at.carried(math, frame), [0.0; 2]),
            Aim::Authored => (at.carried(math, &cursor.frame), cursor.twist),
            Aim::Ideal => (wide(&self.ideal_up(&at.into(), self.motion.heart_speed)), [0.0; 2]),
        }
    }

    /// The same, after moving the cursor to `s` metres along the track.
    pub(super) fn target_at(&self, cursor: &mut Cursor, aim: &Aim, s: f64) -> (Vec3, [f64; 2]) {
        cursor.go_to(Plain, s, matches!(aim, Aim::Authored));
        self.target(Plain, cursor, aim)
    }

    /// The pose `s` metres along the track with the normal that `aim` asks for there.
    pub(super) fn pose_at(&self, curve: &Curve, aim: &Aim, s: f64) -> Pose<T> {
        let mut cursor = self.cursor(curve);
        let (up, twist) = self.target_at(&mut cursor, aim, s);
        Pose::new(Plain, &cursor.point, &up, twist)
    }

    /// Where the target meets the sphere, at most `room` metres on, by a bracket that grows from
    /// the car.
    pub(super) fn bracketed(
        &self,
        curve: &Curve,
        aim: &Aim,
        sphere: &Sphere<T>,
        room: f64,
    ) -> Found<T> {
        let mut cursor = self.cursor(curve);
        let mut clearance = |metres: f64| {
            let (up, _) = self.target_at(&mut cursor, aim, self.ahead(metres));
            sphere.clearance(
                &(narrow::<T>(&cursor.point.position()) - narrow(&up) * self.model.offset),
            )
        };
        let metres = match self.first_exit(sphere, room, &mut clearance) {
            Some(metres) if metres >= room => return Found::Limit,
            Some(metres) => metres,
            None => return Found::Nothing,
        };
        if clearance(metres).abs() <= MISS + 8.0 * resolution(&sphere.centre) {
            Found::At(self.pose_at(curve, aim, self.ahead(metres)))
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
        mut clearance: impl FnMut(f64) -> f64,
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
    pub(super) fn ahead(&self, metres: f64) -> f64 {
        self.pose.place.s + metres * self.heading.into()
    }
}
