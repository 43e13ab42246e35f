//! One sub-step taken apart: the solver's own record of it, and the ring that it chose from.

use std::f64::consts::PI;

use super::cursor::with_car;
use super::{Candidates, Cursor};
use crate::curve::{Curve, Vec3};
use crate::solver::{Float, Ledger, PhysicsStateV3, Search, Section, SubStep, wide};

/// Cross-sections taken along the ring, closer together toward its two ends.
const SECTIONS: u32 = 48;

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
    pub search: Search,
    /// How far outside the sphere the search ended, m.
    pub residual: f64,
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
pub struct StepDetail {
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

impl Cursor {
    /// Takes apart one sub-step, or else the last, of the tick that follows this one.
    ///
    /// `probe` places an extra cross-section, as a share of the way to the farthest place.
    pub fn step_detail(&self, part: usize, probe: Option<f64>) -> StepDetail {
        with_car!(&self.car, car => {
            let (curve, mut parts, mut found) = (&self.track.curve, 0, None);
            // A step that fails shows the watcher nothing, and that is all we need to know of it.
            let _ = car.clone().step_watched(self.dt, curve, |before, step| {
                if parts <= part {
                    found = Some((before.clone(), *step));
                }
                parts += 1;
            });
            match &found {
                Some((before, step)) => step_detail(before, curve, step.dt, Some(step), probe),
                None => step_detail(car, curve, self.dt, None, probe),
            }
        })
    }
}

fn step_detail<T: Float>(
    car: &PhysicsStateV3<T>,
    curve: &Curve,
    dt: f64,
    step: Option<&SubStep<T>>,
    probe: Option<f64>,
) -> StepDetail {
    let way = 1.0_f64.copysign(car.heart_speed().into());
    let section = |ahead: f64| car.section(curve, dt, ahead);
    let outcome = step.map(|step| {
        let (mut after, pose) = (car.clone(), &step.choice.pose);
        after.take(curve, step);
        Outcome {
            chosen: section((pose.s() - car.s()).abs()),
            search: step.choice.search,
            residual: step.choice.residual,
            roll: car.car.pose.roll_to(&pose.at.tangent, &pose.up).into(),
            branch: Candidates::of(&after).map(|found| found.chosen),
            unpaid_speed: step.velocity.map(|velocity| velocity.after.norm().into()),
            ledger: after.ledger(),
            variables: after.variables(),
        }
    });
    let slow = step.is_some_and(|step| step.sphere.is_none());
    let sphere = step.and_then(|step| step.sphere).unwrap_or_else(|| car.sphere(T::of(dt)));
    let reach = car.reach(curve, dt).filter(|_| !slow);
    let radius: f64 = sphere.radius.into();
    // At a fault there may be no way forward, but the part of the ring behind the car still shows.
    let span = reach.filter(|&reach| reach > 0.0).unwrap_or(radius);
    let around =
        (0..=SECTIONS).map(|index| -span * libm::cos(PI * f64::from(index) / f64::from(SECTIONS)));
    let on_track =
        |ahead: &f64| !slow && car.s() + way * ahead >= 0.0 && *ahead <= reach.unwrap_or(span);
    StepDetail {
        dt,
        offset: car.offset().into(),
        centre: wide(&sphere.centre()),
        fall: sphere.fall.norm().into(),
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
