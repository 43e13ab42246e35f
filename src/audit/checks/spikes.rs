//! Single steps whose distance or speed stands out from their neighbours'.

use super::MAX_LISTED;
use super::window::{StepResiduals, StepWindow, WINDOW_RADIUS};
use crate::audit::finding::{Finding, SolverFault, SpeedJumpCause, StepJumpCause};
use crate::audit::fit::{SolverFit, SphereFit, StepSample};
use crate::audit::on_track::MatchedTrack;
use crate::audit::path::TracePath;
use crate::audit::step::TraceStep;
use crate::audit::tolerance::{
    MIN_FORCE_ERROR, MIN_STEP_ERROR, OUTLIER_FACTOR, SEARCH_ENERGY_ERROR, StepTolerance,
};
use crate::stats::{median, quantile};

/// An error is measured from the medians of this many steps on each side.
const STEPS_PER_SIDE: usize = 5;
/// Where the curvature jumps, so does the pace of a point that is offset from the track: by this
/// fraction for a metre's offset and a radius of 10 m.
const OFFSET_PACE_JUMP: f64 = 0.1;
/// A car's moment of inertia for each kilogram is taken to be under this, m².
const MAX_INERTIA: f64 = 0.25;
/// A jump in curvature is assumed to change the angular speed by less than this, rad/s.
const MAX_ANGULAR_SPEED_CHANGE: f64 = 1.0;

pub struct SpikeDetector<'a> {
    path: &'a TracePath,
    fit: &'a SolverFit,
    first_speed: f64,
    /// Whether the rows follow one of our drift laws to the last digit, so any departure counts.
    is_exact: bool,
    /// The findings, each ranked so that the most informative of neighbouring steps is reported.
    ranked_findings: Vec<(Finding, SpikeRank)>,
    /// The last row that was an outlier.
    last_outlier_row: Option<u64>,
    unlisted: u64,
}

/// How informative an outlier is, ordered by its symptom and then by its size.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct SpikeRank(SpikeSymptom, f64);

/// What an outlier shows, from the least informative to the most.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum SpikeSymptom {
    /// The distance or the speed is wrong, and either error could have caused the other.
    Ambiguous,
    StaleOrResetSpeed,
    DroppedStep,
    BadTime,
}

impl<'a> SpikeDetector<'a> {
    pub fn new(path: &'a TracePath, fit: &'a SolverFit, sample: &StepSample) -> Self {
        let relative_force_error = |step: &TraceStep| {
            let allowed = StepTolerance::from_rounding(step, path).force
                + SEARCH_ENERGY_ERROR / step.nominal_distance();
            StepResiduals::new(*step, fit).force_error.abs() / allowed
        };
        Self {
            path,
            fit,
            first_speed: path.point_at(0).map_or(0.0, |first| first.speed),
            is_exact: fit.sphere.is_some()
                && quantile(sample.coasting_only().kept_steps().map(relative_force_error), 0.99)
                    < 1.0,
            ranked_findings: Vec::new(),
            last_outlier_row: None,
            unlisted: 0,
        }
    }

    pub fn check_step(&mut self, window: &StepWindow, track: Option<&MatchedTrack>) {
        let step = &window.current().step;
        let is_last = step.to.index + 1 == self.path.trace.row_count();
        // A last tick that lands on the track's end may be too short for the clock's digits.
        let is_short_last_tick = is_last && step.dt_noise > 0.0;
        if step.dt < 0.0 || (step.dt == 0.0 && !is_short_last_tick) {
            return self.record_finding(
                step.to.index,
                SolverFault::BadTime(step.dt),
                SpikeRank(SpikeSymptom::BadTime, 0.0),
            );
        }
        let can_check = |near: &StepResiduals| near.step.is_fast_enough || near.step.dt <= 0.0;
        let slides = |near: &StepResiduals| {
            SphereFit::is_slow_enough_to_slide(&near.step, self.fit.forces.gravity_or_earth())
        };
        let is_slow = self.fit.integrator.is_none_or(|_| self.fit.is_sphere_method())
            && window.steps_within(1).any(slides);
        if is_last || is_slow || !window.steps_within(1).all(can_check) {
            return;
        }
        let joint = || segment_joint_crossed(step, track);
        if let Some(excess) = self.distance_outlier(window) {
            let (fault, rank) = self.classify_distance_fault(window, excess, joint());
            self.record_finding(step.to.index, fault, rank);
        }
        let stale = self.is_speed_stale(window).then_some(window.current().force_error);
        let speed_excess = stale.or_else(|| self.speed_outlier(window));
        if let Some(excess) = speed_excess.filter(|_| self.path.has_speed) {
            let (fault, rank) = self.classify_speed_fault(step, excess, joint());
            self.record_finding(step.to.index, fault, rank);
        }
    }

