//! One sub-step taken apart: the solver's own record of it, and the ring of candidates that it
//! chose from, which is where the reachable sphere cuts the tube.

use std::f64::consts::PI;

use super::RunCursor;
use super::cursor::TickSource;
use crate::curve::{Curve, Vec3};
use crate::solver::{
    CarState, Float, Ledger, PhysicsStateV3, PoseSearchMethod, SubStep, TubeCrossSection,
    to_f64_vector,
};
use crate::tick::CandidatePair;

/// The number of intervals between the cross-sections that sample the ring. They are closer
/// together toward its two ends.
const RING_INTERVALS: u32 = 48;

impl TubeCrossSection {
    /// Radians from each candidate's normal to the target.
    pub fn normal_errors(&self) -> Option<[f64; 2]> {
        let error = |roll: f64| ((roll - self.target_roll + PI).rem_euclid(2.0 * PI) - PI).abs();
        Some(self.candidates?.map(|(_, roll)| error(roll)))
    }

    /// Metres between the candidates.
    pub fn candidate_gap(&self) -> Option<f64> {
        self.candidates.map(|[(first, _), (second, _)]| (first - second).norm())
    }
}

/// The speed of the rider's heart, m/s, and the vertical force on it, g.
#[derive(Clone, Copy, Debug)]
pub struct HeartReadout {
    pub speed: f64,
    pub g_vert: f64,
}

impl HeartReadout {
    fn from_car<T: Float>(car: &CarState<T>) -> Self {
        Self { speed: car.motion.heart_speed.into(), g_vert: car.forces.g_vert.into() }
    }
}

/// The result of a successful sub-step.
#[derive(Clone, Debug)]
pub struct SubStepOutcome {
    pub chosen: TubeCrossSection,
    /// How our solver found the chosen position. A trace does not say.
    pub search: Option<PoseSearchMethod>,
    /// How far the car is outside the sphere, m.
    pub residual: f64,
    /// How far the car is from the heartline, m.
    pub heartline_distance: f64,
    /// The speed after every energy correction, m/s.
    pub speed: f64,
    /// The roll taken, rad.
    pub roll: f64,
    /// The candidate that was chosen, 0 or 1. The slow regime has no candidates to choose from.
    pub branch: Option<usize>,
    /// Whether the candidates are too close to be told apart, so that `branch` means nothing.
    pub is_merged: bool,
    pub heart: HeartReadout,
    /// The speed after the free fall and before any energy correction, m/s. The slow regime has no
    /// free fall.
    pub uncorrected_speed: Option<f64>,
    pub ledger: Ledger,
    pub variables: Vec<(&'static str, f64)>,
}

/// Everything that the Step view shows of one sub-step. Apart from `outcome`, the values are from
/// before the sub-step.
#[derive(Clone, Debug)]
pub struct StepDetail {
    pub dt: f64,
    pub offset: f64,
    /// The sphere's centre, its distance below the car, and its radius.
    pub centre: Vec3,
    pub fall: f64,
    pub radius: f64,
    /// The speed at which the car sets off, m/s.
    pub speed: f64,
    pub heart: HeartReadout,
    /// Whether the sub-step is in the slow regime: too slow for the sphere to reach the tube.
    pub slow: bool,
    /// The farthest cross-section ahead that the sphere reaches.
    pub farthest: Option<TubeCrossSection>,
    /// The cross-sections run from behind the car to the farthest place.
    pub ring: Vec<TubeCrossSection>,
    /// An extra cross-section, at a place that the caller chose.
    pub probe: Option<TubeCrossSection>,
    pub ledger: Ledger,
    pub variables: Vec<(&'static str, f64)>,
    /// `None` if the step failed.
    pub outcome: Option<SubStepOutcome>,
}

pub const STAGES: [&str; 7] =
    ["free fall", "sphere", "candidates", "choice", "velocity", "rotation", "energy"];

impl StepDetail {
    /// The probe's cross-section, or else the one in which the step ended.
    pub fn displayed_section(&self) -> Option<&TubeCrossSection> {
        self.probe.as_ref().or(self.outcome.as_ref().map(|outcome| &outcome.chosen))
    }

