//! Single steps whose distance or speed stands out from their neighbours'.

use super::MAX_LISTED;
use super::window::{REACH, Residual, Window};
use crate::audit::finding::{Fault, Finding, SpeedCause, StepCause};
use crate::audit::fit::{Fit, Sample, Sphere, median, quantile};
use crate::audit::on_track::OnTrack;
use crate::audit::path::Path;
use crate::audit::step::Step;
use crate::audit::tolerance::{
    LEAST_FORCE_ERROR, LEAST_STEP_ERROR, SEARCH_ENERGY, STANDS_OUT, Tolerance,
};

/// An error is measured from the medians of this many steps on each side.
const STEPS_PER_SIDE: usize = 5;
/// Where the curvature jumps, so does the pace of a point that is offset from the track: by this
/// share for a metre's offset and a radius of 10 m.
const OFFSET_PACE: f64 = 0.1;
/// A car's moment of inertia for each kilogram is taken to be under this, m².
const MAX_INERTIA: f64 = 0.25;
/// A jump in curvature is taken to give or take less rotation than this, rad/s.
const MAX_SPIN_CHANGE: f64 = 1.0;

pub struct Spikes<'a> {
    path: &'a Path,
    fit: &'a Fit,
    first_speed: f64,
    /// Whether the rows follow one of our drift laws to the last digit, so any departure counts.
    is_exact: bool,
    /// The findings, each ranked so that the most informative of neighbouring steps is reported.
    found: Vec<(Finding, Rank)>,
    /// The last row that was an outlier.
    last_row: Option<u64>,
    unlisted: u64,
}

/// How informative an outlier is, ordered by its symptom and then by its size.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rank(Symptom, f64);

/// What an outlier shows, from the least informative to the most.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Symptom {
    /// The distance or the speed is wrong, and either error could have caused the other.
    Unsure,
    StaleOrResetSpeed,
    DroppedStep,
    BadTime,
}

impl<'a> Spikes<'a> {
    pub fn new(path: &'a Path, fit: &'a Fit, sample: &Sample) -> Self {
        let off_law = |step: &Step| {
            let allowed = Tolerance::rounding(step, path).force + SEARCH_ENERGY / step.nominal();
            Residual::new(*step, fit).force_error.abs() / allowed
        };
        Self {
            path,
            fit,
            first_speed: path.station(0).map_or(0.0, |first| first.speed),
            is_exact: fit.sphere.is_some()
                && quantile(sample.coasting().kept().map(off_law), 0.99) < 1.0,
            found: Vec::new(),
            last_row: None,
            unlisted: 0,
        }
    }

    pub fn see(&mut self, window: &Window, track: Option<&OnTrack>) {
        let step = &window.here().step;
        let is_last = step.to.index + 1 == self.path.trace.row_count();
        // A last tick that lands on the track's end may be too short for the clock's digits.
        let is_last_sliver = is_last && step.dt_noise > 0.0;
        if step.dt < 0.0 || (step.dt == 0.0 && !is_last_sliver) {
            return self.add(step.to.index, Fault::BadTime(step.dt), Rank(Symptom::BadTime, 0.0));
        }
        let is_judged = |near: &Residual| near.step.is_under_way || near.step.dt <= 0.0;
        let slides = |near: &Residual| Sphere::may_slide(&near.step, self.fit.forces.g());
        let is_slow =
            self.fit.integrator.is_none_or(|_| self.fit.is_ours()) && window.within(1).any(slides);
        if is_last || is_slow || !window.within(1).all(is_judged) {
            return;
        }
        let joint = || joint(step, track);
        if let Some(excess) = self.odd_distance(window) {
            let (fault, rank) = self.of_distance(window, excess, joint());
            self.add(step.to.index, fault, rank);
        }
        let stale = self.is_stale(window).then_some(window.here().force_error);
        let odd_speed = stale.or_else(|| self.odd_speed(window));
        if let Some(excess) = odd_speed.filter(|_| self.path.has_speed) {
            let (fault, rank) = self.of_speed(step, excess, joint());
            self.add(step.to.index, fault, rank);
        }
    }

