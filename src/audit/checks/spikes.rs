//! Single steps whose distance or speed stands out from their neighbours'.

use super::{Judged, MAX_LISTED, Neighbours, REACH};
use crate::audit::finding::{Fault, Finding, SpeedCause, StepCause};
use crate::audit::fit::{
    Fit, LEAST_FORCE_ERROR, LEAST_STEP_ERROR, STANDS_OUT, Sample, Sphere, median, quantile,
};
use crate::audit::on_track::OnTrack;
use crate::audit::own_rules::ENERGY_SLACK;
use crate::audit::path::Path;
use crate::audit::step::Step;

/// An error is measured from the medians of this many steps on each side.
const SIDE: usize = 5;
/// A car's moment of inertia for each kilogram is taken to be under this, m².
const MOST_INERTIA: f64 = 0.25;
/// A jump in curvature is taken to give or take less rotation than this, rad/s.
const MOST_SPIN: f64 = 1.0;

pub struct Spikes<'a> {
    path: &'a Path,
    fit: &'a Fit,
    first_speed: f64,
    /// The rows keep to one of our drift laws to their last digit, so any departure counts.
    is_exact: bool,
    /// Each finding has a rank, by which the most telling step of several stands for them all.
    found: Vec<(Finding, Rank)>,
    /// The last row that stood out.
    last_row: Option<u64>,
    unlisted: u64,
}

/// How telling a step is. Its symptom counts first, and then its size.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rank(Symptom, f64);

/// What a step shows, from the least telling to the most.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Symptom {
    /// The distance or the speed is wrong, and either could have put the other off.
    Unsure,
    StaleOrResetSpeed,
    DroppedStep,
    BadTime,
}

