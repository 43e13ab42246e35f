//! One step taken apart. It is run again from the stored state by the solver's own functions.

use std::f64::consts::PI;

use super::Rider;
use super::rider::with_car;
use crate::curve::{Curve, Vec3};
use crate::solver::{Float, Ledger, PhysicsStateV3, Plan, Regime, narrow, wide};

/// Cross-sections taken along the ring, closer together toward its two ends.
const SECTIONS: u32 = 48;

/// The tube's circle at one `u`. Angles are rolls from the present normal, right side down, rad.
#[derive(Clone, Copy, Debug)]
pub struct Section {
    /// Metres along the heartline from the car, in the way that it is going.
    pub ahead: f64,
    pub u: f64,
    /// What `possible_positions` gives here, with the roll of each.
    pub candidates: Option<[(Vec3, f64); 2]>,
    pub ideal: f64,
    pub target: f64,
}

impl Section {
    /// Radians from each candidate's normal to the target.
    pub fn errors(&self) -> Option<[f64; 2]> {
        Some(
            self.candidates?
                .map(|(_, roll)| ((roll - self.target + PI).rem_euclid(2.0 * PI) - PI).abs()),
        )
    }
}

/// What a sub-step that succeeded did.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub chosen: Section,
    /// The roll taken, rad.
    pub roll: f64,
    /// 0 or 1. The slow regime has no candidates to choose from.
    pub branch: Option<usize>,
    /// The speed after the flight and before any payment, m/s. The slow regime has no flight.
    pub unpaid_speed: Option<f64>,
    pub ledger: Ledger,
    pub variables: Vec<(&'static str, f64)>,
}

#[derive(Clone, Debug)]
pub struct Dissection {
    pub dt: f64,
    pub offset: f64,
    /// The sphere's centre, its distance below the car, and its radius.
    pub centre: Vec3,
    pub fall: f64,
    pub radius: f64,
    pub slow: bool,
    pub farthest: Option<Section>,
    /// From behind the car to the farthest place.
    pub ring: Vec<Section>,
    pub probe: Option<Section>,
    pub ledger: Ledger,
    pub variables: Vec<(&'static str, f64)>,
    /// `None` if the step failed.
    pub outcome: Option<Outcome>,
}

impl Rider {
    /// Takes apart one sub-step, or else the last, of the tick that follows this one.
    ///
    /// `probe` places an extra cross-section, as a share of the way to the farthest place.
    pub fn dissect(&self, part: usize, probe: Option<f64>) -> Dissection {
        with_car!(&self.car, car => {
            let (curve, mut parts, mut found) = (&self.track.curve, 0, None);
            let mut watch = |before: &PhysicsStateV3<_>, plan: &Plan<_>| {
                if parts <= part {
                    found = Some((before.clone(), *plan));
                }
                parts += 1;
            };
            // A step that fails shows the watcher nothing, and that is all we need to know of it.
            let _ = car.clone().step_in_parts(self.dt, curve, &mut watch);
            match &found {
                Some((before, plan)) => dissect(before, curve, plan.dt, Some(plan), probe),
                None => dissect(car, curve, self.dt, None, probe),
            }
        })
    }
}

fn dissect<T: Float>(
    car: &PhysicsStateV3<T>,
    curve: &Curve,
    dt: f64,
    plan: Option<&Plan<T>>,
    probe: Option<f64>,
) -> Dissection {
    let way = 1.0_f64.copysign(car.heart_speed().into());
    let section = |ahead: f64| {
        let s = car.s() + way * ahead;
        let u = curve.u_at(s);
        let at = curve.at_u(u, car.s());
        let (heart, tangent) = (narrow::<T>(&at.position), narrow(&at.tangent));
        let roll = |up: nalgebra::Vector3<T>| car.roll_to(&tangent, &up).into();
        let candidates = car.possible_positions(curve, T::of(dt), u);
        let candidates = candidates
            .map(|pair| pair.map(|position| (wide(&position.0), roll(heart - position.0))));
        let (ideal, target) = (car.ideal_up(&at, car.heart_speed()), car.target_up(curve, dt, s));
        Section { ahead, u, candidates, ideal: roll(ideal), target: roll(target) }
    };
    let outcome = plan.map(|plan| {
        let after = car.after(curve, plan);
        Outcome {
            chosen: section((after.s() - car.s()).abs()),
            roll: car.roll_to(&plan.pose.spot().tangent, &plan.pose.normal()).into(),
            branch: after.candidates().map(|found| found.chosen),
            unpaid_speed: car.unpaid_velocity(plan).map(|velocity| velocity.norm().into()),
            ledger: after.ledger(),
            variables: after.variables(),
        }
    });
    let slow = plan.is_some_and(|plan| matches!(plan.way.regime, Regime::Slow { .. }));
    let (sphere, reach) = (car.sphere(dt), car.reach(curve, dt).filter(|_| !slow));
    let radius: f64 = sphere.radius.into();
    // At a fault there may be no way forward, but the part of the ring behind the car still shows.
    let span = reach.filter(|&reach| reach > 0.0).unwrap_or(radius);
    let around =
        (0..=SECTIONS).map(|index| -span * (PI * f64::from(index) / f64::from(SECTIONS)).cos());
    let on_track =
        |ahead: &f64| !slow && car.s() + way * ahead >= 0.0 && *ahead <= reach.unwrap_or(span);
    Dissection {
        dt,
        offset: car.offset().into(),
        centre: wide(&sphere.centre),
        fall: (sphere.centre - car.position().0).norm().into(),
        radius,
        slow,
        farthest: reach.map(section),
        ring: around.filter(on_track).map(section).collect(),
        probe: probe.map(|share| section(share * span)),
        ledger: car.ledger(),
        variables: car.variables(),
        outcome,
    }
}