    /// Whether our solvers would take this step, and those beside it, each on one sphere.
    fn sphere_applies(&self, window: &Window) -> bool {
        window.within(1).all(|near| Sphere::applies(&near.step, self.fit.forces.g()))
    }

    /// The fraction by which the current step is too long, if it is an outlier.
    fn odd_distance(&self, window: &Window) -> Option<f64> {
        let Residual { step, pace_error, .. } = window.here();
        let rounding = Tolerance::rounding(step, self.path).distance / step.nominal();
        if self.fit.sphere.is_some() && self.sphere_applies(window) {
            return excess(window, |near| near.pace_error, rounding)
                .filter(|_| pace_error.abs() > rounding);
        }
        // An offset's extra travel comes from the curvature, which the first row does not have.
        let lacks_swing = self.fit.distance.has_offset() && !step.has_shape();
        if lacks_swing || pace_error.abs() < LEAST_STEP_ERROR {
            return None;
        }
        let of_method = window.any_method_error(self.path).distance / step.nominal();
        let of_offset = if self.fit.is_a_point { 0.0 } else { OFFSET_PACE };
        excess(window, |near| near.pace_error, rounding + of_method + of_offset)
    }

    /// The excess acceleration of the current step, m/s², if it is an outlier.
    fn odd_speed(&self, window: &Window) -> Option<f64> {
        let here = window.here();
        let rounding = Tolerance::rounding(&here.step, self.path).force;
        if window.within(1).all(|near| near.step.holds_speed()) {
            return None;
        } else if self.is_exact && self.sphere_applies(window) {
            let floor = rounding + SEARCH_ENERGY / here.step.nominal();
            return excess(window, |near| near.force_error, floor);
        } else if here.force_error.abs() < LEAST_FORCE_ERROR * self.path.gravity + rounding {
            return None;
        }
        let of_rotation = self.rotation_change(window) / here.step.nominal();
        let of_method = window.any_method_error(self.path).force;
        excess(window, |near| near.force_error, rounding + of_rotation + of_method)
    }

    /// The most J/kg that the car's rotation could take or give around this step.
    fn rotation_change(&self, window: &Window) -> f64 {
        let is_at_a_jump =
            window.max(turning) > STANDS_OUT * median(window.within(REACH).map(turning));
        // Our own car hangs off its heartline, so its path does not show all of its rotation.
        let unseen = if is_at_a_jump && self.fit.is_ours() {
            0.5 * MAX_INERTIA * MAX_SPIN_CHANGE.powi(2)
        } else {
            0.0
        };
        window.within(2).map(turning).sum::<f64>() + unseen
    }

    /// Whether the speed repeats, although on both sides it changes in one direction by far more
    /// than its rounding.
    fn is_stale(&self, window: &Window) -> bool {
        let here = window.here();
        if here.step.speed_change() != 0.0 {
            return false;
        }
        let rounding = Tolerance::rounding(&here.step, self.path).force;
        let least = LEAST_FORCE_ERROR * self.path.gravity + rounding;
        let way = -here.force_error.signum();
        let goes_on = |near: &Residual| way * near.step.speed_change() / near.step.dt > least;
        here.force_error.abs() > least && window.before(1).chain(window.after(1)).all(goes_on)
    }

    fn of_distance(&self, window: &Window, excess: f64, joint: Option<f64>) -> (Fault, Rank) {
        let step = &window.here().step;
        let moved = step.distance;
        let paces =
            window.before(2).chain(window.after(2)).map(|near| near.step.distance / near.step.dt);
        let expected = match self.path.has_speed {
            true => moved - self.fit.step_error(step),
            false => step.dt * paces.clone().sum::<f64>() / paces.count() as f64,
        };
        let cause = match moved / expected {
            _ if moved == 0.0 => StepCause::Dropped,
            times if !(0.0..3.0).contains(&times) => StepCause::Leap,
            times if (times - 2.0).abs() < 0.04 && joint.is_none() => StepCause::Doubled,
            times if times < 1.0 => StepCause::Lost,
            _ => StepCause::Gained,
        };
        let is_slight = self.fit.sphere.is_some() && excess.abs() < 10.0 * LEAST_STEP_ERROR;
        let fault = match is_slight {
            true => Fault::OffSphere(self.fit.step_error(step)),
            false => Fault::StepJump { moved, expected, joint, cause },
        };
        let symptom =
            if cause == StepCause::Dropped { Symptom::DroppedStep } else { Symptom::Unsure };
        (fault, Rank(symptom, excess.abs()))
    }