    /// The target roll at the ring's far end, rad, if it is more than a quarter turn from the
    /// target at the chosen position.
    pub fn flipped_target(&self) -> Option<f64> {
        let chosen = self.outcome.as_ref()?.chosen.target_roll;
        Some(self.farthest?.target_roll).filter(|far_target| libm::cos(far_target - chosen) < 0.0)
    }

    /// The result of each stage, with its name and unit. NaN where there is none.
    pub fn stage_results(&self) -> [(&'static str, f64, &'static str); STAGES.len()] {
        let from_outcome = |extract: &dyn Fn(&SubStepOutcome) -> f64| {
            self.outcome.as_ref().map_or(f64::NAN, extract)
        };
        let unless_slow = |number: f64| if self.slow { f64::NAN } else { number };
        [
            ("fall", unless_slow(self.fall), "m"),
            (
                "from the centre",
                unless_slow(from_outcome(&|step| self.radius + step.residual)),
                "m",
            ),
            ("from the heartline", from_outcome(&|step| step.heartline_distance), "m"),
            ("roll", from_outcome(&|step| step.roll), "rad"),
            (
                "speed before corrections",
                from_outcome(&|step| step.uncorrected_speed.unwrap_or(f64::NAN)),
                "m/s",
            ),
            ("rotational energy", from_outcome(&|step| step.ledger.rotational), "J"),
            ("speed", from_outcome(&|step| step.speed), "m/s"),
        ]
    }

    /// The first stage whose result differs in `other` by more than its tolerance, which is in the
    /// stage's unit.
    pub fn first_differing_stage(
        &self,
        other: &Self,
        tolerances: [f64; STAGES.len()],
    ) -> Option<usize> {
        let own = self.stage_results();
        let others = other.stage_results();
        (0..STAGES.len()).find(|&stage| (own[stage].1 - others[stage].1).abs() > tolerances[stage])
    }
}

impl RunCursor {
    /// The detail of one sub-step of the next tick, or of its last if `sub_step_index` is too
    /// large. For a trace, the step is the one to its next row. A trace that is followed on its own
    /// path has no such stages, and gives `None`.
    ///
    /// `probe` places an extra cross-section, as a fraction of the way to the farthest place.
    pub fn step_detail(&self, sub_step_index: usize, probe: Option<f64>) -> Option<StepDetail> {
        let curve = &self.track.curve;
        match &self.source {
            TickSource::Double(state) => {
                Some(solver_step_detail(state, curve, self.dt, sub_step_index, probe))
            }
            TickSource::Single(state) => {
                Some(solver_step_detail(state, curve, self.dt, sub_step_index, probe))
            }
            TickSource::Trace(replay) => {
                Some(self.trace_step_detail(replay.exact_checker()?.reconstructed_solver(), probe))
            }
        }
    }

    /// The step from a trace's present row to its next. `state` is our solver at the present row.
    fn trace_step_detail(&self, state: &PhysicsStateV3<f64>, probe: Option<f64>) -> StepDetail {
        let curve = &self.track.curve;
        let mut next = self.clone();
        let has_next = next.advance().is_ok();
        let dt = if has_next { next.now.dt } else { self.dt };
        let detail = detail_before_step(state, curve, dt, next.now.slow, probe);
        let outcome = next.exact_checker().filter(|_| has_next).map(|checker| {
            let after = checker.reconstructed_solver();
            let displacement = after.position().0 - detail.centre + state.gravity() * dt.powi(2);
            let outcome = sub_step_outcome(state, after, curve, dt);
            let [_, _, position_noise, ..] = checker.stage_noise(dt);
            let is_within_rounding =
                outcome.branch.is_some() && next.now.lateral_step.abs() <= position_noise;
            SubStepOutcome {
                is_merged: outcome.is_merged || is_within_rounding,
                uncorrected_speed: (!detail.slow).then(|| (displacement / dt).norm()),
                variables: next.state_variables(),
                ..outcome
            }
        });
        StepDetail { variables: self.state_variables(), outcome, ..detail }
    }