impl<'a> Spikes<'a> {
    pub fn new(path: &'a Path, fit: &'a Fit, sample: &Sample) -> Self {
        let off_law = |step: &Step| {
            let judged = Judged::new(*step, fit);
            judged.force_error.abs()
                / (judged.force_noise(path, fit) + ENERGY_SLACK / step.nominal())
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

    pub fn see(&mut self, around: &Neighbours, track: Option<&OnTrack>) {
        let step = &around.here().step;
        let is_last = step.to.index + 1 == self.path.trace.rows();
        // A last tick that lands on the track's end may be too short for the clock's digits.
        let is_last_sliver = is_last && step.dt_noise > 0.0;
        if step.dt < 0.0 || (step.dt == 0.0 && !is_last_sliver) {
            return self.add(step.to.index, Fault::BadTime(step.dt), Rank(Symptom::BadTime, 0.0));
        }
        let is_judged = |it: &Judged| it.step.is_under_way() || it.step.dt <= 0.0;
        let slides = |it: &Judged| Sphere::may_slide(&it.step, self.fit.forces.g());
        let is_slow =
            self.fit.integrator.is_none_or(|_| self.fit.is_ours()) && around.within(1).any(slides);
        if is_last || is_slow || !around.within(1).all(is_judged) {
            return;
        }
        let joint = || joint(step, track);
        if let Some(excess) = self.odd_distance(around) {
            let (fault, rank) = self.of_distance(around, excess, joint());
            self.add(step.to.index, fault, rank);
        }
        let stale = self.is_stale(around).then_some(around.here().force_error);
        let odd_speed = stale.or_else(|| self.odd_speed(around));
        if let Some(excess) = odd_speed.filter(|_| self.path.has_speed) {
            let (fault, rank) = self.of_speed(step, excess, joint());
            self.add(step.to.index, fault, rank);
        }
    }

    /// Whether our solvers would take this step, and those beside it, each on one sphere.
    fn sphere_applies(&self, around: &Neighbours) -> bool {
        around.within(1).all(|it| Sphere::applies(&it.step, self.fit.forces.g()))
    }

    /// The share by which this step is too long, if that stands out.
    fn odd_distance(&self, around: &Neighbours) -> Option<f64> {
        let Judged { step, pace_error, .. } = around.here();
        let rounding = Sphere::slack(step, self.path) / step.nominal();
        if self.fit.sphere.is_some() && self.sphere_applies(around) {
            return excess(around, |it| it.pace_error, rounding)
                .filter(|_| pace_error.abs() > rounding);
        }
        // The swing of an offset comes from the curvature, which the first row does not have.
        let lacks_swing = self.fit.distance.has_offset() && !step.has_shape();
        if lacks_swing || pace_error.abs() < LEAST_STEP_ERROR {
            return None;
        }
        // A solver may cut a bend, or move at the speed of either end of its step.
        let of_bend = around.most(|it| it.step.bend.powi(2));
        let of_method =
            median(around.within(SIDE).map(|it| it.step.speed_change().abs())) / step.mean_speed();
        excess(around, |it| it.pace_error, LEAST_STEP_ERROR + rounding + of_bend + of_method)
    }

    /// The m/s² by which this step's speed changes too much, if that stands out.
    fn odd_speed(&self, around: &Neighbours) -> Option<f64> {
        let here = around.here();
        let rounding = here.force_noise(self.path, self.fit);
        if around.within(1).all(|it| it.step.holds_speed()) {
            return None;
        } else if self.is_exact && self.sphere_applies(around) {
            let floor = rounding + ENERGY_SLACK / here.step.nominal();
            return excess(around, |it| it.force_error, floor);
        } else if here.force_error.abs() < LEAST_FORCE_ERROR + rounding {
            return None;
        }
        let of_rotation = self.rotation_change(around) / here.step.nominal();
        let method_error = |it: &Judged| {
            it.force_change + 0.5 * it.step.bend.powi(2) * it.step.mean_speed() / it.step.dt
        };
        let of_method = 2.0 * around.most(method_error);
        excess(around, |it| it.force_error, LEAST_FORCE_ERROR + rounding + of_rotation + of_method)
    }

    /// The most J/kg that the car's rotation could take or give around this step.
    fn rotation_change(&self, around: &Neighbours) -> f64 {
        let is_at_a_jump =
            around.most(turning) > STANDS_OUT * median(around.within(REACH).map(turning));
        // Our own car hangs off its heartline, so its path does not show all of its rotation.
        let unseen = if is_at_a_jump && self.fit.is_ours() {
            0.5 * MOST_INERTIA * MOST_SPIN.powi(2)
        } else {
            0.0
        };
        around.within(2).map(turning).sum::<f64>() + unseen
    }

    /// Whether the speed is repeated, though it changes one way by far more than its digits on both sides.
    fn is_stale(&self, around: &Neighbours) -> bool {
        let here = around.here();
        if here.step.speed_change() != 0.0 {
            return false;
        }
        let least = LEAST_FORCE_ERROR + here.force_noise(self.path, self.fit);
        let way = -here.force_error.signum();
        let goes_on = |it: &Judged| way * it.step.speed_change() / it.step.dt > least;
        here.force_error.abs() > least && around.before(1).chain(around.after(1)).all(goes_on)
    }

    fn of_distance(&self, around: &Neighbours, excess: f64, joint: Option<f64>) -> (Fault, Rank) {
        let step = &around.here().step;
        let moved = step.distance;
        let paces = around.before(2).chain(around.after(2)).map(|it| it.step.distance / it.step.dt);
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
        // A speed that leaps puts the distance off too, by up to half of the leap.
        let share = (excess * step.dt / step.mean_speed()).abs();
        (fault, Rank(symptom, share))
    }

    /// One bug disturbs the steps that share a parabola with it, so those are one finding.
    fn add(&mut self, row: u64, fault: Fault, rank: Rank) {
        let finding = Finding { rows: row..=row, fault };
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

/// The most J/kg by which a step could change the energy of a car's rotation. Where the curvature
/// jumps, so does that.
fn turning(judged: &Judged) -> f64 {
    let ends = [judged.step.from, judged.step.to];
    let [from, to] = ends.map(|end| (end.curvature * end.speed).norm_squared());
    0.5 * MOST_INERTIA * (to - from).abs()
}

/// How far an error lies outside the medians on its two sides, if that is beyond both the `floor`
/// and the local scatter. A mere step from one level to another lies between them.
fn excess(around: &Neighbours, error: fn(&Judged) -> f64, floor: f64) -> Option<f64> {
    let here = around.here();
    if error(here).abs() <= floor {
        return None;
    }
    let before = median(around.before(SIDE).map(error));
    let after = median(around.after(SIDE).map(error));
    let excess = error(here) - error(here).max(before.min(after)).min(before.max(after));
    if excess.abs() <= floor {
        return None;
    }
    let errors = around.within(REACH).map(error);
    let scatter = quantile(errors.clone().zip(errors.skip(1)).map(|(a, b)| (b - a).abs()), 0.7);
    // A long frame has a larger error than its neighbours, and a short one has less to average over.
    let length = here.step.dt / median(around.within(SIDE).map(|it| it.step.dt));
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