    fn of_speed(&self, step: &Step, excess: f64, joint: Option<f64>) -> (Fault, Rank) {
        let [from, to] = [step.from.speed, step.to.speed];
        let cause = match to {
            _ if to == from => SpeedCause::Stale,
            _ if to == self.first_speed => SpeedCause::Reset,
            _ => SpeedCause::Other,
        };
        let fault = match cause {
            SpeedCause::Other if self.fit.sphere.is_some() => {
                Fault::EnergyJump(excess * step.nominal())
            }
            _ => Fault::SpeedJump { from, to, expected: to - excess * step.dt, joint, cause },
        };
        let symptom =
            if cause == SpeedCause::Other { Symptom::Unsure } else { Symptom::StaleOrResetSpeed };
        // A jump in speed also changes the distance, by up to half of the jump.
        let share = (excess * step.dt / step.mean_speed()).abs();
        (fault, Rank(symptom, share))
    }

    /// Records a finding. One bug disturbs all steps that share a parabola, so those are merged.
    fn add(&mut self, row: u64, fault: Fault, rank: Rank) {
        let finding = Finding::on(row..=row, fault);
        let last_row = self.last_row.replace(row);
        let is_same_bug = last_row.is_some_and(|last| row - last <= 1 + self.path.spread);
        let has_room = self.found.len() < MAX_LISTED;
        match self.found.last_mut() {
            Some(last) if is_same_bug && self.unlisted == 0 && rank > last.1 => {
                *last = (finding, rank)
            }
            _ if is_same_bug => {}
            _ if has_room => self.found.push((finding, rank)),
            _ => self.unlisted += 1,
        }
    }

    /// The findings, and how many more there were.
    pub fn finish(self) -> (Vec<Finding>, u64) {
        (self.found.into_iter().map(|(finding, _)| finding).collect(), self.unlisted)
    }
}

/// The most by which a step could change a car's rotational energy, J/kg. That energy jumps
/// wherever the curvature does.
fn turning(residual: &Residual) -> f64 {
    let ends = [residual.step.from, residual.step.to];
    let [from, to] = ends.map(|end| (end.curvature * end.speed).norm_squared());
    0.5 * MAX_INERTIA * (to - from).abs()
}

/// How far an error lies outside the medians on its two sides, if that is beyond both the `floor`
/// and the local scatter. A mere step from one level to another lies between them.
fn excess(window: &Window, error: fn(&Residual) -> f64, floor: f64) -> Option<f64> {
    let here = window.here();
    if error(here).abs() <= floor {
        return None;
    }
    let before = median(window.before(STEPS_PER_SIDE).map(error));
    let after = median(window.after(STEPS_PER_SIDE).map(error));
    let excess = error(here) - error(here).max(before.min(after)).min(before.max(after));
    if excess.abs() <= floor {
        return None;
    }
    let errors = window.within(REACH).map(error);
    let scatter = quantile(errors.clone().zip(errors.skip(1)).map(|(a, b)| (b - a).abs()), 0.7);
    // A long frame has a larger error than its neighbours, and a short one has less to average
    // over.
    let length = here.step.dt / median(window.within(STEPS_PER_SIDE).map(|near| near.step.dt));
    let longer = length.max(length.recip());
    (excess.abs() > (STANDS_OUT * scatter).max(floor) * longer).then_some(excess)
}

/// The whole number that `u` reaches in a step: the trace's own `u`, or else the track's.
fn joint(step: &Step, track: Option<&OnTrack>) -> Option<f64> {
    let ends = [step.from, step.to];
    let [from, to] = match track {
        Some(track) if step.to.u.is_nan() => ends.map(|end| track.u_near(&end.position)),
        _ => ends.map(|end| end.u),
    };
    let whole = to.round();
    let slack = 1e-3 * (to - from).abs() + 1e-5;
    (from.min(to) - slack <= whole && whole <= from.max(to) + slack).then_some(whole)
}