    /// For a trace, the step that our solver would take from this row, lasting `dt`; and how far
    /// each of its stages may be from the trace's by rounding alone.
    pub fn reference_step(&self, dt: f64) -> Option<(StepDetail, [f64; STAGES.len()])> {
        let checker = self.exact_checker()?;
        let last_sub_step = usize::MAX;
        let detail = solver_step_detail(
            checker.reconstructed_solver(),
            &self.track.curve,
            dt,
            last_sub_step,
            None,
        );
        Some((detail, checker.stage_noise(dt)))
    }
}

/// The detail of our solver's sub-step at `sub_step_index` in the next tick, or of its last if the
/// tick has fewer.
fn solver_step_detail<T: Float>(
    state: &PhysicsStateV3<T>,
    curve: &Curve,
    dt: f64,
    sub_step_index: usize,
    probe: Option<f64>,
) -> StepDetail {
    let mut sub_steps_seen = 0;
    let mut found = None::<(PhysicsStateV3<T>, SubStep<T>)>;
    // The error is ignored, because the observer is not called for a sub-step that fails.
    let _ = state.clone().step_with_observer(dt, curve, |before, step| {
        if sub_steps_seen <= sub_step_index {
            found = Some((before.clone(), *step));
        }
        sub_steps_seen += 1;
    });
    let Some((state, step)) = found else {
        return detail_before_step(state, curve, dt, false, probe);
    };
    let mut after = state.clone();
    after.apply_sub_step(curve, &step);
    let outcome = SubStepOutcome {
        search: Some(step.choice.search),
        residual: step.choice.residual,
        uncorrected_speed: step.velocity.map(|velocity| velocity.after.norm().into()),
        ..sub_step_outcome(&state, &after, curve, step.dt)
    };
    StepDetail {
        outcome: Some(outcome),
        ..detail_before_step(&state, curve, step.dt, step.sphere.is_none(), probe)
    }
}

/// The outcome of a sub-step, as derived from the states before and after it.
fn sub_step_outcome<T: Float>(
    before: &PhysicsStateV3<T>,
    after: &PhysicsStateV3<T>,
    curve: &Curve,
    dt: f64,
) -> SubStepOutcome {
    let CarState { pose, position, motion, .. } = &after.car;
    let candidates = CandidatePair::from_state(after);
    SubStepOutcome {
        chosen: before.cross_section_ahead(curve, dt, (pose.s() - before.s()).abs()),
        search: None,
        residual: before.reachable_sphere(T::of(dt)).signed_distance(position),
        heartline_distance: (pose.point.position - position).norm().into(),
        speed: motion.speed.into(),
        roll: before.car.pose.roll_angle_to(&pose.point.tangent, &pose.up).into(),
        branch: candidates.map(|pair| pair.chosen),
        is_merged: candidates.is_some_and(|pair| pair.are_indistinguishable),
        heart: HeartReadout::from_car(&after.car),
        uncorrected_speed: None,
        ledger: after.ledger(),
        variables: after.named_variables(),
    }
}

/// The detail that is known before a sub-step: its sphere, and the ring of candidates.
fn detail_before_step<T: Float>(
    car: &PhysicsStateV3<T>,
    curve: &Curve,
    dt: f64,
    slow: bool,
    probe: Option<f64>,
) -> StepDetail {
    let direction = 1.0_f64.copysign(car.heart_speed().into());
    let section = |ahead: f64| car.cross_section_ahead(curve, dt, ahead);
    let sphere = car.reachable_sphere(T::of(dt));
    let reach = car.farthest_reach(curve, dt).filter(|_| !slow);
    let radius: f64 = sphere.radius.into();
    // At a fault there may be no way forward, but the part of the ring behind the car still shows.
    let span = reach.filter(|&reach| reach > 0.0).unwrap_or(radius);
    let distances_ahead = (0..=RING_INTERVALS)
        .map(|index| -span * libm::cos(PI * f64::from(index) / f64::from(RING_INTERVALS)));
    let is_on_track = |ahead: &f64| {
        !slow && car.s() + direction * ahead >= 0.0 && *ahead <= reach.unwrap_or(span)
    };
    StepDetail {
        dt,
        offset: car.offset().into(),
        centre: to_f64_vector(&sphere.centre()),
        fall: sphere.fall.norm().into(),
        radius,
        speed: car.car.motion.speed.into(),
        heart: HeartReadout::from_car(&car.car),
        slow,
        farthest: reach.map(section),
        ring: distances_ahead.filter(is_on_track).map(section).collect(),
        probe: probe.map(|fraction| section(fraction * span)),
        ledger: car.ledger(),
        variables: car.named_variables(),
        outcome: None,
    }
}
