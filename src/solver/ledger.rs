//! The energy ledger: each force's own work, and the drift that is left when all are counted.

use super::PhysicsStateV3;
use super::float::{Float, at_least, at_most, resolution, wide};
use super::gait::Gait;
use super::zone::{Zone, ZoneKind};
use crate::curve::{Arithmetic, Curve, Place, Plain};

/// Where the energy is and where it has gone, in joules. No entry is a remainder of the others.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Ledger {
    /// Of the centre of mass's motion.
    pub kinetic: f64,
    /// Of its height above the origin.
    pub potential: f64,
    /// Of the car's rotation.
    pub rotational: f64,
    /// The sum of those three at the start.
    pub initial: f64,
    /// Taken by friction so far.
    pub friction: f64,
    /// Taken by air drag so far.
    pub drag: f64,
    /// Taken by brakes so far.
    pub brake: f64,
    /// Given by lifts and launches so far.
    pub drive: f64,
    /// The drift that `v3`'s gravity term predicts: `−½·m·g²·dt²` for each sub-step on a sphere.
    pub explained: f64,
}

impl Ledger {
    /// Energy that has appeared, or if negative vanished, with no force to account for it.
    #[inline(always)]
    pub fn drift(&self) -> f64 {
        let energy = self.kinetic + self.potential + self.rotational;
        energy - self.initial + self.friction + self.drag + self.brake - self.drive
    }

    /// The drift that the gravity term does not explain: round-off, or a bug.
    #[inline(always)]
    pub fn unexplained(&self) -> f64 {
        self.drift() - self.explained
    }
}

/// The work of each force over one sub-step, and the energy of motion left after it, J/kg.
#[derive(Clone, Copy, Debug)]
pub struct Payment<T> {
    pub kinetic: T,
    pub friction: T,
    pub drag: T,
    /// Of brakes and of drives, if the step met a zone.
    pub zones: Option<[T; 2]>,
    /// A lift has turned round a car that was rolling back.
    pub caught: bool,
}

impl<T: Float> PhysicsStateV3<T> {
    /// The energies now, and the work done so far.
    pub fn ledger(&self) -> Ledger {
        self.ledger_by(Plain)
    }

    #[inline(always)]
    pub(super) fn ledger_by(&self, math: impl Arithmetic) -> Ledger {
        let speed: f64 = self.motion.speed.into();
        let (mass, inertia): (f64, f64) = (self.model.mass.into(), self.model.inertia.into());
        Ledger {
            kinetic: 0.5 * mass * speed * speed,
            potential: -mass * math.dot(&wide(&self.model.gravity), &wide(&self.position)),
            rotational: 0.5 * inertia * self.spin.into(),
            ..self.work
        }
    }

    /// A generous bound on what round-off alone can do to the ledger in one sub-step, J.
    pub(crate) fn energy_resolution(&self) -> f64 {
        let height = self.model.weight.into() * resolution(&self.position);
        let work = f64::EPSILON
            * (self.work.friction + self.work.drag + self.work.brake + self.work.drive.abs());
        16.0 * (self.model.mass.into() * (height + T::EPSILON * self.kinetic().into()) + work)
    }

    /// The energy of all motion, rotation included, J/kg.
    pub(super) fn kinetic(&self) -> T {
        T::of(0.5) * self.motion.speed.powi(2) + self.spin_energy()
    }

    /// J/kg.
    #[inline(always)]
    pub(super) fn spin_energy(&self) -> T {
        T::of(0.5) * self.model.gyration * self.spin
    }

    /// Each zone on the way to `place`, and the share of the way that lies in it.
    pub(super) fn zones_crossed(
        &self,
        curve: &Curve,
        place: &Place,
    ) -> impl Iterator<Item = (&Zone, f64)> {
        let (from, cache, zones) = (&self.pose.place, &self.hints.zones, &self.model.zones[..]);
        let (metres, lap) = (place.s - from.s, curve.is_closed().then(|| curve.length()));
        let near = if cache.holds(from) { cache.zones_near(zones, place) } else { zones };
        let shares = near.iter().map(move |zone| (zone, zone.share(place.on_lap, metres, lap)));
        shares.filter(|&(_, share)| share != 0.0)
    }

    /// Charges each force over `distance` metres through `zones`, out of `kinetic` J/kg.
    ///
    /// A resistance can stop the car but not reverse it, and a zone stops working at its speed.
    #[inline(always)]
    pub(super) fn payment<'z>(
        &self,
        math: impl Arithmetic,
        zones: impl IntoIterator<Item = (&'z Zone, f64)>,
        gait: &Gait<T>,
        kinetic: T,
        distance: T,
    ) -> Payment<T> {
        let zero = T::zero();
        let (friction, drag) = (self.forces.friction * distance, self.forces.drag * distance);
        let mut paid = Payment {
            kinetic: math.mul_add(-(self.forces.friction + self.forces.drag), distance, kinetic),
            friction,
            drag,
            zones: None,
            caught: false,
        };
        for (zone, share) in zones {
            let to_target = gait.energy_at(T::of(zone.speed)) - paid.kinetic;
            let most = || T::of(zone.accel * share) * distance;
            let forward = self.heading > zero;
            let work = match zone.kind {
                ZoneKind::Lift if forward => at_least(to_target, zero),
                ZoneKind::Lift => to_target,
                ZoneKind::Launch if forward => at_most(at_least(to_target, zero), most()),
                ZoneKind::Launch => -at_most(at_least(paid.kinetic, zero), most()),
                ZoneKind::Brake => at_least(at_most(to_target, zero), -most()),
            };
            paid.kinetic += work;
            paid.caught |= zone.kind == ZoneKind::Lift && !forward;
            let [brake, drive] = paid.zones.get_or_insert([zero; 2]);
            match zone.kind {
                ZoneKind::Brake => *brake -= work,
                ZoneKind::Lift | ZoneKind::Launch => *drive += work,
            }
        }
        if paid.kinetic < zero {
            let resistance = friction + drag;
            if resistance > zero {
                let spent = (T::one() + paid.kinetic / resistance).max(zero);
                (paid.friction, paid.drag) = (friction * spent, drag * spent);
            }
            paid.kinetic = zero;
        }
        paid
    }

    #[inline(always)]
    pub(super) fn book(&mut self, math: impl Arithmetic, paid: &Payment<T>) {
        let mass: f64 = self.model.mass.into();
        self.work.friction = math.mul_add(mass, paid.friction.into(), self.work.friction);
        self.work.drag = math.mul_add(mass, paid.drag.into(), self.work.drag);
        if let Some([brake, drive]) = paid.zones {
            self.work.brake += mass * brake.into();
            self.work.drive += mass * drive.into();
        }
    }
}
