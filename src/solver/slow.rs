//! The slow regime: starting, stopping and turning back, where the sphere cannot reach the tube.
//!
//! The car slides along its path under the forces along it, and its speed comes from the height
//! that it gains or loses. Neither method drifts here.

use super::aim::Aim;
use super::float::{Float, coarsest_resolution, resolution};
use super::gait::{Gait, Rolling};
use super::ledger::Payment;
use super::plan::{Plan, Refusal, Regime, Way};
use super::pose::Pose;
use super::{Bank, Halt, PhysicsStateV3};
use crate::curve::{Curve, Plain};

/// The longest slow sub-step, s. A coarser tick is split until the sphere works or this is met.
const LONGEST: f64 = 0.05;
/// The sphere is used from this many times the speed that one step can gain or lose.
const LEAST_MARGIN: f64 = 2.0;
/// At a crawl a wider margin costs nothing, and spares the delay of a sphere that barely reaches.
const CRAWL_MARGIN: f64 = 10.0;
/// m/s.
const CRAWL: f64 = 0.1;

impl<T: Float> PhysicsStateV3<T> {
    #[inline(always)]
    pub(super) fn is_slow(&self, dt: f64) -> bool {
        let change = (self.model.weight + self.forces.push.abs()).into() * dt;
        let speed: f64 = self.motion.speed.into();
        let unregistered = |resolution: f64| speed * dt < 4.0 * resolution;
        (speed <= CRAWL_MARGIN * change && (speed <= CRAWL || speed <= LEAST_MARGIN * change))
            || (unregistered(coarsest_resolution::<T>())
                && unregistered(resolution(&self.position)))
            || self.forces.catch.is_some()
    }

    #[inline(never)]
    pub(super) fn plan_slow(&self, curve: &Curve, dt: f64) -> Result<Plan<T>, Refusal> {
        if self.forces.stuck {
            return Err(Refusal::Halt(Halt::Stalled));
        } else if dt > LONGEST * (1.0 + 1e-9) {
            return Err(Refusal::TooLong((dt / LONGEST).min(2.0)));
        }
        let (room, halt) = self.room(curve);
        if room <= 0.0 {
            return Err(Refusal::Halt(halt));
        }
        // Along the heartline, in the way that the car is going.
        let gait = Gait::with_track(&self.model, &self.pose);
        let energy = self.forces.catch.map_or(self.kinetic(), |speed| gait.energy_at(speed));
        let speed: f64 = gait.motion(Plain, energy, T::one()).heart_speed.into();
        let accel: f64 = (self.forces.heart_accel * self.heading).into();

        let stops = speed + accel * dt <= 0.0 && speed > 0.0;
        let mut dt = if stops { speed / -accel } else { dt };
        let mut metres = (speed * dt + 0.5 * accel * dt * dt).max(0.0);
        let aim = self.slow_aim(curve, metres.min(room));
        let moving_at = |metres: f64| {
            let pose = self.pose_at(curve, &aim, self.ahead(metres));
            self.slow_payment(curve, &pose).1.kinetic > T::zero()
        };
        // The estimate of where the car stops is refined to where its energy truly runs out.
        let probe = if stops { 2.0 * metres } else { metres }.min(room);
        let stops = !moving_at(probe);
        if stops {
            let mut moving = 0.0;
            metres = probe;
            for _ in 0..48 {
                let middle = 0.5 * (moving + metres);
                *(if moving_at(middle) { &mut moving } else { &mut metres }) = middle;
            }
        }
        let arrival = (metres >= room).then_some(halt);
        let pose = if arrival.is_some() {
            let final_speed = (speed * speed + 2.0 * accel * room).max(0.0).sqrt();
            dt = dt.min(2.0 * room / (speed + final_speed));
            self.pose_at_limit(curve, &aim)
        } else {
            self.pose_at(curve, &aim, self.ahead(metres))
        };
        let error = if self.model.bank == Bank::Authored && !matches!(aim, Aim::Authored) {
            self.roll_to(&pose.at.tangent, &self.pose_at(curve, &Aim::Authored, pose.place.s).up)
        } else {
            T::zero()
        };
        let (rolling, regime) = (Rolling::WithTrack, Regime::Slow { stops });
        Ok(Plan { dt, pose, way: Way { rolling, error, regime, arrival } })
    }

    /// A slow car has no speed to roll with. It follows an authored bank, but not across a jump.
    fn slow_aim(&self, curve: &Curve, metres: f64) -> Aim {
        if self.model.bank == Bank::Authored {
            let authored = self.pose_at(curve, &Aim::Authored, self.ahead(metres));
            let twist = self.pose.twist[0].abs().max(authored.twist[0].abs()).into();
            if self.roll_to(&authored.at.tangent, &authored.up).abs().into()
                <= 2.0 * twist * metres + 1e-3
            {
                return Aim::Authored;
            }
        }
        Aim::Rolled(0.0)
    }

    /// How the car would move at `pose`, and what getting there slowly would cost.
    pub(super) fn slow_payment(&self, curve: &Curve, pose: &Pose<T>) -> (Gait<T>, Payment<T>) {
        let offset = self.model.offset;
        let metres = pose.place.s - self.pose.place.s;
        // A move that the position can hardly register is measured along the path instead.
        let moved = if metres.abs() > 1e4 * resolution(&self.position) {
            pose.centre_of_mass(offset) - self.position
        } else {
            (self.pose.path(offset) + pose.path(offset)) * T::of(0.5 * metres)
        };
        let kinetic = self.kinetic() + self.model.gravity.dot(&moved);
        let gait = Gait::with_track(&self.model, pose);
        let zones = self.zones_crossed(curve, &pose.place);
        (gait, self.payment(Plain, zones, &gait, kinetic, moved.norm()))
    }
}