    /// Whether our solvers would take this step, and those beside it, each on one sphere.
    fn sphere_applies(&self, window: &StepWindow) -> bool {
        window
            .steps_within(1)
            .all(|near| SphereFit::applies_to_step(&near.step, self.fit.forces.gravity_or_earth()))
    }

    /// The fraction by which the current step is too long, if it is an outlier.
    fn distance_outlier(&self, window: &StepWindow) -> Option<f64> {
        let StepResiduals { step, pace_error, .. } = window.current();
        let rounding =
            StepTolerance::from_rounding(step, self.path).distance / step.nominal_distance();
        if self.fit.sphere.is_some() && self.sphere_applies(window) {
            return outlier_excess(window, |near| near.pace_error, rounding)
                .filter(|_| pace_error.abs() > rounding);
        }
        // An offset's extra travel comes from the curvature, which the first row does not have.
        let lacks_offset_travel = self.fit.distance.has_offset() && !step.has_curvature();
        if lacks_offset_travel || pace_error.abs() < MIN_STEP_ERROR {
            return None;
        }
        let method_allowance =
            window.any_method_tolerance(self.path).distance / step.nominal_distance();
        let offset_allowance = if self.fit.is_point_mass { 0.0 } else { OFFSET_PACE_JUMP };
        outlier_excess(
            window,
            |near| near.pace_error,
            rounding + method_allowance + offset_allowance,
        )
    }

    /// The excess acceleration of the current step, m/s², if it is an outlier.
    fn speed_outlier(&self, window: &StepWindow) -> Option<f64> {
        let here = window.current();
        let rounding = StepTolerance::from_rounding(&here.step, self.path).force;
        if window.steps_within(1).all(|near| near.step.holds_speed()) {
            return None;
        } else if self.is_exact && self.sphere_applies(window) {
            let floor = rounding + SEARCH_ENERGY_ERROR / here.step.nominal_distance();
            return outlier_excess(window, |near| near.force_error, floor);
        } else if here.force_error.abs() < MIN_FORCE_ERROR * self.path.gravity + rounding {
            return None;
        }
        let rotation_allowance =
            self.rotational_energy_allowance(window) / here.step.nominal_distance();
        let method_allowance = window.any_method_tolerance(self.path).force;
        outlier_excess(
            window,
            |near| near.force_error,
            rounding + rotation_allowance + method_allowance,
        )
    }

    /// The most J/kg that the car's rotation could take or give around this step.
    fn rotational_energy_allowance(&self, window: &StepWindow) -> f64 {
        let is_at_a_jump = window.max_nearby(max_rotational_energy_change)
            > OUTLIER_FACTOR
                * median(window.steps_within(WINDOW_RADIUS).map(max_rotational_energy_change));
        // Our own car hangs off its heartline, so its path does not show all of its rotation.
        let hidden_rotation = if is_at_a_jump && self.fit.is_sphere_method() {
            0.5 * MAX_INERTIA * MAX_ANGULAR_SPEED_CHANGE.powi(2)
        } else {
            0.0
        };
        window.steps_within(2).map(max_rotational_energy_change).sum::<f64>() + hidden_rotation
    }

    /// Whether the speed repeats, although on both sides it changes in one direction by far more
    /// than its rounding.
    fn is_speed_stale(&self, window: &StepWindow) -> bool {
        let here = window.current();
        if here.step.speed_change() != 0.0 {
            return false;
        }
        let rounding = StepTolerance::from_rounding(&here.step, self.path).force;
        let min_force = MIN_FORCE_ERROR * self.path.gravity + rounding;
        let expected_sign = -here.force_error.signum();
        let keeps_changing = |near: &StepResiduals| {
            expected_sign * near.step.speed_change() / near.step.dt > min_force
        };
        here.force_error.abs() > min_force
            && window.steps_before(1).chain(window.steps_after(1)).all(keeps_changing)
    }

    fn classify_distance_fault(
        &self,
        window: &StepWindow,
        excess: f64,
        joint: Option<f64>,
    ) -> (SolverFault, SpikeRank) {
        let step = &window.current().step;
        let moved = step.distance;
        let nearby_speeds = window
            .steps_before(2)
            .chain(window.steps_after(2))
            .map(|near| near.step.distance / near.step.dt);
        let expected = match self.path.has_speed {
            true => moved - self.fit.step_error(step),
            false => step.dt * nearby_speeds.clone().sum::<f64>() / nearby_speeds.count() as f64,
        };
        let cause = match moved / expected {
            _ if moved == 0.0 => StepJumpCause::Dropped,
            ratio if !(0.0..3.0).contains(&ratio) => StepJumpCause::Leap,
            ratio if (ratio - 2.0).abs() < 0.04 && joint.is_none() => StepJumpCause::Doubled,
            ratio if ratio < 1.0 => StepJumpCause::Lost,
            _ => StepJumpCause::Gained,
        };
        let is_slight = self.fit.sphere.is_some() && excess.abs() < 10.0 * MIN_STEP_ERROR;
        let fault = match is_slight {
            true => SolverFault::OffSphere(self.fit.step_error(step)),
            false => SolverFault::StepJump { moved, expected, joint, cause },
        };
        let symptom = if cause == StepJumpCause::Dropped {
            SpikeSymptom::DroppedStep
        } else {
            SpikeSymptom::Ambiguous
        };
        (fault, SpikeRank(symptom, excess.abs()))
    }

    fn classify_speed_fault(
        &self,
        step: &TraceStep,
        excess: f64,
        joint: Option<f64>,
    ) -> (SolverFault, SpikeRank) {
        let [from, to] = [step.from.speed, step.to.speed];
        let cause = match to {
            _ if to == from => SpeedJumpCause::Stale,
            _ if to == self.first_speed => SpeedJumpCause::Reset,
            _ => SpeedJumpCause::Other,
        };
        let fault = match cause {
            SpeedJumpCause::Other if self.fit.sphere.is_some() => {
                SolverFault::EnergyJump(excess * step.nominal_distance())
            }
            _ => SolverFault::SpeedJump { from, to, expected: to - excess * step.dt, joint, cause },
        };
        let symptom = if cause == SpeedJumpCause::Other {
            SpikeSymptom::Ambiguous
        } else {
            SpikeSymptom::StaleOrResetSpeed
        };
        // A jump in speed also changes the distance, by up to half of the jump.
        let relative_jump = (excess * step.dt / step.mean_speed()).abs();
        (fault, SpikeRank(symptom, relative_jump))
    }

    /// Records a finding. One bug disturbs all steps that share a parabola, so those are merged.
    fn record_finding(&mut self, row: u64, fault: SolverFault, rank: SpikeRank) {
        let finding = Finding::on_rows(row..=row, fault);
        let last_outlier_row = self.last_outlier_row.replace(row);
        let is_same_bug =
            last_outlier_row.is_some_and(|last| row - last <= 1 + self.path.stencil_radius);
        let has_room = self.ranked_findings.len() < MAX_LISTED;
        match self.ranked_findings.last_mut() {
            Some(last) if is_same_bug && self.unlisted == 0 && rank > last.1 => {
                *last = (finding, rank)
            }
            _ if is_same_bug => {}
            _ if has_room => self.ranked_findings.push((finding, rank)),
            _ => self.unlisted += 1,
        }
    }

    /// The findings, and how many more there were.
    pub fn finish(self) -> (Vec<Finding>, u64) {
        (self.ranked_findings.into_iter().map(|(finding, _)| finding).collect(), self.unlisted)
    }
}

/// The most by which a step could change a car's rotational energy, J/kg. That energy jumps
/// wherever the curvature does.
fn max_rotational_energy_change(residual: &StepResiduals) -> f64 {
    let ends = [residual.step.from, residual.step.to];
    let [from, to] = ends.map(|end| (end.curvature * end.speed).norm_squared());
    0.5 * MAX_INERTIA * (to - from).abs()
}

/// How far an error lies outside the medians on its two sides, if that is beyond both the `floor`
/// and the local scatter. A mere step from one level to another lies between them.
fn outlier_excess(
    window: &StepWindow,
    error: fn(&StepResiduals) -> f64,
    floor: f64,
) -> Option<f64> {
    let here = window.current();
    if error(here).abs() <= floor {
        return None;
    }
    let before = median(window.steps_before(STEPS_PER_SIDE).map(error));
    let after = median(window.steps_after(STEPS_PER_SIDE).map(error));
    let excess = error(here) - error(here).max(before.min(after)).min(before.max(after));
    if excess.abs() <= floor {
        return None;
    }
    let errors = window.steps_within(WINDOW_RADIUS).map(error);
    let scatter = quantile(errors.clone().zip(errors.skip(1)).map(|(a, b)| (b - a).abs()), 0.7);
    // A long frame has a larger error than its neighbours, and a short one has less to average
    // over.
    let relative_duration =
        here.step.dt / median(window.steps_within(STEPS_PER_SIDE).map(|near| near.step.dt));
    let duration_factor = relative_duration.max(relative_duration.recip());
    (excess.abs() > (OUTLIER_FACTOR * scatter).max(floor) * duration_factor).then_some(excess)
}

/// The joint between segments that a step crosses, if any, as a whole value of `u`. That is the
/// trace's own `u`, or else the track's.
fn segment_joint_crossed(step: &TraceStep, track: Option<&MatchedTrack>) -> Option<f64> {
    let ends = [step.from, step.to];
    let [from, to] = match track {
        Some(track) if step.to.u.is_nan() => ends.map(|end| track.nearest_u(&end.position)),
        _ => ends.map(|end| end.u),
    };
    let joint = to.round();
    let tolerance = 1e-3 * (to - from).abs() + 1e-5;
    (from.min(to) - tolerance <= joint && joint <= from.max(to) + tolerance).then_some(joint)
}
